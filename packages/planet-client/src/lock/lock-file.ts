// planet.lock.json is committed: it holds no server address and no path of one machine, and its order is fixed.
import { posix } from 'node:path';
import { readTextIfPresent, writeIfChanged } from '@plt/atomic-file';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { Compatibility } from '../compatibility.ts';
import { bestMatch, type PackageSpec, parseSpec } from '../package-spec.ts';
import {
  comparePackages,
  isValidName,
  isVersionNumber,
  packageId,
  type PackageVersion,
  versionFolder,
} from '../package-version.ts';

export const LOCK_FILE = 'planet.lock.json';
const LOCK_VERSION = 1;

/** An archive with that hash, or a development link to a folder given relative to the workspace. */
type Origin = { sha256: string; link?: undefined } | { link: string; sha256?: undefined };

export type LockedPackage = PackageVersion &
  Origin &
  Compatibility & {
    /** What its modules ask for. With this on record, locking again needs neither archive nor server. */
    requires: string[];
    /** The ids of the other locked packages that those requests lead to. Two packages may name each other. */
    dependencies: string[];
  };

export interface Lock {
  packages: LockedPackage[];
}

/** The package that Racket loads for a request once the lock is exposed. */
export function lockedPackageFor(lock: Lock | undefined, request: PackageSpec): LockedPackage | undefined {
  return bestMatch(lock?.packages ?? [], request);
}

/** The folder of a locked package's files, relative to the workspace. */
export function lockedDirectory(pkg: LockedPackage): string {
  return pkg.link ?? versionFolder('.setup-plt/planet', pkg).replaceAll('\\', '/');
}

export function readLock(root: string): Lock | undefined {
  const text = readTextIfPresent(join(root, LOCK_FILE));
  if (text === undefined) return undefined;
  const { version, packages } = parseObject(text);
  if (typeof version === 'number' && version > LOCK_VERSION) {
    throw damaged(
      `its format is version ${version}, which is newer than this program`,
      'upgrade nx-plugin-plt',
    );
  }
  if (version !== LOCK_VERSION || !Array.isArray(packages))
    throw damaged('it needs "version" and "packages"');
  const lock = { packages: packages.map(checkEntry) };
  const ids = lock.packages.map(packageId);
  for (const [index, pkg] of lock.packages.entries()) {
    if (ids.indexOf(packageId(pkg)) !== index) throw damaged(`${packageId(pkg)} is listed twice`);
    const unknown = pkg.dependencies.find((id) => !ids.includes(id));
    if (unknown !== undefined) throw damaged(`${packageId(pkg)} depends on ${unknown}, which is not listed`);
  }
  return lock;
}

export function writeLock(root: string, lock: Lock): void {
  writeIfChanged(join(root, LOCK_FILE), formatLock(lock));
}

export function formatLock(lock: Lock): string {
  const fields = [
    'owner',
    'name',
    'major',
    'minor',
    'sha256',
    'link',
    'requiredCoreVersion',
    'canBeLoadedWith',
  ];
  const order = ['version', 'packages', ...fields, 'requires', 'dependencies'];
  return `${JSON.stringify({ version: LOCK_VERSION, packages: lock.packages.toSorted(comparePackages) }, order, 2)}\n`;
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch (error) {
    throw damaged(`it is not JSON (${(error as Error).message})`);
  }
}

function checkEntry(value: unknown, index: number): LockedPackage {
  const entry: Record<string, unknown> = Object(value);
  const isText = (item: unknown): item is string => typeof item === 'string';
  const valid = {
    owner: isValidName(entry.owner),
    name: isValidName(entry.name),
    major: isVersionNumber(entry.major),
    minor: isVersionNumber(entry.minor),
    sha256:
      'link' in entry ? !('sha256' in entry) : isText(entry.sha256) && /^[\da-f]{64}$/.test(entry.sha256),
    link: !('link' in entry) || (isText(entry.link) && isWorkspaceFolder(entry.link)),
    requiredCoreVersion: !('requiredCoreVersion' in entry) || isText(entry.requiredCoreVersion),
    canBeLoadedWith: !('canBeLoadedWith' in entry) || isText(entry.canBeLoadedWith),
    requires: Array.isArray(entry.requires) && entry.requires.every((item) => isText(item) && isSpec(item)),
    dependencies: Array.isArray(entry.dependencies) && entry.dependencies.every(isText),
  };
  const [field] = Object.entries(valid).find(([, ok]) => !ok) ?? [];
  if (field) throw damaged(`package ${index + 1} has a missing or wrong "${field}"`);
  return value as LockedPackage;
}

export function isWorkspaceFolder(path: string): boolean {
  return path === posix.normalize(path) && !/^(\/|\.\.(\/|$)|[a-z]:)|\\/i.test(path);
}

function isSpec(text: string): boolean {
  try {
    return Boolean(parseSpec(text));
  } catch {
    return false;
  }
}

function damaged(
  reason: string,
  hint = 'restore the file from version control, or delete it and run `plt planet lock`',
): UserError {
  return new UserError(`cannot use this lock file: ${reason}`, { location: { file: LOCK_FILE }, hint });
}
