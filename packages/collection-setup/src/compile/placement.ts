import { posix } from 'node:path';
import { compiledFile, rerootPath, type Mode } from '@plt/racket-bridge';
import { basename, isAbsolute, join } from '@plt/system';
import { child, STATE_FOLDER } from '@plt/workspace-files';
import { RECORDS_FOLDER } from '@plt/workspace-session';

/** `setup` is what `raco setup` would write. `omitted` is for the modules that it omits. */
export type Flavour = 'setup' | 'omitted' | Mode;

export const OMITTED_FOLDER = `${STATE_FOLDER}/omitted`;
export const COVERAGE_FOLDER = `${STATE_FOLDER}/coverage`;
const OWN_ROOTS: Partial<Record<Flavour, string>> = { omitted: OMITTED_FOLDER, coverage: COVERAGE_FOLDER };

/** Where one flavour of bytecode goes. Paths are from the workspace root, unless a root is absolute. */
export class Placement {
  readonly flavour: Flavour;
  readonly mode: Mode | undefined;
  /** The folder that holds all of this flavour's bytecode and nothing else, unless that is beside the sources. */
  readonly ownRoot: string | undefined;
  /** For `current-compiled-file-roots`. Bytecode is written under the first. */
  readonly roots: string[];
  readonly recordsFolder: string;
  readonly #root: string;

  constructor(workspace: { root: string }, { compiledRoots }: { compiledRoots: string[] }, flavour: Flavour) {
    this.flavour = flavour;
    this.mode = flavour === 'setup' || flavour === 'omitted' ? undefined : flavour;
    this.ownRoot = OWN_ROOTS[flavour] && join(workspace.root, OWN_ROOTS[flavour]);
    this.roots = this.ownRoot ? [this.ownRoot, ...compiledRoots] : compiledRoots;
    this.recordsFolder = recordsFolderOf(flavour);
    this.#root = workspace.root;
  }

  /** The roots that can hold our bytecode: today's first, and the place beside the sources. */
  get writtenRoots(): string[] {
    return [...new Set([this.roots[0] ?? 'same', 'same'])];
  }

  fileOf(source: string, suffix: 'zo' | 'dep', root?: string): string {
    return `${this.folderOf(posix.dirname(source), root)}/${basename(compiledFile(source, suffix))}`;
  }

  /** The folder for the bytecode of the sources in `directory`. */
  folderOf(directory: string, root = this.roots[0] ?? 'same'): string {
    const end = this.mode ? `compiled/${this.mode}` : 'compiled';
    if (root === 'same') return child(directory, end);
    return isAbsolute(root)
      ? rerootPath(join(this.#root, directory, end), root)
      : posix.join(directory, root, end);
  }
}

export function recordsFolderOf(flavour: Flavour): string {
  return flavour === 'setup' ? RECORDS_FOLDER : `${RECORDS_FOLDER}-${flavour}`;
}
