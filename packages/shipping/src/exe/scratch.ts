// The temporary folder in which one executable is made. Racket sees the workspace there under another path, because:
// - The executable keeps as much room for each run-time file as its path was long. This path is equally long for
//   every checkout, so the bytes are the same.
// - The distributor copies a run-time folder whole. By then the path leads to copies of only the files to ship.
import { copyFileSync, mkdirSync, rmSync, symlinkSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { makeOwnedFolder, rerootPath } from '@plt/racket-bridge';
import { dirname, isAbsolute, join } from '@plt/system';
import { isWithin } from '@plt/workspace-files';

const PATH_LENGTH = 120;

export class Scratch {
  readonly folder = makeOwnedFolder(tmpdir(), 'plt-exe-');
  /** For the executable, whose name could be any. */
  readonly made = join(this.folder, 'made');
  /** Stands for the workspace's root. */
  readonly alias: string;
  readonly #root: string;

  constructor(root: string) {
    const padding = '_'.repeat(Math.max(1, PATH_LENGTH - Buffer.byteLength(this.folder)));
    this.#root = root;
    this.alias = join(this.folder, padding, 'workspace');
    link(root, this.alias);
    mkdirSync(this.made);
  }

  /** Racket's roots for bytecode, with one more before each that keeps it by the sources' real paths. */
  compiledRoots(roots: string[]): string[] {
    return roots.flatMap((root, index) => {
      if (!isAbsolute(root)) return root;
      const twin = join(this.folder, `compiled-${index}`);
      link(rerootPath(this.#root, root), rerootPath(this.alias, twin));
      return [twin, root];
    });
  }

  /** The real path for one that Racket has seen. */
  real(path: string): string {
    return isWithin(path, this.alias) ? this.#root + path.slice(this.alias.length) : path;
  }

  /** From now on, the alias has only these workspace paths. */
  narrowTo({ folders, files }: { folders: string[]; files: string[] }): void {
    unlinkSync(this.alias);
    for (const folder of ['.', ...folders, ...files.map(dirname)])
      mkdirSync(join(this.alias, folder), { recursive: true });
    for (const file of files) copyFileSync(join(this.#root, file), join(this.alias, file));
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

function link(target: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}
