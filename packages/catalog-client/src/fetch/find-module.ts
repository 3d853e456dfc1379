import { existsSync, readdirSync } from 'node:fs';
import { itemsOf, Reader, textOf, type Datum } from '@plt/sexp';
import { isPackageName } from '../source.ts';
import { ENTRY_LIMIT, field, placeOf, showCatalog, TABLE_LIMIT, type Catalogs } from './catalogs.ts';
import type { SizeLimit } from './http.ts';

/** Gives the packages that have one of some modules, which are collection paths. */
export type ModuleIndex = (paths: string[]) => string[];

/** What the catalogs say of their packages' modules. */
export async function moduleIndex(catalogs: Catalogs): Promise<ModuleIndex> {
  const modules = new Map<string, (string | undefined)[]>();
  for (const catalog of await catalogs.urls()) {
    for (const [name, entry] of await entriesOf(catalogs, catalog)) {
      const listed = itemsOf(field(entry, 'modules'))?.map((module) => textOf(itemsOf(module)?.[1]));
      if (!modules.has(name) && isPackageName(name)) modules.set(name, listed ?? []);
    }
  }
  return (paths) =>
    [...modules].flatMap(([name, own]) => (paths.some((path) => own.includes(path)) ? name : [])).sort();
}

/** A folder need not have the table of all entries. */
async function entriesOf(
  { downloader, racketVersion }: Catalogs,
  catalog: URL,
): Promise<[string, Datum | undefined][]> {
  const read = async (path: string, limit: SizeLimit): Promise<Datum | undefined> => {
    const url = new URL(path, catalog);
    const bytes = await downloader.readIfPresent(placeOf(url), limit);
    return bytes && new Reader(bytes.toString(), { file: showCatalog(url) }).read();
  };
  const all = await read(`pkgs-all?version=${racketVersion}`, TABLE_LIMIT);
  if (all?.type === 'hash') return all.entries.map(([name, entry]) => [textOf(name) ?? '', entry]);
  const folder = placeOf(new URL('pkg', catalog));
  const names =
    typeof folder === 'string' && existsSync(folder) ? readdirSync(folder).filter(isPackageName) : [];
  return Promise.all(names.map(async (name) => [name, await read(`pkg/${name}`, ENTRY_LIMIT)]));
}
