// The two halves of setting up one package in a folder of the caller's choice.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { inspectArchive } from '../archive/inspect.ts';
import { unpackLocked } from '../archive/unpack-package.ts';
import { checkPackage, packageId, type PackageVersion } from '../package-version.ts';
import { logEvent } from './install-log.ts';
import type { InstallOptions } from './installation.ts';
import type { Repository } from './repository.ts';

export interface SingleInstallerOptions extends Pick<InstallOptions, 'compile'> {
  /** Whose log is written. */
  repository?: Repository;
}

/** Unpacks an archive into a new or empty folder and compiles it. After a failure none of its files remain. */
export async function installPlanetPackage(
  file: string,
  directory: string,
  pkg: PackageVersion,
  { compile, repository }: SingleInstallerOptions = {},
): Promise<void> {
  checkPackage(pkg);
  const existed = existsSync(directory);
  if (existed && readdirSync(directory).length > 0) {
    throw new UserError(`cannot install ${packageId(pkg)} in ${directory}: the folder is not empty`);
  }
  await inspectArchive(pkg, file, () => []);
  await unpackLocked(file, directory);
  try {
    await compile?.(directory);
  } catch (error) {
    const made = existed ? readdirSync(directory).map((name) => join(directory, name)) : [directory];
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw error;
  }
  if (repository) logEvent(repository, `Installed ${packageId(pkg)} in ${directory}`);
}

/** Deletes a package's bytecode. Its sources stay, as they do in Racket. */
export function cleanPlanetPackage(
  directory: string,
  pkg: PackageVersion,
  { repository }: Pick<SingleInstallerOptions, 'repository'> = {},
): void {
  const clean = (folder: string): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (!entry.isDirectory()) continue;
      if (entry.name === 'compiled') rmSync(join(folder, entry.name), { recursive: true });
      else clean(join(folder, entry.name));
    }
  };
  clean(directory);
  if (repository) logEvent(repository, `Cleaned ${packageId(pkg)} in ${directory}`);
}
