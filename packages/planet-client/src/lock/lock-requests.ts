import { writeIfChanged } from '@plt/atomic-file';
import { join } from '@plt/system';
import { type Location, UserError } from '@plt/user-error';
import { bestMatch, formatSpec, type PackageSpec } from '../package-spec.ts';
import {
  checkPackage,
  packageId,
  type PackageName,
  type PackageVersion,
  sameVersion,
} from '../package-version.ts';
import { archiveDirectory, planetDirectory } from '../repository/repository.ts';
import { archiveFile } from '../repository/version-tree.ts';
import type { LocatedRequest, RequestScanner } from '../request.ts';
import type { SourceOptions } from '../source/download.ts';
import { findCandidates } from './candidates.ts';
import {
  formatLock,
  isWorkspaceFolder,
  type Lock,
  type LockedPackage,
  readLock,
  writeLock,
} from './lock-file.ts';
import {
  clashError,
  clashesIn,
  describeClash,
  selectAvoidingClashes,
  withDependencies,
} from './selection.ts';

export interface LockOptions extends SourceOptions {
  requestsIn: RequestScanner;
  /** Asks the source for newer versions: of every package, or of those named as `owner/package`. */
  update?: boolean | string[];
  /** Locks versions that one program cannot load together. A clash that is in the lock already is always allowed. */
  allowClashes?: boolean;
  /** Leaves the source alone, and reports what only it could supply as `missing`. */
  offline?: boolean;
  /** Writes nothing. */
  dryRun?: boolean;
  /** Adds or replaces a development link; without `link` (a folder relative to the workspace), removes it. */
  relink?: PackageVersion & { link?: string };
  /** The repository whose archives are used and added to; by default `PLTPLANETDIR`, or the workspace's. */
  planetDir?: string;
}

export interface LockResult {
  lock: Lock;
  changed: boolean;
  added: LockedPackage[];
  removed: LockedPackage[];
  missing: { spec: PackageSpec; location: Location }[];
  warnings: string[];
}

/** Resolves the workspace's requests, transitively, and writes the lock. After a failure nothing has changed. */
export async function lockRequests(
  root: string,
  requests: LocatedRequest[],
  options: LockOptions,
): Promise<LockResult> {
  const before = readLock(root)?.packages ?? [];
  const previous = applyRelink(before, options.relink);
  const isUpdated = updateTest(options.update, previous);
  const archiveDir = archiveDirectory(
    options.planetDir ?? planetDirectory(join(root, '.setup-plt', 'addon'), options.env),
  );
  // Sorted, so that the result does not depend on the order in which files were scanned.
  const roots = requests
    .map(({ request, location }) => ({ spec: request, location, key: formatSpec(request) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));

  const offline = options.offline ?? false;
  const found = await findCandidates(roots, { ...options, root, previous, isUpdated, archiveDir, offline });
  const wasLocked = (pkg: LockedPackage): boolean => before.some((other) => sameVersion(other, pkg));
  const isPinned = (pkg: LockedPackage): boolean =>
    pkg.link !== undefined || (wasLocked(pkg) && !isUpdated(pkg));
  const selection = selectAvoidingClashes(roots, found.packages, isPinned);
  const clashes = clashesIn(selection);
  const refused = clashes.find(({ older, newer }) => !wasLocked(older) || !wasLocked(newer));
  if (refused && !options.allowClashes) throw clashError(refused, selection);

  const lock = { packages: withDependencies(selection) };
  const changed = formatLock(lock) !== formatLock({ packages: before });
  if (!options.dryRun) {
    for (const pkg of lock.packages) {
      const archive = found.archives.get(packageId(pkg));
      if (archive) writeIfChanged(archiveFile(archiveDir, pkg), archive.content);
    }
    if (changed) writeLock(root, lock);
  }
  return {
    lock,
    changed,
    added: without(lock.packages, before),
    removed: without(before, lock.packages),
    missing: found.missing
      .filter(({ spec }) => !bestMatch(lock.packages, spec))
      .map(({ spec, location }) => ({ spec, location })),
    warnings: [...found.warnings, ...clashes.map((clash) => describeClash(clash, selection))],
  };
}

function applyRelink(packages: LockedPackage[], relink: LockOptions['relink']): LockedPackage[] {
  if (!relink) return packages;
  checkPackage(relink);
  const { link } = relink;
  if (link === undefined)
    return packages.filter((pkg) => pkg.link === undefined || !sameVersion(pkg, relink));
  if (!isWorkspaceFolder(link))
    throw new UserError(`${link} is not a relative path to a folder in the workspace`);
  return [
    ...packages.filter((pkg) => !sameVersion(pkg, relink)),
    { ...relink, link, requires: [], dependencies: [] },
  ];
}

function updateTest(update: LockOptions['update'], locked: LockedPackage[]): (pkg: PackageName) => boolean {
  if (!Array.isArray(update)) return () => update ?? false;
  const names = (pkg: PackageName, text: string): boolean =>
    [text, `${text}.plt`].includes(`${pkg.owner}/${pkg.name}`);
  const unknown = update.find((text) => !locked.some((pkg) => names(pkg, text)));
  if (unknown !== undefined) {
    throw new UserError(`cannot update ${unknown}, which is not in the lock`, {
      hint: 'name a package as owner/package; `plt planet show` lists them',
    });
  }
  return (pkg) => update.some((text) => names(pkg, text));
}

function without(packages: LockedPackage[], others: LockedPackage[]): LockedPackage[] {
  return packages.filter(
    (pkg) => !others.some((other) => sameVersion(other, pkg) && other.link === pkg.link),
  );
}
