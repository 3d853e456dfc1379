import { join } from '@plt/system';
import { UserError } from '@plt/user-error';

export interface PackageName {
  owner: string;
  /** With its suffix, as in `tally.plt`. */
  name: string;
}

export interface PackageVersion extends PackageName {
  major: number;
  minor: number;
}

/** Names one version of a package, as in `owner/tally.plt:1:0`. */
export function packageId({ owner, name, major, minor }: PackageVersion): string {
  return `${owner}/${name}:${major}:${minor}`;
}

export function samePackage(a: PackageName, b: PackageName): boolean {
  return a.owner === b.owner && a.name === b.name;
}

export function sameVersion(a: PackageVersion, b: PackageVersion): boolean {
  return comparePackages(a, b) === 0;
}

/** By owner and name, then oldest first, in every locale alike. */
export function comparePackages(a: PackageVersion, b: PackageVersion): number {
  const compare = (x: string, y: string): number => Number(x > y) - Number(x < y);
  return compare(a.owner, b.owner) || compare(a.name, b.name) || a.major - b.major || a.minor - b.minor;
}

/** Owners and package names become folder names, so they are held to the characters of a module path. */
export function isValidName(name: unknown): name is string {
  return typeof name === 'string' && /^[\w+%.-]+$/.test(name) && !/^\.\.?$/.test(name);
}

export function isVersionNumber(value: unknown): value is number {
  return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0;
}

export function checkName({ owner, name }: PackageName): void {
  for (const [role, text] of Object.entries({ owner, 'package name': name })) {
    if (isValidName(text)) continue;
    throw new UserError(`${JSON.stringify(text)} cannot be a PLaneT ${role}`, {
      hint: 'use letters, digits and the characters - + _ . %',
    });
  }
}

export function checkPackage(pkg: PackageVersion): void {
  checkName(pkg);
  if (!isVersionNumber(pkg.major) || !isVersionNumber(pkg.minor)) {
    throw new UserError(`the version numbers of ${packageId(pkg)} must be natural numbers`);
  }
}

/** `<base>/<owner>/<name>/<major>/<minor>`, the layout of every PLaneT folder. */
export function versionFolder(base: string, pkg: PackageVersion): string {
  checkPackage(pkg);
  return join(base, pkg.owner, pkg.name, String(pkg.major), String(pkg.minor));
}
