import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { writeFiles, type Files } from '../../tools/workspaces/write-files.ts';

export type { Files };

const UNLISTED = new Set(['.git', 'node_modules']);

/** A folder's files, by relative path. */
export class Folder {
  constructor(public root: string) {}

  path(file: string): string {
    return resolve(this.root, file);
  }

  write(files: Files): void;
  write(file: string, content: string | Uint8Array): void;
  write(target: string | Files, content: string | Uint8Array = ''): void {
    writeFiles(this.root, typeof target === 'string' ? { [target]: content } : target);
  }

  read(file: string): string {
    return readFileSync(this.path(file), 'utf8');
  }

  exists(file: string): boolean {
    return existsSync(this.path(file));
  }

  remove(file: string): void {
    rmSync(this.path(file), { recursive: true, force: true });
  }

  /** The files at any depth under `folder`, sorted and relative to it. A missing folder has none. */
  list(folder: string = '.'): string[] {
    if (!this.exists(folder)) return [];
    return readdirSync(this.path(folder), { withFileTypes: true })
      .filter(({ name }) => !UNLISTED.has(name))
      .flatMap((entry) =>
        entry.isDirectory()
          ? this.list(join(folder, entry.name)).map((file) => `${entry.name}/${file}`)
          : entry.name,
      )
      .sort();
  }
}
