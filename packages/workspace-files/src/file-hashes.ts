import { createHash, hash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readSync, statSync, type Stats } from 'node:fs';
import { isAbsolute } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { DerivedTable } from './derived-table.ts';

/** SHA-1, because that is what Racket records in `.dep` files. */
export function sha1(content: string | Uint8Array): string {
  return hash('sha1', content);
}

/** One buffer serves all files, since fresh memory costs more than reading into it. */
const CHUNK = Buffer.allocUnsafeSlow(2 ** 20);

function sha1OfFile(path: string, { size }: Stats): string {
  const descriptor = openSync(path, 'r');
  try {
    let length = readSync(descriptor, CHUNK);
    // Most files are small, and for those a second read and a hash object would cost more than the hashing.
    if (length === size && length < CHUNK.length) return sha1(CHUNK.subarray(0, length));
    const digest = createHash('sha1');
    for (; length > 0; length = readSync(descriptor, CHUNK)) digest.update(CHUNK.subarray(0, length));
    return digest.digest('hex');
  } finally {
    closeSync(descriptor);
  }
}

export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (['ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

export function namesIn(folder: string): string[] {
  return statIfPresent(folder)?.isDirectory() ? readdirSync(folder) : [];
}

/** Changes whenever the file is written. No program can set a change time, so an edit cannot hide. */
export function signature(stats: Stats | undefined): string {
  return stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : '';
}

/** Whether a further write could still leave the change time as it is. */
function isSettling({ ctimeMs }: Stats): boolean {
  const tick = ctimeMs % 1000 === 0 ? 2000 : 20;
  return Date.now() - ctimeMs < tick;
}

/** Content hashes of files. A file is read again only when its signature has changed. */
export class FileHashes {
  readonly root: string;
  readonly #known: DerivedTable<[signature: string, hash: string]>;

  constructor(root: string) {
    this.root = root;
    this.#known = new DerivedTable(root, 'hashes');
  }

  absolute(path: string): string {
    return isAbsolute(path) ? path : `${this.root}/${path}`;
  }

  stat(path: string): Stats | undefined {
    return statIfPresent(this.absolute(path));
  }

  /** The file's hash now, or the empty string if there is no such file. */
  of(path: string, stats = this.stat(path)): string {
    if (!stats?.isFile()) {
      this.#known.delete(path);
      return '';
    }
    const known = this.#known.get(path);
    if (known?.[0] === signature(stats)) return known[1];
    const settling = isSettling(stats);
    try {
      const result = sha1OfFile(this.absolute(path), stats);
      if (!settling) this.#known.set(path, [signature(stats), result]);
      return result;
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return '';
      // Whoever needs the content reports the fault, for that one collection.
      if (errorCode(error) === 'EACCES') return 'unreadable';
      throw error;
    }
  }

  save(): void {
    this.#known.save();
  }
}
