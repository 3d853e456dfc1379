import { posix } from 'node:path';
import { describeError, isUserFault, UserError } from '@plt/user-error';
import {
  child,
  DerivedTable,
  type MountedFile,
  sha1,
  sortedSet,
  type SourceTree,
  STATE_FOLDER,
} from '@plt/workspace-files';
import type { Archive } from '../workspace.ts';
import { nxName } from './name-projects.ts';

export const UNPACKED_FOLDER = `${STATE_FOLDER}/unpacked`;
/** In an unpacked folder, holds the hash of the archive that it came from. */
export const UNPACKED_MARKER = '.archive';

/** Holds the hash of what `pack` last wrote at `file`, a space, and the folder or archive that it packed. */
export const packedMarker = (file: string): string => `${STATE_FOLDER}/packed/${file}`;

interface Index {
  setupCollections: string[];
  hashes: [file: string, hash: string][];
}

/** Makes archives' files visible at the place they unpack to, without extracting them. */
export class ArchiveIndexes {
  /** By the archive's hash; null for another program's `.plt` file. */
  readonly #table: DerivedTable<Index | null>;

  constructor(root: string) {
    this.#table = new DerivedTable(root, 'archives');
  }

  /** Passes over what `pack` made from one of `found`, or from one of the `sources` folders. */
  async open(tree: SourceTree, found: string[], sources: string[]): Promise<Archive[]> {
    const origins = new Set([...found, ...sources]);
    const files = found.filter((file) => !origins.has(packedFrom(tree, file) ?? ''));
    const claims = new Map<string, number>();
    const shortName = (file: string): string => nxName(posix.basename(file));
    for (const name of files.map(shortName)) claims.set(name, (claims.get(name) ?? 0) + 1);
    const archives: Archive[] = [];
    for (const file of files) {
      const name = claims.get(shortName(file)) === 1 ? shortName(file) : nxName(file);
      const directory = child(UNPACKED_FOLDER, name.replace(/[%/]/g, encodeURIComponent));
      const archive = await this.#open(tree, {
        name,
        file,
        directory,
        unpacked: false,
        setupCollections: [],
      });
      if (archive) archives.push(archive);
    }
    this.#table.trimTo(new Set(files.map((file) => tree.hash(file))));
    return archives;
  }

  save(): void {
    this.#table.save();
  }

  async #open(tree: SourceTree, archive: Archive): Promise<Archive | undefined> {
    const hash = tree.hash(archive.file);
    const known = this.#table.get(hash);
    if (known === null) return undefined;
    if (known && isUnpacked(tree, archive, known)) {
      return { ...archive, unpacked: true, setupCollections: known.setupCollections };
    }
    const { NotAnArchiveError, readArchive } = await import('@plt/archive-format');
    try {
      const { header, entries } = await readArchive(`${tree.root}/${archive.file}`, { keep: () => true });
      const files = new Map<string, MountedFile>();
      for (const { kind, path, content } of entries) {
        // Bytecode in an archive is replaced by our own, so it says nothing of whether the folder is intact.
        if (!content || kind === 'dir' || path.includes('compiled')) continue;
        if (kind === 'file-replace' || !files.has(path.join('/')))
          files.set(path.join('/'), { content, hash: sha1(content) });
      }
      const index: Index = {
        setupCollections: sortedSet(header.setupCollections.flatMap((collection) => collection.slice(0, 1))),
        hashes: [...files].map(([name, file]) => [name, file.hash]),
      };
      this.#table.set(hash, index);
      const unpacked = isUnpacked(tree, archive, index);
      if (!unpacked) tree.mount(archive.directory, files);
      return { ...archive, unpacked, setupCollections: index.setupCollections };
    } catch (error) {
      if (error instanceof NotAnArchiveError) {
        this.#table.set(hash, null);
        return undefined;
      }
      if (!isUserFault(error)) throw error;
      tree.mount(archive.directory, new Map());
      return { ...archive, error: new UserError(describeError(error).replaceAll(`${tree.root}/`, '')) };
    }
  }
}

/** The folder or archive that `pack` made the file from, if it did and the file is unchanged. */
export function packedFrom(tree: SourceTree, file: string): string | undefined {
  if (!tree.has(packedMarker(file))) return undefined;
  const text = Buffer.from(tree.read(packedMarker(file))).toString();
  const start = `${tree.hash(file)} `;
  return text.startsWith(start) ? text.slice(start.length) : undefined;
}

function isUnpacked(tree: SourceTree, { file, directory }: Archive, { hashes }: Index): boolean {
  return (
    tree.hash(child(directory, UNPACKED_MARKER)) === sha1(tree.hash(file)) &&
    hashes.every(([name, hash]) => tree.hash(child(directory, name)) === hash)
  );
}
