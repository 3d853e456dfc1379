import { modulesOf, type Description } from '../content/describe.ts';

export const LOCK_FILE = 'pkgs.lock.json';
export const LOCK_VERSION = 2;
/** Only a lock with overrides has this format, so that a release which would pass over them refuses it. */
export const OVERRIDES_VERSION = 3;

/** By package name: the source that takes the place of any other, or false to drop the package. */
export type Overrides = ReadonlyMap<string, string | false>;

/** Stands for every version of Racket that has no exception, as in a catalog. */
export const ANY_RACKET = 'default';

/** One exact state of a package, and all that must be known of it without having it. */
export interface Pin extends Description {
  /** A URL, or a path from the origin. Absent where it would give away a secret or a folder of one machine. */
  source?: string;
  commit?: string;
  /** The SHA-1 of an archive, as Racket knows it. */
  checksum?: string;
  /** Its `contentHash`. */
  sha256: string;
}

export interface LockedPackage extends Pin {
  /** Whether a catalog said where it is, or a package's `deps`. */
  origin: 'catalog' | 'deps';
  /** What takes its place for certain versions of Racket. */
  racket: Record<string, Pin>;
  /**
   * The versions of Racket whose source could not be had, or `ANY_RACKET`. In that case the main pin only repeats
   * one of `racket`.
   */
  unavailable: string[];
}

export interface Lock {
  /** The format of the file that it was read from. */
  version?: number;
  /** Packages that come with Racket. They differ from release to release, so they are not pinned. */
  distribution: string[];
  packages: ReadonlyMap<string, LockedPackage>;
  /** Those that it was resolved with. A build follows these, and not the settings. */
  overrides?: Overrides;
}

/** Undefined if the source for that version could not be had. Another pin would not be what `raco pkg` installs. */
export function pinFor(pkg: LockedPackage, racketVersion: string): Pin | undefined {
  const isLacking = pkg.unavailable.some((each) => each === racketVersion || each === ANY_RACKET);
  return pkg.racket[racketVersion] ?? (isLacking ? undefined : pkg);
}

/**
 * The pin that says where the package's collections are. For a Racket that has a package's modules built in, a
 * catalog lists an empty archive, which says nothing of that.
 */
export function layoutOf(pkg: LockedPackage): Pin {
  return pinsOf(pkg).find((pin) => modulesOf(pin).length > 0) ?? pkg;
}

export function pinsOf(pkg: LockedPackage): Pin[] {
  return [pkg, ...Object.values(pkg.racket)];
}

/** Such as `1.2 (3f9a1c07)`. */
export function showPin({ version, commit, sha256 }: Pin): string {
  return `${version === undefined ? '' : `${version} `}(${(commit ?? sha256).slice(0, 8)})`;
}
