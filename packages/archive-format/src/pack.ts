import { closeSync, mkdirSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { temporaryName } from '@plt/atomic-file';
import { dirname, renameOver } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { ReadOptions } from './archive-reader.ts';
import { encodeBase64 } from './base64.ts';
import { isCollection } from './collection-lists.ts';
import { archiveError, quotePath } from './errors.ts';
import { type HeaderOptions, headerText, rawChunks } from './raw-form.ts';
import { walk, type WalkOptions } from './walk.ts';

export interface WriteOptions extends Pick<ReadOptions, 'signal' | 'onProgress'> {
  /** Threads that compress; by default up to 3. The archive's bytes are the same at any count. */
  threads?: number;
}

export interface PackOptions extends HeaderOptions, WalkOptions, WriteOptions {
  /** The path to record for each of `paths`, which may then be absolute. */
  asPaths?: string[];
  /** False writes the raw form, without gzip and base64. */
  encode?: boolean;
}

export interface Packed {
  files: number;
  /** Bytes in all files together. */
  size: number;
}

/** Packs files and folders. `dest` appears whole or not at all, and is never packed into itself. */
export async function packPlt(
  dest: string,
  name: string,
  paths: string[],
  options: PackOptions = {},
): Promise<Packed> {
  const { asPaths = paths } = options;
  checkOptions(paths, options);
  // Made first, so that the first and the second run see the same tree.
  mkdirSync(dirname(dest), { recursive: true });
  const previous = statSync(dest, { throwIfNoEntry: false });
  if (previous && !previous.isFile()) {
    throw archiveError(
      dest,
      'cannot write the archive: this is not a file',
      'name the archive first, then what to pack',
    );
  }
  const entries = paths.flatMap((path, index) => walk(path, asPaths[index] ?? path, options, previous));
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  const raw = watched(rawChunks(headerText(name, options), entries), size, options);
  const { gzip, defaultThreads } = await import('./gzip.ts');
  const threads = options.threads ?? defaultThreads(size);
  await writeWhole(dest, options.encode === false ? raw : encodeBase64(gzip(raw, threads)));
  return { files: entries.filter((entry) => entry.kind !== 'dir').length, size };
}

/** Writes the entries of one file or folder to `output`, in raw form, and leaves `output` open. */
export async function mztar(
  path: string,
  output: Writable,
  options: WalkOptions & { asPath?: string } = {},
): Promise<void> {
  const chunks = rawChunks('', walk(path, options.asPath ?? path, options));
  await pipeline(Readable.from(chunks, { objectMode: false }), output, { end: false });
}

function checkOptions(paths: string[], options: PackOptions): void {
  const { asPaths = paths, collections = [], conflicts = [], requires = [] } = options;
  if (asPaths.length !== paths.length) {
    throw new UserError(
      `\`asPaths\` needs one path for each of the ${paths.length} packed, but has ${asPaths.length}`,
    );
  }
  if (options.atPltHome && options.pltRelative === false)
    throw new UserError('`atPltHome` needs `pltRelative`');
  if (options.testPltDirs && !options.atPltHome) throw new UserError('`testPltDirs` needs `atPltHome`');
  for (const collection of [...collections, ...conflicts, ...requires.map((each) => each.collection)]) {
    if (isCollection(collection.flatMap((name) => name.split('/')))) continue;
    throw new UserError(`${quotePath(collection)} is not the name of a collection`);
  }
  const fractional = requires.find(({ version }) => !version.every(Number.isSafeInteger));
  if (fractional)
    throw new UserError(`the version of ${quotePath(fractional.collection)} must be whole numbers`);
}

function* watched(chunks: Iterable<Buffer>, size: number, options: WriteOptions): Generator<Buffer> {
  let done = 0;
  for (const chunk of chunks) {
    options.signal?.throwIfAborted();
    done += chunk.length;
    options.onProgress?.(Math.min(1, done / size));
    yield chunk;
  }
}

async function writeWhole(dest: string, parts: Iterable<Buffer> | AsyncIterable<Buffer>): Promise<void> {
  const temporary = temporaryName(dest);
  const descriptor = openSync(temporary, 'wx');
  try {
    try {
      for await (const part of parts) writeFileSync(descriptor, part);
    } finally {
      closeSync(descriptor);
    }
    renameOver(temporary, dest);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
