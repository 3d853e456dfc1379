// Racket's table of development links has rows of ("name" ("owner") major minor #"/folder" #f development-link).
// The folder must be absolute. Racket keeps and ignores an eighth item, which marks the rows that come from a lock.
// Racket loads the newest match wherever it comes from, so whatever shares a name with such a row is put out of
// its sight: other links wait in a file beside the table, and installed packages lose their markers.
import {
  boolean,
  bytes,
  type Datum,
  integer,
  itemsOf,
  list,
  string,
  symbol,
  symbolName,
  textOf,
} from '@plt/sexp';
import { packageId, type PackageVersion, samePackage } from '../package-version.ts';
import { currentCacheContents, markPackage } from './installed.ts';
import type { Repository } from './repository.ts';
import { readTable, writeTable } from './table-file.ts';

export interface PlacedPackage extends PackageVersion {
  directory: string;
}

export interface HardLink extends PlacedPackage {
  /** The row comes from the workspace's lock. */
  locked: boolean;
  /** Racket does not see it, because the lock has a package of this name. */
  hidden: boolean;
}

export function currentHardLinks({ hardLinkFile }: Repository): HardLink[] {
  const read = (file: string, hidden: boolean): HardLink[] =>
    readTable(file, (row) => {
      const pkg = parsePlaced(row);
      return pkg && { ...pkg, locked: symbolName(itemsOf(row)?.[7]) === 'locked', hidden };
    });
  return [...read(hardLinkFile, false), ...read(hiddenFile(hardLinkFile), true)];
}

/** Replaces the table, and hides or shows everything else as its locked rows demand. The first of equals stays. */
export function saveHardLinks(repository: Repository, links: Omit<HardLink, 'hidden'>[]): void {
  const locked = links.filter((link) => link.locked);
  const isLocked = (pkg: PackageVersion): boolean => locked.some((link) => samePackage(link, pkg));
  const others = links.filter((link) => !link.locked);
  const own = others.filter((link, at) => others.findIndex((it) => packageId(it) === packageId(link)) === at);
  const row = (link: Omit<HardLink, 'hidden'>): Datum =>
    list([
      ...placedItems(link),
      boolean(false),
      symbol('development-link'),
      ...(link.locked ? [symbol('locked')] : []),
    ]);

  const table = [...locked, ...own.filter((link) => !isLocked(link))];
  writeTable(hiddenFile(repository.hardLinkFile), own.filter(isLocked).map(row));
  writeTable(repository.hardLinkFile, table.map(row));
  for (const pkg of currentCacheContents(repository)) {
    if (pkg.hidden !== isLocked(pkg)) markPackage(pkg.directory, pkg.hidden ? 'visible' : 'hidden');
  }
}

function hiddenFile(hardLinkFile: string): string {
  return `${hardLinkFile}.hidden`;
}

/** The five items with which both of Racket's tables describe a package. */
export function placedItems({ owner, name, major, minor, directory }: PlacedPackage): Datum[] {
  return [string(name), list([string(owner)]), integer(major), integer(minor), bytes(directory)];
}

export function parsePlaced(datum: Datum | undefined): PlacedPackage | undefined {
  const [first, route, major, minor, folder] = itemsOf(datum) ?? [];
  const [name, owner, directory] = [first, itemsOf(route)?.[0], folder].map(textOf);
  if (!name || !owner || !directory || major?.type !== 'number' || minor?.type !== 'number') return undefined;
  return { owner, name, major: major.value, minor: minor.value, directory };
}
