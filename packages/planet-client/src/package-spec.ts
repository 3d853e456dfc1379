import { type Datum, itemsOf, symbolName, write } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import {
  checkName,
  comparePackages,
  isVersionNumber,
  type PackageName,
  type PackageVersion,
  samePackage,
} from './package-version.ts';

/** Without `major`, the newest version is meant. The minor bounds are inclusive. */
export interface VersionRange {
  major?: number;
  minMinor: number;
  maxMinor?: number;
}

/** A package and the versions of it that will do. */
export interface PackageSpec extends PackageName, VersionRange {}

/** Reads what follows the package's name in the long form: nothing, `1`, `1 2`, `1 (2 5)`, `1 (= 2)` and so on. */
export function parseVersionRange(items: Datum[]): VersionRange {
  const [first, minor, ...extra] = items;
  if (!first) return { minMinor: 0 };
  if (extra.length > 0) {
    throw new UserError(
      `a version has a major and a minor part at most, not ${items.map((item) => write(item)).join(' ')}`,
    );
  }
  const major = natural(first, 'major version');
  if (!minor) return { major, minMinor: 0 };
  if (minor.type !== 'list') return { major, minMinor: natural(minor, 'minor version') };

  const [low, high, ...rest] = itemsOf(minor) ?? [];
  const operator = symbolName(low);
  if (!low || !high || rest.length > 0 || (operator !== undefined && !['=', '+', '-'].includes(operator))) {
    throw new UserError(`${write(minor)} is not a range of minor versions`, {
      hint: 'write 2, (2 5), (= 2), (+ 2) or (- 2)',
    });
  }
  const bound = natural(high, 'minor version');
  if (operator === '+') return { major, minMinor: bound };
  if (operator === '=') return { major, minMinor: bound, maxMinor: bound };
  return { major, minMinor: operator === '-' ? 0 : natural(low, 'minor version'), maxMinor: bound };
}

function natural(datum: Datum, role: string): number {
  if (datum.type === 'number' && /^\d+$/.test(datum.text) && isVersionNumber(datum.value)) return datum.value;
  throw new UserError(`a ${role} must be a natural number, not ${write(datum)}`);
}

/** Reads the short form, such as `owner/tally.plt:1:>=2`. The name is taken as it stands. */
export function parseSpec(text: string): PackageSpec {
  const [, owner, name, major, minor] = /^([^/:]+)\/([^/:]+)(?::([^/:]+)(?::([^/:]+))?)?$/.exec(text) ?? [];
  if (owner === undefined || name === undefined) {
    throw new UserError(`${JSON.stringify(text)} does not name a PLaneT package`, {
      hint: 'write owner/package, owner/package:1 or owner/package:1:>=2',
    });
  }
  checkName({ owner, name });
  if (major === undefined) return { owner, name, minMinor: 0 };
  return { owner, name, major: parseNatural(major, 'major version'), ...parseMinorRange(minor ?? '0') };
}

/** Reads `2`, `>=2`, `<=2`, `=2` or `2-5`. */
export function parseMinorRange(text: string): Omit<VersionRange, 'major'> {
  const [, prefix, digits] = /^(>=|<=|=|\d+-|)(\d+)$/.exec(text) ?? [];
  if (prefix === undefined || digits === undefined) {
    throw new UserError(`${JSON.stringify(text)} is not a range of minor versions`, {
      hint: 'write 2, >=2, <=2, =2 or 2-5',
    });
  }
  const bound = parseNatural(digits, 'minor version');
  if (prefix === '' || prefix === '>=') return { minMinor: bound };
  if (prefix === '=') return { minMinor: bound, maxMinor: bound };
  return {
    minMinor: prefix === '<=' ? 0 : parseNatural(prefix.slice(0, -1), 'minor version'),
    maxMinor: bound,
  };
}

function parseNatural(text: string, role: string): number {
  if (/^\d+$/.test(text) && isVersionNumber(Number(text))) return Number(text);
  throw new UserError(`a ${role} must be a natural number, not ${JSON.stringify(text)}`);
}

/** The inverse of `parseSpec`. */
export function formatSpec({ owner, name, major, minMinor, maxMinor }: PackageSpec): string {
  if (major === undefined) return `${owner}/${name}`;
  const head = `${owner}/${name}:${major}`;
  if (maxMinor === undefined) return minMinor === 0 ? head : `${head}:>=${minMinor}`;
  if (minMinor === maxMinor) return `${head}:=${minMinor}`;
  return minMinor === 0 ? `${head}:<=${maxMinor}` : `${head}:${minMinor}-${maxMinor}`;
}

export function exactSpec({ owner, name, major, minor }: PackageVersion): PackageSpec {
  return { owner, name, major, minMinor: minor, maxMinor: minor };
}

export function inRange(
  range: VersionRange,
  { major, minor }: Pick<PackageVersion, 'major' | 'minor'>,
): boolean {
  return major === (range.major ?? major) && minor >= range.minMinor && minor <= (range.maxMinor ?? Infinity);
}

/** The one that Racket loads: the newest that will do, and the first of equals. */
export function bestMatch<Package extends PackageVersion>(
  packages: readonly Package[],
  spec: PackageSpec,
): Package | undefined {
  return packages
    .filter((pkg) => samePackage(pkg, spec) && inRange(spec, pkg))
    .sort((a, b) => comparePackages(b, a))[0];
}
