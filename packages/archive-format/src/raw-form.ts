// Writes the raw form, byte for byte as Racket 8.7's packer does.
import { closeSync, openSync, readSync } from 'node:fs';
import { boolean, type Datum, integer, list, string, symbol, write } from '@plt/sexp';
import { errorCode } from '@plt/user-error';
import type { Requirement } from './collection-lists.ts';
import { packError, placeOf, type SourceEntry } from './walk.ts';

export interface HeaderOptions {
  /** The collections to set up after unpacking. */
  collections?: string[][];
  /** Written in place of the standard unpacking unit. Such an archive can be listed, but not installed. */
  unpackUnit?: Datum;
  /** Default: true, as in Racket. */
  pltRelative?: boolean;
  /** Prefers the installation to the user's add-on folder. Needs `pltRelative`. */
  atPltHome?: boolean;
  /** That preference holds only if these folders of the installation can be written. Needs `atPltHome`. */
  testPltDirs?: string[];
  requires?: Requirement[];
  conflicts?: string[][];
}

/** Compression restarts at each multiple of this, so changing it changes every archive's bytes. */
const CHUNK_BYTES = 256 * 1024;

const strings = (values: string[]): Datum => list(values.map(string));
const quoted = (datum: Datum): string => `(quote ${write(datum)})`;

export function headerText(name: string, options: HeaderOptions): string {
  const { collections = [], pltRelative = true, atPltHome = false, requires = [], conflicts = [] } = options;
  const { testPltDirs, unpackUnit } = options;
  const requirements = requires.map((each) =>
    list([strings(each.collection), list(each.version.map(integer))]),
  );
  const clauses = Object.entries({
    name: write(string(name)),
    unpacker: quoted(symbol('mzscheme')),
    requires: quoted(list(requirements)),
    conflicts: quoted(list(conflicts.map(strings))),
    'plt-relative?': write(boolean(pltRelative)),
    'plt-home-relative?': write(boolean(atPltHome)),
    'test-plt-dirs': atPltHome ? quoted(testPltDirs ? strings(testPltDirs) : boolean(false)) : '#f',
  }).map(([key, value]) => `((${key}) ${value})`);
  const setupList = quoted(list(collections.map(strings)));
  const unit = unpackUnit
    ? write(unpackUnit)
    : `(unit (import main-collects-parent-dir mzuntar) (export) (mzuntar void) ${setupList})`;
  return `PLT\n(lambda (request failure) (case request ${clauses.join(' ')} (else (failure))))\n${unit}\n`;
}

/** Yields `header` and the entries in chunks of one size, but for the last. Each owns its memory. */
export function* rawChunks(header: string, entries: SourceEntry[]): Generator<Buffer> {
  let chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  let filled = 0;
  // `copy` puts bytes into the free part of the chunk and says how many, or 0 when it has no more.
  function* append(copy: (space: Buffer, done: number) => number): Generator<Buffer, number> {
    let done = 0;
    for (let count; (count = copy(chunk.subarray(filled), done)) > 0; done += count) {
      filled += count;
      if (filled < CHUNK_BYTES) continue;
      yield chunk;
      chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
      filled = 0;
    }
    return done;
  }
  const appendText = (text: string): Generator<Buffer, number> => {
    const bytes = Buffer.from(text);
    return append((space, done) => bytes.copy(space, 0, done));
  };

  yield* appendText(header);
  for (const entry of entries) {
    const { kind, size } = entry;
    const { source, path } = placeOf(entry);
    const elements = path.map((name) => (name === '.' ? symbol('same') : string(name)));
    yield* appendText(`${kind}\n${write(list(elements))}\n${kind === 'dir' ? '' : `${size}\n*`}`);
    if (kind === 'dir') continue;
    const descriptor = openSource(source);
    try {
      const copied = yield* append((space, done) => (done > size ? 0 : readSync(descriptor, space)));
      if (copied !== size) throw packError(source, 'it changed while it was being read', 'pack again');
    } finally {
      closeSync(descriptor);
    }
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}

function openSource(source: string): number {
  try {
    return openSync(source, 'r');
  } catch (error) {
    if (errorCode(error) !== 'EACCES') throw error;
    throw packError(source, 'it cannot be read', "check the file's permissions");
  }
}
