import { UserError } from '@plt/user-error';
import type { CatalogEntry, Listing } from '../fetch/catalogs.ts';
import { isForPlatform, RACKET } from '../info/declarations.ts';
import { isOlder, isValidVersion } from '../info/versions.ts';
import { withoutSecrets } from '../source.ts';
import { pinFor, pinsOf, type Lock, type LockedPackage, type Pin } from './lock.ts';
import {
  faultOf,
  ownRequests,
  reachableRequests,
  requestsOf,
  type OwnPackage,
  type Request,
} from './requests.ts';
import { recordedSource, type Supplier } from './supplier.ts';

/** The Racket that is in use. */
export interface Host {
  version: string;
  /** `(system-type)` and `(system-library-subpath #f)`. */
  platform: string[];
  /** Whether it has the package, and if so whether as part of Racket's distribution for certain. */
  has(name: string): 'distribution' | 'installed' | undefined;
}

export interface ResolveOptions {
  own: OwnPackage[];
  host: Host;
  previous: Lock | undefined;
  /** Whether a locked package may move. */
  moves?: (name: string) => boolean;
  /** Without one, nothing new is locked. */
  supplier?: Supplier;
}

export interface Resolution {
  lock: Lock;
  /** What could not be found, but is not needed on this platform and this version of Racket. */
  passedOver: Request[];
  /** What could not be found, and is needed. */
  missing: Request[];
}

type Answer = LockedPackage | 'distribution' | 'none';

/** A catalog's exceptions for versions of Racket before this one are not locked. */
const OLDEST_RACKET = '8.0';

/** Finds every package that the workspace's own lead to, on any platform and for any version of Racket. */
export async function resolve(options: ResolveOptions): Promise<Resolution> {
  const answers = new Map<string, Answer>();
  const unanswered: Request[] = [];
  let level = ownRequests(options.own);
  while (level.length > 0) {
    const fresh = new Map<string, Request>();
    // Of two requests at one depth, the one that says where the package is wins.
    for (const request of level.toSorted((a, b) => Number(!a.source) - Number(!b.source))) {
      const { name } = request;
      if (name !== RACKET && !answers.has(name) && !fresh.has(name)) fresh.set(name, request);
    }
    const requests = [...fresh.values()];
    const outcomes = await Promise.allSettled(requests.map((request) => answer(request, options)));
    level = requests.flatMap((request, index) => {
      const outcome = outcomes[index];
      if (outcome?.status !== 'fulfilled') throw faultOf(request.name, request, outcome?.reason);
      answers.set(request.name, outcome.value);
      if (outcome.value === 'none' && !isOwn(options, request.name)) unanswered.push(request);
      return typeof outcome.value === 'string'
        ? []
        : pinsOf(outcome.value).flatMap((pin) => requestsOf(pin, request));
    });
  }
  const lock: Lock = {
    distribution: [...answers].flatMap(([name, each]) => (each === 'distribution' ? name : [])),
    packages: new Map(
      [...answers].flatMap(([name, each]) => (typeof each === 'string' ? [] : [[name, each]])),
    ),
  };
  const active = activeRequests(lock, options.own, options.host);
  const needed = (request: Request): Request | undefined => active.find(({ name }) => name === request.name);
  return {
    lock,
    missing: unanswered.flatMap((request) => needed(request) ?? []),
    passedOver: unanswered.filter((request) => !needed(request)),
  };
}

/** The requests that count on this platform and for this version of Racket. */
export function activeRequests(
  lock: Lock,
  own: OwnPackage[],
  host: Pick<Host, 'version' | 'platform'>,
): Request[] {
  return reachableRequests(
    ownRequests(own),
    (name) => {
      const pkg = isOwn({ own }, name) ? undefined : lock.packages.get(name);
      return pkg && pinFor(pkg, host.version);
    },
    (request) => isForPlatform(request, host.platform),
  );
}

const isOwn = ({ own }: Pick<ResolveOptions, 'own'>, name: string): boolean =>
  own.some((pkg) => pkg.name === name);

async function answer({ name, source }: Request, options: ResolveOptions): Promise<Answer> {
  const { host, previous, supplier } = options;
  const moves = options.moves?.(name) === true;
  const locked = previous?.packages.get(name);
  const wasInDistribution = previous?.distribution.includes(name) === true;
  // The pin of a package that a checkout overrides is kept for when the checkout goes.
  if (isOwn(options, name)) return moves ? 'none' : (locked ?? (wasInDistribution ? 'distribution' : 'none'));
  if (source !== undefined) {
    if (!moves && locked?.origin === 'deps' && locked.source === withoutSecrets(source)) return locked;
    return supplier ? { ...(await supplier.pinWritten(name, source)), origin: 'deps', racket: {} } : 'none';
  }
  const listed = locked?.origin === 'catalog' ? locked : undefined;
  if (listed && !moves) return listed;
  if ((wasInDistribution && !moves) || host.has(name) === 'distribution') return 'distribution';
  if (!supplier) return 'none';
  const entry = await supplier.catalogs.lookUp(name);
  if (entry) return entry.inDistribution ? 'distribution' : pinEntry(name, entry, listed, supplier);
  return wasInDistribution || (!listed && host.has(name)) ? 'distribution' : 'none';
}

async function pinEntry(
  name: string,
  entry: CatalogEntry,
  earlier: LockedPackage | undefined,
  supplier: Supplier,
): Promise<LockedPackage> {
  const pin = async (listing: Listing): Promise<Pin> =>
    (earlier ? pinsOf(earlier) : []).find(
      ({ source, commit, checksum }) =>
        listing.checksum !== undefined &&
        listing.checksum === (commit ?? checksum) &&
        source === recordedSource(listing.source),
    ) ?? supplier.pinListed(name, entry, listing);
  const main = await pin(entry);
  const racket: Record<string, Pin> = {};
  for (const [version, listing] of entry.versions) {
    const isSame = listing.source === entry.source && listing.checksum === entry.checksum;
    if (isSame || !isValidVersion(version) || isOlder(version, OLDEST_RACKET)) continue;
    racket[version] = await pin(listing).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(`for Racket ${version}, ${error.message}`);
    });
  }
  return { ...main, origin: 'catalog', racket };
}
