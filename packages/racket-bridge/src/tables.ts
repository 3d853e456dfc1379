// Racket's own tables of what is installed: links.rktd, pkgs.rktd and info-cache.rktd.
import { readIfPresent } from '@plt/atomic-file';
import { compileRegexp } from '@plt/info-reader';
import { bytes, decodeText, itemsOf, readAll, symbol, symbolName, textOf, type Datum } from '@plt/sexp';
import { dirname, join, relative, resolve } from '@plt/system';

export interface CollectionLink {
  /** Undefined for a root, whose subfolders are collections. */
  collection: string | undefined;
  directory: string;
}

export interface InstalledPackage {
  name: string;
  directory: string;
  /** Set for a single-collection package. */
  collection: string | undefined;
  checksum: string | undefined;
}

export function readTable(file: string): Datum | undefined {
  const content = readIfPresent(file);
  return content && readAll(decodeText(content, file), file)[0];
}

/** A path in a table is a string, a byte string, or a list of elements from the table's folder. */
export function decodePath(base: string, datum: Datum | undefined): string {
  const elements = (itemsOf(datum) ?? [datum]).map(
    (part) => textOf(part) ?? (symbolName(part) === 'up' ? '..' : '.'),
  );
  return resolve(base, ...elements);
}

export function encodeRelativePath(base: string, path: string): Datum[] {
  return relative(base, path)
    .split('/')
    .map((part) => (part === '..' ? symbol('up') : bytes(part)));
}

export function readLinks(file: string, version: string): CollectionLink[] {
  return linksIn(itemsOf(readTable(file)) ?? [], dirname(file), version);
}

export function linksIn(entries: Datum[], folder: string, version: string): CollectionLink[] {
  return entries.flatMap((entry) => {
    const [name, path, versions] = itemsOf(entry) ?? [];
    if (versions?.type === 'regexp' && !compileRegexp(versions).test(version)) return [];
    return { collection: textOf(name), directory: decodePath(folder, path) };
  });
}

export function readPackages(folder: string): InstalledPackage[] {
  const table = readTable(join(folder, 'pkgs.rktd'));
  return (table?.type === 'hash' ? table.entries : []).flatMap(([key, entry]) => {
    const name = textOf(key);
    if (name === undefined || entry.type !== 'prefab') return [];
    const [origin, checksum, , ...rest] = entry.fields;
    const [kind, path] = itemsOf(origin) ?? [];
    const single = symbolName(itemsOf(entry.key)?.[0] ?? entry.key)?.startsWith('sc-') === true;
    const linked = ['link', 'static-link', 'clone'].includes(symbolName(kind) ?? '');
    return {
      name,
      directory: linked ? decodePath(folder, path) : join(folder, textOf(rest[single ? 1 : 0]) ?? name),
      collection: single ? textOf(rest[0]) : undefined,
      checksum: textOf(checksum),
    };
  });
}
