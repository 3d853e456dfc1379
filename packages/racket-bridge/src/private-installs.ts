// Under `plt env` and `plt exec`, `raco pkg install` and `raco link` write to the workspace's add-on folder, whose
// tables each build writes again. Racket adds a link at the end, so what follows our last entry is the user's.
import { collecting } from '@plt/collection-graph';
import { bytes, itemsOf, list, symbol, write, type Datum } from '@plt/sexp';
import { join } from '@plt/system';
import { isWithin } from '@plt/workspace-files';
import {
  decodePath,
  linksIn,
  readPackages,
  readTable,
  type CollectionLink,
  type InstalledPackage,
} from './tables.ts';

/** It is for no version of Racket, so it links nothing. */
export const LAST_LINK: Datum = list([
  symbol('root'),
  bytes('.'),
  { type: 'regexp', syntax: 'rx', bytes: false, source: '^plt keeps what follows' },
]);

export interface PrivateInstalls {
  /** The entries of links.rktd, as Racket wrote them. */
  entries: Datum[];
  links: CollectionLink[];
  packages: InstalledPackage[];
}

export function readPrivateInstalls(addon: string, version: string): PrivateInstalls {
  // A damaged table is written again.
  const all = itemsOf(collecting([], () => readTable(join(addon, 'links.rktd')))) ?? [];
  const last = all.findLastIndex((entry) => write(entry) === write(LAST_LINK));
  // An earlier release wrote no such entry.
  const isCopy = (entry: Datum): boolean =>
    isWithin(decodePath(addon, itemsOf(entry)?.[1]), join(addon, 'pkgs'));
  const entries = last < 0 ? all.filter(isCopy) : all.slice(last + 1);
  const links = linksIn(entries, addon, version);
  const packages = (links.length > 0 && collecting([], () => readPackages(join(addon, 'pkgs')))) || [];
  return {
    entries,
    links,
    packages: packages.filter(({ directory }) => links.some((link) => link.directory === directory)),
  };
}
