import { availableParallelism } from 'node:os';
import { errorCode } from '@plt/user-error';
import { DerivedTable, sha1, type SourceTree, tableFile } from '@plt/workspace-files';
import type { Scan } from './scan-forms.ts';
import { scanModule } from './scan-module.ts';
import { scanOnThreads } from './scan-threads.ts';

/** Below this much new source, starting threads costs more than it saves. */
const THREADED_BYTES = 12_000_000;
/** A file of this size is scanned at once, so that it is neither kept nor copied to a thread. */
const LARGE_BYTES = 1_000_000;

const TABLE = 'scans';

export const scansFile = (root: string): string => tableFile(root, TABLE);

/** Scans by content hash, kept between runs. */
export class ScanCache {
  #scanned: string[] = [];
  readonly #table: DerivedTable<Scan>;
  readonly #used = new Set<string>();

  constructor(root: string) {
    this.#table = new DerivedTable(root, TABLE);
  }

  of(tree: SourceTree, file: string): Scan {
    this.#used.add(tree.hash(file));
    const known = this.#table.get(tree.hash(file));
    if (known) return known;
    const content = readSource(tree, file);
    return this.#store(file, content, scanModule(content));
  }

  /** Scans ahead, on threads if there is much to do. */
  async prepare(tree: SourceTree, files: string[]): Promise<void> {
    const sources = files.flatMap((file) => {
      if (this.#table.get(tree.hash(file))) return [];
      const content = readSource(tree, file);
      if (content.length < LARGE_BYTES) return { file, content };
      this.#store(file, content, scanModule(content));
      return [];
    });
    const size = sources.reduce((sum, { content }) => sum + content.length, 0);
    const contents = sources.map(({ content }) => content);
    const threaded = size > THREADED_BYTES && availableParallelism() > 1;
    const scans = threaded ? await scanOnThreads(contents) : contents.map(scanModule);
    sources.forEach(({ file, content }, index) =>
      this.#store(file, content, scans[index] ?? scanModule(content)),
    );
  }

  /** Ends one look at the workspace, and says which files it had to scan. */
  finish(): string[] {
    const scanned = this.#scanned;
    this.#table.trimTo(this.#used);
    this.#used.clear();
    this.#scanned = [];
    return scanned;
  }

  save(): void {
    this.#table.save();
  }

  // Filed under the hash of what was read, which differs from the tree's if the file has just been saved again.
  #store(file: string, content: Uint8Array, scan: Scan): Scan {
    this.#table.set(sha1(content), scan);
    this.#scanned.push(file);
    return scan;
  }
}

function readSource(tree: SourceTree, file: string): Uint8Array {
  try {
    return tree.read(file);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return new Uint8Array();
  }
}
