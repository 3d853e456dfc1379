// A folder catalog: `pkg/NAME` is one package's entry, `pkgs` lists the names, and `pkgs-all` has every entry.
// An archive's path holds its checksum, so that uploading a release replaces no file that a lock names.
import { rmSync } from 'node:fs';
import { posix } from 'node:path';
import { readIfPresent, writeIfChanged } from '@plt/atomic-file';
import { collecting } from '@plt/collection-graph';
import type { Info } from '@plt/info-reader';
import { hashTable, itemsOf, list, readAll, string, symbol, textOf, write, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import { below, isWithin, namesIn } from '@plt/workspace-files';
import type { OwnPackage } from './packages.ts';

export interface Archived {
  own: OwnPackage;
  info: Info;
  files: string[];
  zip: Buffer;
  checksum: string;
}

export function addToCatalog(folder: string, archived: Archived): void {
  const { own, info, zip, checksum } = archived;
  const source = `archives/${own.name}/${checksum}/${own.name}.zip`;
  writeIfChanged(join(folder, source), zip);
  writeIfChanged(join(folder, `${source}.CHECKSUM`), checksum);
  const fields = {
    name: string(own.name),
    source: string(source),
    checksum: string(checksum),
    author: string(
      (itemsOf(info.get('pkg-authors')) ?? []).map((each) => textOf(each) ?? write(each)).join(' '),
    ),
    description: string(textOf(info.get('pkg-desc')) ?? ''),
    tags: list([]),
    dependencies: list(['deps', 'build-deps'].flatMap((field) => itemsOf(info.get(field)) ?? [])),
    modules: list(modulesOf(archived).map((path) => list([symbol('lib'), string(path)]))),
  };
  const entry = hashTable(
    'hash',
    Object.entries(fields).map(([key, value]) => [symbol(key), value]),
  );
  save(join(folder, 'pkg', own.name), entry);
  removeOthers(join(folder, 'archives', own.name), [checksum]);
}

/** Lists the entries that are there, and removes those of packages that the workspace no longer has. */
export function indexCatalog(folder: string, current: string[]): void {
  for (const part of ['pkg', 'archives']) removeOthers(join(folder, part), current);
  const entries = current.toSorted().flatMap((name): [Datum, Datum][] => {
    const text = readIfPresent(join(folder, 'pkg', name))?.toString() ?? '';
    const [entry] = collecting([], () => readAll(text, name)) ?? [];
    return entry ? [[string(name), entry]] : [];
  });
  save(join(folder, 'pkgs'), list(entries.map(([name]) => name)));
  save(join(folder, 'pkgs-all'), hashTable('hash', entries));
}

function modulesOf({ own, files }: Archived): string[] {
  return own.projects.flatMap(({ root, collection = '' }) =>
    files
      .filter((file) => isWithin(file, root) && /\.(rkt|ss|scrbl)$/.test(file))
      .filter((file) => !/^info\.(rkt|ss)$/.test(posix.basename(file)))
      .map((file) => `${collection}/${below(root, file)}`),
  );
}

function save(file: string, datum: Datum): void {
  writeIfChanged(file, `${write(datum)}\n`);
}

function removeOthers(folder: string, wanted: string[]): void {
  for (const name of namesIn(folder))
    if (!wanted.includes(name)) rmSync(join(folder, name), { recursive: true, force: true });
}
