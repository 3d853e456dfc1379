// The linkage table remembers which package satisfied a module's request, so that a later install upgrades nothing.
// Its rows are (("module" "name" major low high "owner") ("name" ("owner") major minor #"/folder")).
// Racket 8 neither reads nor writes the file; only this library's resolution follows it.
import { boolean, type Datum, integer, itemsOf, list, string, textOf } from '@plt/sexp';
import { formatSpec, type PackageSpec } from '../package-spec.ts';
import { parsePlaced, placedItems, type PlacedPackage } from './link-table.ts';
import type { Repository } from './repository.ts';
import { readTable, writeTable } from './table-file.ts';

export interface Linkage {
  module: string;
  spec: PackageSpec;
  pkg: PlacedPackage;
}

export function currentLinkage({ linkageFile }: Repository): Linkage[] {
  return readTable(linkageFile, (row) => {
    const [key, target] = itemsOf(row) ?? [];
    const [first, , ...bounds] = itemsOf(key) ?? [];
    const [major, minMinor = 0, maxMinor] = bounds.map((it) => (it.type === 'number' ? it.value : undefined));
    const [module, pkg] = [textOf(first), parsePlaced(target)];
    if (module === undefined || !pkg) return undefined;
    return { module, spec: { owner: pkg.owner, name: pkg.name, major, minMinor, maxMinor }, pkg };
  });
}

export function linkageOf(
  repository: Repository,
  module: string,
  spec: PackageSpec,
): PlacedPackage | undefined {
  return currentLinkage(repository).find((row) => isFor(row, module, spec))?.pkg;
}

export function addLinkage(repository: Repository, added: Linkage): void {
  save(repository, [
    ...currentLinkage(repository).filter((row) => !isFor(row, added.module, added.spec)),
    added,
  ]);
}

export function removeLinkage(repository: Repository, isStale: (row: Linkage) => boolean): void {
  const rows = currentLinkage(repository);
  const kept = rows.filter((row) => !isStale(row));
  if (kept.length < rows.length) save(repository, kept);
}

/** Forgets all linkage, so that each request takes the newest local package again. */
export function unlinkAll(repository: Repository): void {
  save(repository, []);
}

function isFor(row: Linkage, module: string, spec: PackageSpec): boolean {
  return row.module === module && formatSpec(row.spec) === formatSpec(spec);
}

function save({ linkageFile }: Repository, rows: Linkage[]): void {
  const bound = (value?: number): Datum => (value === undefined ? boolean(false) : integer(value));
  const key = (module: string, { owner, name, major, minMinor, maxMinor }: PackageSpec): Datum =>
    list([string(module), string(name), ...[major, minMinor, maxMinor].map(bound), string(owner)]);
  writeTable(
    linkageFile,
    rows.map(({ module, spec, pkg }) => list([key(module, spec), list(placedItems(pkg))])),
  );
}
