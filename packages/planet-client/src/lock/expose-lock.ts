import { resolve } from '@plt/system';
import { comparePackages, type PackageVersion, samePackage } from '../package-version.ts';
import { currentHardLinks, saveHardLinks } from '../repository/link-table.ts';
import { removeLinkage } from '../repository/linkage.ts';
import { planetRepository } from '../repository/repository.ts';

export interface Exposure {
  planetDir: string;
  racketVersion: string;
  packages: { pkg: PackageVersion; directory: string }[];
}

/**
 * Makes Racket load these packages from these folders, in place of any earlier lock's. What the user installed or
 * linked stays, but is hidden while a locked package has its name. Nothing is written when all is in place.
 * Racket's table holds absolute paths, so call this again after the workspace has moved.
 */
export function exposeLock({ planetDir, racketVersion, packages }: Exposure): void {
  const repository = planetRepository(planetDir, racketVersion);
  const before = currentHardLinks(repository);
  const locked = packages
    .map(({ pkg, directory }) => ({ ...pkg, directory: resolve(directory), locked: true }))
    .sort(comparePackages);
  const governed = [...locked, ...before.filter((link) => link.locked)];
  removeLinkage(repository, (row) => governed.some((pkg) => samePackage(pkg, row.pkg)));
  saveHardLinks(repository, [...locked, ...before.filter((link) => !link.locked)]);
}
