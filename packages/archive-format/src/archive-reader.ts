// The raw form is `PLT`, a configuration, an unpacking unit, and then entries until the end:
//   dir PATH
//   file PATH SIZE *CONTENT        (or file-replace)
// All but CONTENT are S-expressions, and none is ever evaluated.
import { type Datum, symbolName, write } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import type { ByteSource } from './byte-source.ts';
import { decodeArchive } from './decode.ts';
import { parseEntryPath } from './entry-path.ts';
import { archiveError, corruptError, excerpt, quotePath } from './errors.ts';
import { Budget, type Limits } from './limits.ts';
import { readData } from './read-data.ts';

export type FileMode = 'file' | 'file-replace';

export interface Entry {
  kind: 'dir' | FileMode;
  path: string[];
  size: number;
}

export interface ReadOptions {
  limits?: Partial<Limits>;
  /** Stops the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Told how much is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export interface OpenArchive {
  config: Datum;
  unit: Datum;
  budget: Budget;
  storedBytes: number;
  /** Reads the whole archive afresh, only to throw what `entries` would. */
  verify(): Promise<void>;
  /** Content that is not read before the next entry is skipped. The checksum is verified after the last. */
  entries: AsyncIterable<{ entry: Entry; content: AsyncIterable<Buffer> }>;
}

const MAX_HEADER_BYTES = 256 * 1024;
const MAX_ENTRY_BYTES = 64 * 1024;
// What a path element costs in memory beyond its characters.
const ELEMENT_BYTES = 32;
const ITEMS_BY_KIND = new Map<string | undefined, number>([
  ['dir', 2],
  ['file', 3],
  ['file-replace', 3],
]);

/** Opens an archive for the length of `use`. */
export async function withArchive<Result>(
  file: string,
  options: ReadOptions,
  use: (archive: OpenArchive) => Promise<Result>,
): Promise<Result> {
  const budget = new Budget(file, options.limits);
  const { source, storedBytes, fraction, close } = await decodeArchive(file);
  const tick = (): void => {
    options.signal?.throwIfAborted();
    options.onProgress?.(fraction());
  };
  try {
    const request = { file, subject: () => 'its header', count: () => 2, maxBytes: MAX_HEADER_BYTES };
    const [config, unit] = (await readData(source, request)).data;
    if (!config || !unit) throw corruptError(file, 'its header is cut short');
    const entries = readEntries({ file, source, budget, tick });
    const verify = (): Promise<void> => withArchive(file, { ...options, onProgress: undefined }, drain);
    return await use({ config, unit, budget, storedBytes, verify, entries });
  } finally {
    await close();
  }
}

async function drain({ entries }: OpenArchive): Promise<void> {
  const iterator = entries[Symbol.asyncIterator]();
  while (!(await iterator.next()).done);
}

interface Cursor {
  file: string;
  source: ByteSource;
  budget: Budget;
  tick: () => void;
}

async function* readEntries(cursor: Cursor): OpenArchive['entries'] {
  const { file, source, tick } = cursor;
  let entry: Entry | undefined;
  while ((entry = await readEntry(cursor, entry))) {
    const { path, size } = entry;
    let remaining = size;
    const nextChunk = async (): Promise<Buffer> => {
      const chunk = await source.available(remaining).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        throw archiveError(file, `${error.reason}, inside ${quotePath(path)}`, error.hint);
      });
      if (chunk.length === 0) {
        throw corruptError(
          file,
          `it ends inside ${quotePath(path)}, after ${size - remaining} of ${size} bytes`,
        );
      }
      source.skip(chunk.length);
      remaining -= chunk.length;
      tick();
      return chunk;
    };
    const content = async function* (): AsyncGenerator<Buffer> {
      while (remaining > 0) yield await nextChunk();
    };
    tick();
    yield { entry, content: { [Symbol.asyncIterator]: content } };
    while (remaining > 0) await nextChunk();
  }
}

async function readEntry({ file, source, budget }: Cursor, previous?: Entry): Promise<Entry | undefined> {
  const subject = (): string =>
    previous ? `the entry after ${quotePath(previous.path)}` : 'the first entry';
  const count = (tag: Datum): number => ITEMS_BY_KIND.get(symbolName(tag)) ?? 1;
  const { data, bytes } = await readData(source, { file, subject, count, maxBytes: MAX_ENTRY_BYTES });
  const [tag, pathDatum, sizeDatum] = data;
  if (!tag) return undefined;
  if (!pathDatum) {
    const suspect =
      previous && previous.kind !== 'dir' ? `; the size of ${quotePath(previous.path)} may be false` : '';
    throw corruptError(file, `${subject()} starts with ${excerpt(write(tag))}, not dir or file${suspect}`);
  }
  const path = parseEntryPath(pathDatum, file);
  const name = (): string => quotePath(path);
  budget.check('depth', path.length, name);
  budget.spend('entries', 1, name);
  budget.spend('memory', bytes + path.length * ELEMENT_BYTES, name);
  if (!sizeDatum) return { kind: 'dir', path, size: 0 };

  if (path.length === 0) throw corruptError(file, `${subject()} is a file without a name`);
  if (sizeDatum.type !== 'number' || !Number.isInteger(sizeDatum.value) || sizeDatum.value < 0) {
    throw corruptError(file, `the size of ${name()} is ${excerpt(write(sizeDatum))}, not a count of bytes`);
  }
  budget.spend('size', sizeDatum.value, name);
  const star = /^\s*\*/.exec((await source.peek(64)).toString('latin1'));
  if (!star) throw corruptError(file, `no \`*\` starts the content of ${name()}`);
  source.skip(star[0].length);
  return { kind: symbolName(tag) as FileMode, path, size: sizeDatum.value };
}
