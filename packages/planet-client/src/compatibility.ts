// The two info fields that limit where a package may be loaded, judged as Racket's resolver judges them.
import { type Datum, itemsOf, readAll, symbolName } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { inRange, parseVersionRange } from './package-spec.ts';
import { packageId, type PackageVersion } from './package-version.ts';

export interface Compatibility {
  requiredCoreVersion?: string;
  /** The `can-be-loaded-with` field, as `write` prints it. */
  canBeLoadedWith?: string;
}

/** Counts releases so that 372 comes before 4.0. Racket ignores any third and fourth part, and so does this. */
export function releaseNumber(version: string): number | undefined {
  if (!/^\d+(\.\d+)*$/.test(version)) return undefined;
  const [first = '', second = '0'] = version.split('.');
  return /^[0-3]\d\d$/.test(first) ? Number(first) : Number(first) * 100 + Number(second);
}

/** A version that cannot be understood rules nothing out. */
export function runsOn({ requiredCoreVersion }: Compatibility, racketVersion: string | undefined): boolean {
  return (releaseNumber(requiredCoreVersion ?? '') ?? 0) <= (releaseNumber(racketVersion ?? '') ?? Infinity);
}

export function tooNewError(
  pkg: PackageVersion & Compatibility,
  racketVersion: string | undefined,
): UserError {
  return new UserError(
    `${packageId(pkg)} needs Racket ${pkg.requiredCoreVersion} or later (its required-core-version), but this is ${racketVersion}`,
    { hint: 'use a newer Racket, or require an older version of the package' },
  );
}

/** Whether one program may load both. The newer version decides, and says no unless it says otherwise. */
export function loadsWith(newer: Compatibility, older: PackageVersion): boolean {
  const [rule] = readAll(newer.canBeLoadedWith ?? 'none', 'can-be-loaded-with');
  return parseLoadRule(rule)?.(older) ?? false;
}

/** The test that a `can-be-loaded-with` value stands for; undefined if Racket cannot use the value. */
export function parseLoadRule(rule: Datum | undefined): ((older: PackageVersion) => boolean) | undefined {
  if (symbolName(rule) === 'all') return () => true;
  if (symbolName(rule) === 'none') return () => false;
  const [head, ...versions] = itemsOf(rule) ?? [];
  const lists = versions.map(itemsOf);
  if (!lists.every((items) => items !== undefined)) return undefined;
  try {
    const ranges = lists.map(parseVersionRange);
    // Racket wants the older version to match every entry of `only`, not just one.
    if (symbolName(head) === 'only') return (older) => ranges.every((range) => inRange(range, older));
    if (symbolName(head) === 'all-except') return (older) => !ranges.some((range) => inRange(range, older));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  return undefined;
}
