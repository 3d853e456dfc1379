import { statSync } from 'node:fs';
import { resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { checkPackage, packageId, type PackageVersion, sameVersion } from '../package-version.ts';
import { changeRepository } from './change.ts';
import { currentHardLinks, saveHardLinks } from './link-table.ts';
import { removeLinkage } from './linkage.ts';
import type { Repository } from './repository.ts';

/** Makes a folder stand for a version of a package, in place of any earlier link for it. */
export async function addHardLink(
  repository: Repository,
  pkg: PackageVersion,
  directory: string,
): Promise<void> {
  checkPackage(pkg);
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`cannot link ${packageId(pkg)} to ${directory}: there is no such folder`);
  }
  const link = { ...pkg, directory: resolve(directory), locked: false };
  await changeRepository(repository, () =>
    saveHardLinks(repository, [link, ...currentHardLinks(repository)]),
  );
}

/** Says whether there was such a link. One that comes from a lock can only be removed there. */
export function removeHardLink(repository: Repository, pkg: PackageVersion): Promise<boolean> {
  return changeRepository(repository, () => {
    const links = currentHardLinks(repository);
    const kept = links.filter((link) => link.locked || !sameVersion(link, pkg));
    if (kept.length === links.length) return false;
    saveHardLinks(repository, kept);
    removeLinkage(repository, (row) => sameVersion(row.pkg, pkg));
    return true;
  });
}
