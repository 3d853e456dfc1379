// All that the action asks of the file system. Paths are from the workspace root, or absolute.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmdirSync,
  statSync,
  symlinkSync,
  unlinkSync,
  utimesSync,
  type Stats,
} from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { isIgnoredFolder } from '@plt/collection-graph';
import { listValue, millisecondsOf, type PathKind } from '@plt/racket-bridge';
import { basename, dirname, join, realPath } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { child, type FileHashes, isWithin, sha1 } from '@plt/workspace-files';
import { trackedFiles } from './tracked-files.ts';

/** What is at a path. A link is not followed, and `other` is a device, a pipe or a socket. */
export type Content =
  | { kind: 'absent' | 'other' }
  | { kind: 'folder'; mode: number }
  | { kind: 'link'; target: string }
  /** A `shared` file has another name too, by a hard link. */
  | { kind: 'file'; hash: string; mode: number; size: number; shared?: true };

export interface Disk {
  /** The same value that notes.rkt gives. */
  valueOf(kind: PathKind | 'tree', path: string): string;
  contentOf(path: string): Content;
  /** When it was last written, in milliseconds, as the tracer gives it. 0 if it is absent. */
  timeOf(path: string): number;
  /** Whether git has the path, which is from the workspace root. */
  isTracked(path: string): boolean;
  /** Without links, as far as it exists. */
  realPath(path: string): string;
  namesIn(folder: string): string[];
  read(file: string): Buffer;
  /** Makes a path of the workspace hold this, except for a folder's mode. Says whether it could. */
  put(path: string, content: Content, bytes?: Uint8Array): boolean;
  /** Gives what `put` has made its mode, or its time in seconds. Says whether it could. */
  adjust(path: string, wanted: { mode?: number; time?: number }): boolean;
}

export class RealDisk implements Disk {
  readonly #hashes: FileHashes;
  #tracked: Set<string> | undefined;

  constructor(hashes: FileHashes) {
    this.#hashes = hashes;
  }

  valueOf(kind: PathKind | 'tree', path: string): string {
    const value = orElse(undefined, () =>
      kind === 'file' ? this.#hashes.of(path) : this.#valueOf(kind, path),
    );
    // To a program, what is in a folder that it may not enter is not there.
    return value ?? (orElse(undefined, () => this.#hashes.stat(path)) ? 'unreadable' : '');
  }

  timeOf(path: string): number {
    return orElse(0, () => millisecondsOf(statSync(this.#hashes.absolute(path), { bigint: true }).mtimeNs));
  }

  isTracked(path: string): boolean {
    return (this.#tracked ??= trackedFiles(this.#hashes.root)).has(path);
  }

  contentOf(path: string): Content {
    const stats = this.#lstat(path);
    if (!stats) return { kind: 'absent' };
    if (stats.isSymbolicLink()) return { kind: 'link', target: readlinkSync(this.#hashes.absolute(path)) };
    const mode = stats.mode & 0o777;
    if (!stats.isFile()) return stats.isDirectory() ? { kind: 'folder', mode } : { kind: 'other' };
    const hash = this.#hashes.of(path, stats);
    return { kind: 'file', hash, mode, size: stats.size, ...(stats.nlink > 1 && { shared: true }) };
  }

  realPath(path: string): string {
    const above = (): string =>
      dirname(path) === path ? path : join(this.realPath(dirname(path)), basename(path));
    return orElse(undefined, () => realPath(path)) ?? above();
  }

  namesIn(folder: string): string[] {
    return orElse([], () => readdirSync(this.#hashes.absolute(folder)).sort());
  }

  read(file: string): Buffer {
    return orElse(Buffer.alloc(0), () => readFileSync(this.#hashes.absolute(file)));
  }

  put(path: string, content: Content, bytes: Uint8Array = Buffer.alloc(0)): boolean {
    const absolute = this.#hashes.absolute(path);
    return orElse(false, () => {
      const current = this.#lstat(path);
      if (content.kind === 'absent' && !current) return true;
      if (!isWithin(realPath(dirname(absolute)), this.#hashes.root)) return false;
      if (current?.isDirectory() && content.kind === 'folder') return true;
      if (current?.isDirectory()) rmdirSync(absolute);
      else if (current && content.kind !== 'file') unlinkSync(absolute);
      if (content.kind === 'folder') mkdirSync(absolute);
      else if (content.kind === 'link') symlinkSync(content.target, absolute);
      else if (content.kind === 'file') {
        writeAtomically(absolute, bytes);
        chmodSync(absolute, content.mode);
      }
      return true;
    });
  }

  adjust(path: string, { mode, time }: { mode?: number; time?: number }): boolean {
    const absolute = this.#hashes.absolute(path);
    return orElse(false, () => {
      if (realPath(absolute) !== absolute) return false;
      if (time !== undefined) utimesSync(absolute, time, time);
      if (mode !== undefined) chmodSync(absolute, mode & 0o777);
      return true;
    });
  }

  #valueOf(kind: Exclude<PathKind, 'file'> | 'tree', path: string): string {
    if (kind === 'link')
      return this.#lstat(path)?.isSymbolicLink()
        ? sha1(readlinkSync(this.#hashes.absolute(path), 'buffer'))
        : '';
    const stats = this.#hashes.stat(path);
    if (!stats) return '';
    switch (kind) {
      case 'kind':
        return stats.isDirectory() ? 'folder' : 'file';
      case 'size':
        return stats.isFile() ? String(stats.size) : '';
      case 'mode':
        return String(stats.mode & 0o7777);
      case 'time':
        return String(Math.floor(stats.mtimeMs / 1000));
      case 'list':
        return stats.isDirectory() ? listValue(readdirSync(this.#hashes.absolute(path))) : '';
      case 'tree':
        return this.#treeOf(path, []);
    }
  }

  /** `above` holds the folders on the way here, since links can make a loop. */
  #treeOf(path: string, above: number[]): string {
    const stats = this.#hashes.stat(path);
    if (!stats?.isDirectory()) return `${this.#hashes.of(path, stats)} ${(stats?.mode ?? 0) & 0o100}`;
    if (above.includes(stats.ino)) return 'loop';
    const names = this.namesIn(path).filter((name) => !isIgnoredFolder(name));
    return sha1(
      JSON.stringify(names.map((name) => [name, this.#treeOf(child(path, name), [...above, stats.ino])])),
    );
  }

  #lstat(path: string): Stats | undefined {
    return orElse(undefined, () => lstatSync(this.#hashes.absolute(path), { throwIfNoEntry: false }));
  }
}

function orElse<Value>(fallback: Value, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return fallback;
  }
}
