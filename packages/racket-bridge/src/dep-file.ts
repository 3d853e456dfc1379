// Beside each `.zo`, Racket writes a `.dep`: (VERSION MACHINE (SOURCE-SHA1 . IMPORTS-SHA1) DEPENDENCY ...).
// A dependency is a byte-string path or (collects ELEMENT ...), after an optional `indirect` and `ext`.
import { posix } from 'node:path';
import { bytes, itemsOf, readAll, symbolName, textOf, write, type Datum } from '@plt/sexp';
import { isAbsolute, join, toNative } from '@plt/system';
import { UserError } from '@plt/user-error';

export interface Dependency {
  /** `lib` is a path from the collections, and `file` an absolute one. */
  kind: 'lib' | 'file';
  path: string;
  /** A file that was read, and not a module. */
  external: boolean;
  /** A macro loaded it, and the module does not import it. */
  indirect: boolean;
}

export interface DepFile {
  sourceHash: string | undefined;
  dependencies: Dependency[];
}

/** The `.zo` or `.dep` file of a source. */
export function compiledFile(source: string, suffix: 'zo' | 'dep'): string {
  const slash = source.lastIndexOf('/') + 1;
  return `${source.slice(0, slash)}compiled/${source.slice(slash).replace(/(?<=.)\.(?=[^.]*$)/, '_')}.${suffix}`;
}

/** Where Racket looks for the bytecode of an absolute source, in order. */
export function bytecodePlaces(source: string, compiledRoots: string[]): string[] {
  const beside = compiledFile(source, 'zo');
  return compiledRoots.map((root) => {
    if (root === 'same') return beside;
    return isAbsolute(root)
      ? rerootPath(beside, root)
      : beside.replace(/compiled\/[^/]*$/, (end) => `${root}/${end}`);
  });
}

/** Racket's `reroot-path`: the absolute `path` under `root`, where a drive's letter becomes a folder. */
export function rerootPath(path: string, root: string): string {
  return join(
    root,
    path.replace(/^([a-z]):/i, (_, drive: string) => drive.toLowerCase()),
  );
}

/** The source that a file in a `compiled` folder could have come from, with or without a suffix. */
export function possibleSources(compiled: string): string[] {
  const stem = posix.basename(compiled).replace(/\.(zo|dep)$/, '');
  const folder = posix.dirname(posix.dirname(compiled));
  return [stem.replace(/_(?=[^_]*$)/, '.'), stem].map((name) => posix.join(folder, name));
}

/** How an absolute path inside `root` begins in a `.dep` file. */
export function writtenRoot(root: string): string {
  return write(bytes(toNative(`${root}/`))).slice(0, -1);
}

/** Undefined if the text is not a `.dep` file. */
export function parseDepFile(text: string): DepFile | undefined {
  try {
    const [, , hashes, ...entries] = itemsOf(readAll(text, '')[0]) ?? [];
    if (hashes?.type !== 'list') return undefined;
    return { sourceHash: textOf(hashes.items[0]), dependencies: entries.map(parseDependency) };
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function parseDependency(entry: Datum): Dependency {
  const parts = entry.type === 'list' ? [...entry.items, entry.tail] : [entry];
  const marks = parts.map(symbolName);
  return {
    kind: marks.includes('collects') ? 'lib' : 'file',
    path: parts.flatMap((part) => textOf(part) ?? []).join('/'),
    external: marks.includes('ext'),
    indirect: marks.includes('indirect'),
  };
}
