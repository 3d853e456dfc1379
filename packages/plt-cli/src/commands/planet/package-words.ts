import {
  type PackageSpec,
  type PackageVersion,
  parseMinorRange,
  parseVersionRange,
} from '@plt/planet-client';
import { readAll } from '@plt/sexp';
import { UserError } from '@plt/user-error';

/** How the command line names a package. */
export type PackageWords = [owner: string, name: string, major: string, minor: string];

/** The minor version may be any range that a `planet` require can have, in its long or its short form. */
export function specOf([owner, name, major, minor]: PackageWords): PackageSpec {
  const pkg = versionOf([owner, name, major, '0']);
  const range = minor.startsWith('(')
    ? parseVersionRange(readAll(`${major} ${minor}`, 'the version'))
    : parseMinorRange(minor);
  return { owner, name, major: pkg.major, ...range };
}

export function versionOf([owner, name, major, minor]: PackageWords): PackageVersion {
  if (!name.endsWith('.plt')) {
    throw new UserError(`a package's name ends in .plt, but "${name}" does not`, {
      hint: `write ${name}.plt`,
    });
  }
  if (!/^[1-9]\d{0,14}$/.test(major))
    throw new UserError(`a major version is a number from 1, not "${major}"`);
  if (!/^\d{1,15}$/.test(minor)) throw new UserError(`a minor version is a number from 0, not "${minor}"`);
  return { owner, name, major: Number(major), minor: Number(minor) };
}
