import { isUserFault } from '@plt/user-error';
import type { CatalogEntry, Listing } from '../fetch/catalogs.ts';
import { isOlder, isValidVersion } from '../info/versions.ts';
import { ANY_RACKET, type LockedPackage, type Pin } from './lock.ts';
import { recordedSource, type Supplier } from './supplier.ts';

/** A source that could not be pinned. */
export interface Failure {
  error: Error;
  /** Set if it is one of a catalog's exceptions. */
  racket?: string;
  /** Whether it is the package's source for the Racket in use. */
  isForHere: boolean;
}

/** What there is to lock of a package. An earlier pin stays where a new one failed. */
export interface Pinned {
  pkg: LockedPackage | undefined;
  failures: Failure[];
}

interface PinOptions {
  supplier: Supplier;
  earlier: LockedPackage | undefined;
  /** False only fills in what `earlier` could not get. */
  moves: boolean;
}

/** A catalog's exceptions for versions of Racket before this one are not locked. */
const OLDEST_RACKET = '8.0';

/** Pins a catalog's source for a package, and each of its exceptions. */
export async function pinEntry(
  name: string,
  entry: CatalogEntry,
  { supplier, earlier, moves }: PinOptions,
): Promise<Pinned> {
  const listings = listingsOf(entry);
  const { racketVersion } = supplier.catalogs;
  const here = listings.has(racketVersion) ? racketVersion : ANY_RACKET;
  const before = new Map<string, Pin>(
    earlier && Object.entries({ [ANY_RACKET]: earlier, ...earlier.racket }),
  );
  if (earlier?.unavailable.includes(ANY_RACKET)) before.delete(ANY_RACKET);
  const isKept = earlier !== undefined && !moves;
  const pins = new Map(isKept ? before : []);
  const unavailable: string[] = [];
  const failures: Failure[] = [];
  for (const [racket, listing] of listings) {
    if (isKept && !earlier.unavailable.includes(racket) && (racket !== here || before.has(here))) continue;
    try {
      const same = [...before.values()].find((pin) => isListed(pin, listing));
      pins.set(racket, same ?? (await supplier.pinListed(name, entry, listing)));
    } catch (error) {
      failures.push({
        error: sourceFault(error),
        racket: racket === ANY_RACKET ? undefined : racket,
        isForHere: racket === here,
      });
      const last = before.get(racket);
      if (last) pins.set(racket, last);
      else unavailable.push(racket);
    }
  }
  const { [ANY_RACKET]: main = [...pins.values()][0], ...racket } = Object.fromEntries(pins);
  return { pkg: main && { ...main, origin: 'catalog', racket, unavailable }, failures };
}

/** Pins a source that is written in `deps`. */
export async function pinSource(
  name: string,
  source: string,
  { supplier, earlier }: Omit<PinOptions, 'moves'>,
): Promise<Pinned> {
  try {
    const pin = await supplier.pinWritten(name, source);
    return { pkg: { ...pin, origin: 'deps', racket: {}, unavailable: [] }, failures: [] };
  } catch (error) {
    return { pkg: earlier, failures: [{ error: sourceFault(error), isForHere: true }] };
  }
}

function listingsOf(entry: CatalogEntry): Map<string, Listing> {
  const exceptions = [...entry.versions].filter(
    ([version, { source, checksum }]) =>
      (source !== entry.source || checksum !== entry.checksum) &&
      isValidVersion(version) &&
      !isOlder(version, OLDEST_RACKET),
  );
  return new Map([[ANY_RACKET, entry], ...exceptions]);
}

function isListed({ source, commit, checksum }: Pin, listing: Listing): boolean {
  return (
    listing.checksum !== undefined &&
    listing.checksum === (commit ?? checksum) &&
    source === recordedSource(listing.source)
  );
}

/** A fault of this program is thrown again. */
function sourceFault(error: unknown): Error {
  if (isUserFault(error)) return error;
  throw error;
}
