// An archive is its raw form, gzipped, in base64. The raw form alone, gzipped or not, is accepted too.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { errorCode } from '@plt/user-error';
import { decodeBase64 } from './base64.ts';
import { ByteSource } from './byte-source.ts';
import { archiveError, NotAnArchiveError } from './errors.ts';

const READ_BYTES = 64 * 1024;
const RAW_START = /^(\xef\xbb\xbf)?PLT(?=\s*[([;])/;
const GZIP_START = '\x1f\x8b\x08';

export interface DecodedArchive {
  /** The raw form, from just after `PLT`. */
  source: ByteSource;
  /** The size of the file; infinite for a pipe. */
  storedBytes: number;
  /** How much of the file has been read, from 0 to 1. */
  fraction(): number;
  close(): Promise<void>;
}

export async function decodeArchive(file: string): Promise<DecodedArchive> {
  const descriptor = openArchiveFile(file);
  const stats = fstatSync(descriptor);
  let position = 0;
  let open = true;
  function* readChunks(): Generator<Buffer> {
    while (open) {
      const chunk = Buffer.allocUnsafe(READ_BYTES);
      const count = readSync(descriptor, chunk);
      if (count === 0) return;
      position += count;
      yield chunk.subarray(0, count);
    }
  }
  let source: ByteSource | undefined;
  const close = async (): Promise<void> => {
    open = false;
    await source?.close();
    closeSync(descriptor);
  };
  try {
    if (stats.isDirectory()) throw new NotAnArchiveError(file, 'it is a folder; name a .plt file');
    if (stats.isFile() && stats.size === 0) throw new NotAnArchiveError(file, 'the file is empty');
    source = await rawForm(new ByteSource(readChunks()), file);
    const start = RAW_START.exec(await opening(source));
    if (!start) throw new NotAnArchiveError(file);
    source.skip(start[0].length);
    const storedBytes = stats.isFile() ? stats.size : Infinity;
    return { source, storedBytes, fraction: () => Math.min(1, position / storedBytes), close };
  } catch (error) {
    await close();
    throw error;
  }
}

function openArchiveFile(file: string): number {
  try {
    return openSync(file, 'r');
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? archiveError(file, 'there is no such archive') : error;
  }
}

async function rawForm(stored: ByteSource, file: string): Promise<ByteSource> {
  const start = await opening(stored);
  if (RAW_START.test(start)) {
    if (!start.includes('PLT\r')) return stored;
    // The raw form has no checksum, and its sizes count bytes, so its files would come out wrong.
    throw archiveError(file, 'the line endings of this raw archive were converted', 'copy it as binary');
  }
  if (start.startsWith('version https://git-lfs')) {
    throw new NotAnArchiveError(file, 'it is a Git LFS pointer; run `git lfs pull`');
  }
  const gzipped = start.startsWith(GZIP_START) ? stored : new ByteSource(decodeBase64(stored.rest()));
  if (!(await opening(gzipped)).startsWith(GZIP_START)) throw new NotAnArchiveError(file);
  const { gunzip } = await import('./gunzip.ts');
  return new ByteSource(gunzip(gzipped, file));
}

async function opening(source: ByteSource): Promise<string> {
  return (await source.peek(256)).toString('latin1');
}
