import type { Description } from '../content/describe.ts';

export const LOCK_FILE = 'pkgs.lock.json';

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
}

export interface Lock {
  /** Packages that come with Racket. They differ from release to release, so they are not pinned. */
  distribution: string[];
  packages: ReadonlyMap<string, LockedPackage>;
}

export function pinFor(pkg: LockedPackage, racketVersion: string): Pin {
  return pkg.racket[racketVersion] ?? pkg;
}

export function pinsOf(pkg: LockedPackage): Pin[] {
  return [pkg, ...Object.values(pkg.racket)];
}

/** Such as `1.2 (3f9a1c07)`. */
export function showPin({ version, commit, sha256 }: Pin): string {
  return `${version === undefined ? '' : `${version} `}(${(commit ?? sha256).slice(0, 8)})`;
}
