import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { readIfPresent, readTextIfPresent, writeUserFile } from '@plt/atomic-file';
import { join } from '@plt/system';
import { namesIn } from '@plt/workspace-files';

/** A workspace's files with changes that are not on disk yet. Nx gives a generator one. */
export interface Tree {
  root: string;
  exists(file: string): boolean;
  read(file: string, encoding: 'utf-8'): string | null;
  /** The names in a folder. */
  children(folder: string): string[];
  write(file: string, content: string | Buffer): void;
}

/** The same without Nx. */
export class PendingTree implements Tree {
  readonly root: string;
  readonly #changes = new Map<string, Buffer>();

  constructor(root: string) {
    this.root = root;
  }

  exists(file: string): boolean {
    return this.#changes.has(file) || existsSync(join(this.root, file));
  }

  read(file: string): string | null {
    return this.#changes.get(file)?.toString() ?? readTextIfPresent(join(this.root, file)) ?? null;
  }

  children(folder: string): string[] {
    const pending = [...this.#changes.keys()].filter((file) => posix.dirname(file) === folder);
    return [
      ...new Set([...namesIn(join(this.root, folder)), ...pending.map((file) => posix.basename(file))]),
    ];
  }

  write(file: string, content: string | Buffer): void {
    this.#changes.set(file, Buffer.from(content));
  }

  /** Writes the changes, and gives a line for each. */
  flush(): string[] {
    return [...this.#changes].flatMap(([file, content]) => {
      const before = readIfPresent(join(this.root, file));
      if (before?.equals(content)) return [];
      writeUserFile(join(this.root, file), content);
      return `${before ? 'Changed' : 'Wrote'} ${file}`;
    });
  }
}
