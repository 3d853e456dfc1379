// Nx counts in semver, for its tags and changelogs. An info file has the same number as Racket spells it: 1.2.0 is 1.2.
import { isValidVersion } from '@plt/catalog-client';
import { UserError } from '@plt/user-error';

const NUMBERS = /^\d+(\.\d+){0,3}$/;
const PARTS = ['major', 'minor', 'patch'];

export const isNumbered = (version: string): boolean => NUMBERS.test(version);

/** Semver has no fourth number, so a version with one stays as it is. */
export function nxSpelling(version: string): string {
  const numbers = version.split('.');
  return [...numbers, '0', '0'].slice(0, Math.max(3, numbers.length)).join('.');
}

export function racketSpelling(version: string): string {
  const spelled = isNumbered(version)
    ? nxSpelling(version).replace(/^(\d+\.\d+(?:\.\d+)*?)(\.0)+$/, '$1')
    : '';
  if (isValidVersion(spelled)) return spelled;
  throw new UserError(`Racket accepts no version like ${version}`, {
    hint: 'a version is two to four numbers, the second below 100 and the later ones below 1000, with no prerelease',
  });
}

/** `specifier` is a version, or the part to raise. With `shifts`, that is the next part while the first is 0. */
export function nextVersion(current: string | null, specifier: string, shifts: boolean): string {
  const asked = PARTS.indexOf(specifier);
  if (asked < 0) return nxSpelling(racketSpelling(specifier));
  const numbers = nxSpelling(current ?? '0.0')
    .split('.')
    .map(Number);
  const part = shifts && numbers[0] === 0 ? Math.min(asked + 1, 2) : asked;
  const raised = [...numbers.slice(0, part), (numbers[part] ?? 0) + 1];
  return nxSpelling(racketSpelling(raised.join('.')));
}
