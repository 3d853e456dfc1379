// Racket counts a package as installed by two empty files beside its folder, `0.UNPACKED` and `0.SUCCESS`.
// A package that must give way to a lock keeps its files, and has `0.HIDDEN` in place of those two.
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { type PackageVersion, versionFolder } from '../package-version.ts';
import type { Repository } from './repository.ts';
import { versionsIn } from './version-tree.ts';

export interface InstalledPackage extends PackageVersion {
  directory: string;
  /** Racket does not see it, because the workspace's lock has a package of this name. */
  hidden: boolean;
}

const MARKERS = { visible: ['UNPACKED', 'SUCCESS'], hidden: ['HIDDEN'], absent: [] };

/** The packages that were installed, as opposed to linked or locked. */
export function currentCacheContents({ cacheDir }: Repository): InstalledPackage[] {
  return versionsIn(cacheDir).flatMap((pkg) => {
    const directory = versionFolder(cacheDir, pkg);
    const hidden = !existsSync(`${directory}.SUCCESS`);
    return hidden && !existsSync(`${directory}.HIDDEN`) ? [] : [{ ...pkg, directory, hidden }];
  });
}

export function markPackage(directory: string, state: keyof typeof MARKERS): void {
  const wanted: string[] = MARKERS[state];
  for (const marker of wanted) writeFileSync(`${directory}.${marker}`, '');
  for (const marker of ['SUCCESS', 'UNPACKED', 'HIDDEN', 'LOCK']) {
    if (!wanted.includes(marker)) rmSync(`${directory}.${marker}`, { force: true });
  }
}
