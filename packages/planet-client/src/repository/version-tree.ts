// Folders laid out as <owner>/<name>/<major>/<minor>: installed packages, kept archives and mirrors.
import { existsSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname, join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import {
  comparePackages,
  isValidName,
  type PackageName,
  type PackageVersion,
  versionFolder,
} from '../package-version.ts';

/** Every version under `base`, or those of one package. */
export function versionsIn(base: string, only?: PackageName): PackageVersion[] {
  const names = (...path: string[]): string[] => entries(join(base, ...path)).filter(isValidName);
  const numbers = (...path: string[]): string[] =>
    names(...path).filter((name) => /^(0|[1-9]\d{0,14})$/.test(name));
  const packages = only ? [only] : names().flatMap((owner) => names(owner).map((name) => ({ owner, name })));
  return packages
    .flatMap(({ owner, name }) =>
      numbers(owner, name).flatMap((major) =>
        numbers(owner, name, major).map((minor) => ({
          owner,
          name,
          major: Number(major),
          minor: Number(minor),
        })),
      ),
    )
    .sort(comparePackages);
}

export function archiveFile(base: string, pkg: PackageVersion): string {
  return join(versionFolder(base, pkg), pkg.name);
}

export function archivesIn(base: string, only: PackageName): PackageVersion[] {
  return versionsIn(base, only).filter((pkg) => existsSync(archiveFile(base, pkg)));
}

/** Removes the folders of a version, from the inside out, as far as they are empty. */
export function trimFolders(base: string, pkg: PackageVersion): void {
  for (let folder = versionFolder(base, pkg), level = 0; level < 4; folder = dirname(folder), level++) {
    try {
      rmdirSync(folder);
    } catch (error) {
      if (errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST') return;
      if (errorCode(error) !== 'ENOENT') throw error;
    }
  }
}

function entries(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return [];
    throw error;
  }
}
