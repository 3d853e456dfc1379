import { describeError, UserError } from '@plt/user-error';
import { isForPlatform, RACKET } from '../info/declarations.ts';
import { withoutSecrets } from '../source.ts';
import { pinFor, pinsOf, type Lock, type LockedPackage, type Overrides } from './lock.ts';
import { pinEntry, pinSource, type Failure, type Pinned } from './pin-entry.ts';
import {
  faultOf,
  overridden,
  ownRequests,
  reachableRequests,
  requestsOf,
  type OwnPackage,
  type Request,
  type Unmet,
} from './requests.ts';
import type { Supplier } from './supplier.ts';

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
  /** Default: those of the previous lock. */
  overrides?: Overrides;
  /** Whether a locked package may move. */
  moves?: (name: string) => boolean;
  /** Without one, nothing new is locked. */
  supplier?: Supplier;
}

export interface Resolution {
  lock: Lock;
  /** What no catalog has, or without a supplier what is not locked, and is needed. */
  missing: Request[];
  /** The same, where it is not needed on this platform and this version of Racket. */
  skipped: Request[];
  /** The sources that could not be had, and are needed. */
  failed: Unmet[];
  /** The same, where they are not needed here. */
  failedElsewhere: Unmet[];
}

type Answer = Pinned | 'distribution';

const NONE: Answer = { pkg: undefined, failures: [] };
const keep = (pkg: LockedPackage | undefined): Answer => ({ pkg, failures: [] });

/** Finds every package that the workspace's own lead to, on any platform and for any version of Racket. */
export async function resolve(options: ResolveOptions): Promise<Resolution> {
  const { overrides = options.previous?.overrides } = options;
  const answers = await answerAll({ ...options, overrides });
  const pinned = answers.flatMap(([request, each]) => (each === 'distribution' ? [] : { request, ...each }));
  const lock: Lock = {
    distribution: answers.flatMap(([{ name }, each]) => (each === 'distribution' ? name : [])),
    packages: new Map(pinned.flatMap(({ request, pkg }) => (pkg ? [[request.name, pkg]] : []))),
    ...(overrides?.size ? { overrides } : {}),
  };
  const active = activeRequests(lock, options.own, options.host);
  const resolution: Resolution = { lock, missing: [], skipped: [], failed: [], failedElsewhere: [] };
  for (const { request, pkg, failures } of pinned) {
    if (isOwn(options, request.name)) continue;
    const needed = active.find(({ name }) => name === request.name);
    for (const failure of failures)
      resolution[needed && failure.isForHere ? 'failed' : 'failedElsewhere'].push(
        unmet(needed ?? request, failure),
      );
    if (failures.some(({ isForHere }) => isForHere)) continue;
    if (needed && !(pkg && pinFor(pkg, options.host.version))) resolution.missing.push(needed);
    else if (!pkg) resolution.skipped.push(request);
  }
  return resolution;
}

function unmet(request: Request, { error, racket }: Failure): Unmet {
  const cause = racket === undefined ? error : new UserError(`for Racket ${racket}, ${describeError(error)}`);
  return { request, fault: faultOf(request.name, request, cause) };
}

/** Answers the first request for each package, breadth first. */
async function answerAll(options: ResolveOptions): Promise<[Request, Answer][]> {
  const answers = new Map<string, [Request, Answer]>();
  let level = ownRequests(options.own);
  while (level.length > 0) {
    const fresh = new Map<string, Request>();
    // Of two requests at one depth, the one that says where the package is wins.
    for (const request of overridden(level, options.overrides).toSorted(
      (a, b) => Number(!a.source) - Number(!b.source),
    )) {
      const { name } = request;
      if (name !== RACKET && !answers.has(name) && !fresh.has(name)) fresh.set(name, request);
    }
    const requests = [...fresh.values()];
    const outcomes = await Promise.allSettled(requests.map((request) => answer(request, options)));
    level = requests.flatMap((request, index) => {
      const outcome = outcomes[index];
      if (outcome?.status !== 'fulfilled') throw faultOf(request.name, request, outcome?.reason);
      answers.set(request.name, [request, outcome.value]);
      const pkg = outcome.value === 'distribution' ? undefined : outcome.value.pkg;
      return pkg ? pinsOf(pkg).flatMap((pin) => requestsOf(pin, request)) : [];
    });
  }
  return [...answers.values()];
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
    lock.overrides,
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
  if (isOwn(options, name)) return moves ? NONE : wasInDistribution ? 'distribution' : keep(locked);
  if (source !== undefined) {
    const earlier =
      locked?.origin === 'deps' && locked.source === withoutSecrets(source) ? locked : undefined;
    return supplier && (moves || !earlier) ? pinSource(name, source, { supplier, earlier }) : keep(earlier);
  }
  const earlier = locked?.origin === 'catalog' ? locked : undefined;
  if (earlier && !moves && (!supplier || pinFor(earlier, host.version))) return keep(earlier);
  if ((wasInDistribution && !moves) || host.has(name) === 'distribution') return 'distribution';
  if (!supplier) return NONE;
  const entry = await supplier.catalogs.lookUp(name);
  if (entry)
    return entry.inDistribution ? 'distribution' : pinEntry(name, entry, { supplier, earlier, moves });
  if (wasInDistribution || (!earlier && host.has(name))) return 'distribution';
  return moves ? NONE : keep(earlier);
}
