import { createHash } from 'node:crypto';
import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import { UserError } from '@plt/user-error';
import { exactSpec } from '../package-spec.ts';
import { packageId } from '../package-version.ts';
import { archiveDirectory } from '../repository/repository.ts';
import { archiveFile } from '../repository/version-tree.ts';
import { downloadPackage, type SourceOptions } from '../source/download.ts';
import { type Lock, LOCK_FILE, type LockedPackage } from './lock-file.ts';

export interface FetchOptions extends SourceOptions {
  destination: string;
  /** A repository to look in before the source. Locking leaves its downloads there. */
  planetDir?: string;
}

/** Puts a locked package's archive in the file `destination`. The source is asked only if no right copy is at hand. */
export async function fetchLocked(pkg: LockedPackage, options: FetchOptions): Promise<void> {
  if (pkg.link !== undefined)
    throw new UserError(`${packageId(pkg)} is a development link, and has no archive`);
  const { destination, planetDir } = options;
  const rightCopy = (file: string): Buffer | undefined => {
    const content = readIfPresent(file);
    return content && sha256(content) === pkg.sha256 ? content : undefined;
  };
  if (rightCopy(destination)) return;
  const kept = planetDir === undefined ? undefined : rightCopy(archiveFile(archiveDirectory(planetDir), pkg));
  const content = kept ?? (await downloadPackage(exactSpec(pkg), options)).content;
  if (sha256(content) !== pkg.sha256) throw wrongHashError(pkg, sha256(content));
  writeAtomically(destination, content);
}

/** Adds every locked archive to a folder that `PLTPLANETURL` can then name. Returns the packages it holds for the lock. */
export async function mirrorLock(
  lock: Lock,
  folder: string,
  options: Omit<FetchOptions, 'destination'>,
): Promise<LockedPackage[]> {
  const archived = lock.packages.filter((pkg) => pkg.link === undefined);
  for (const pkg of archived) await fetchLocked(pkg, { ...options, destination: archiveFile(folder, pkg) });
  return archived;
}

export function sha256(content: Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function wrongHashError(pkg: LockedPackage, actual: string): UserError {
  return new UserError(
    `the archive of ${packageId(pkg)} is not the one that was locked\n  locked SHA-256:   ${pkg.sha256}\n  received SHA-256: ${actual}`,
    {
      hint: `use a source that has the locked archive; to trust this one, remove the package from ${LOCK_FILE} and run \`plt planet lock --update\``,
    },
  );
}
