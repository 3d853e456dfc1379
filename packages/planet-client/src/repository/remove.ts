import { existsSync, rmSync } from 'node:fs';
import { UserError } from '@plt/user-error';
import { packageId, type PackageVersion, sameVersion } from '../package-version.ts';
import { changeRepository } from './change.ts';
import { logEvent } from './install-log.ts';
import { currentCacheContents, markPackage } from './installed.ts';
import { currentHardLinks } from './link-table.ts';
import { removeLinkage } from './linkage.ts';
import type { Repository } from './repository.ts';
import { archiveFile, trimFolders } from './version-tree.ts';

/** Removes an installed package. Its archive is kept, so it can be installed again without a source. */
export function removePackage(repository: Repository, pkg: PackageVersion): Promise<void> {
  return changeRepository(repository, () => {
    if (!removeInstalled(repository, pkg)) throw notInstalledError(repository, pkg);
  });
}

/** Removes an installed package and its archive, or whichever of the two is there. */
export function erasePackage(repository: Repository, pkg: PackageVersion): Promise<void> {
  return changeRepository(repository, () => {
    const archive = archiveFile(repository.archiveDir, pkg);
    if (!removeInstalled(repository, pkg) && !existsSync(archive)) throw notInstalledError(repository, pkg);
    rmSync(archive, { force: true });
    trimFolders(repository.archiveDir, pkg);
  });
}

function removeInstalled(repository: Repository, pkg: PackageVersion): boolean {
  const directory = currentCacheContents(repository).find((other) => sameVersion(other, pkg))?.directory;
  if (directory === undefined) return false;
  removeLinkage(repository, (row) => sameVersion(row.pkg, pkg) || row.module.startsWith(`${directory}/`));
  // The markers go first, so that Racket never sees half a package.
  markPackage(directory, 'absent');
  rmSync(directory, { recursive: true, force: true });
  trimFolders(repository.cacheDir, pkg);
  logEvent(repository, `Removed ${packageId(pkg)}`);
  return true;
}

function notInstalledError(repository: Repository, pkg: PackageVersion): UserError {
  const link = currentHardLinks(repository).find((other) => sameVersion(other, pkg));
  const hint = !link
    ? '`plt planet show` lists what is'
    : link.locked
      ? 'it is locked: remove what requires it, and run `plt planet lock`'
      : 'it is a development link, which `plt planet unlink` removes';
  return new UserError(`${packageId(pkg)} is not installed`, { hint });
}
