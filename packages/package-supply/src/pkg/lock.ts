import { writeUserFile } from '@plt/atomic-file';
import {
  faultOf,
  LOCK_FILE,
  LOCK_VERSION,
  resolve,
  showChain,
  writeLock,
  type Lock,
  type Overrides,
  type Resolution,
  type Supplier,
  type Unmet,
} from '@plt/catalog-client';
import type { Installation } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { type DeclaringPackage, listNames, ownPackages, type Session } from '@plt/workspace-session';
import { InstalledPackages } from '../outside/catalog/installed.ts';
import { LockedView, type Conflict } from '../outside/catalog/locked-view.ts';
import { supplierFor } from '../outside/catalog/supplier.ts';
import { changesBetween } from './changes.ts';
import { overridesHint, overridesOf, unusedOverrides } from './overrides.ts';
import { declaringPackages, refuse, refuseUnmet } from './refuse.ts';

export interface RelockOptions {
  /** The packages that may move, with those that they imply. An empty list stands for all. */
  update?: string[];
  /** New contents for info files. They are written only if the lock can be. */
  edits?: ReadonlyMap<string, Uint8Array>;
  /** Writes nothing. */
  dryRun?: boolean;
}

export interface Relocked {
  lock: Lock;
  written: boolean;
  /** A line for each package that came, went or moved. */
  changes: string[];
  warnings: string[];
}

interface Resolving {
  installation: Installation;
  own: DeclaringPackage[];
  host: InstalledPackages;
  previous: Lock | undefined;
  supplier: Supplier;
  overrides: Overrides;
}

const RUN_LOCK = 'run `plt pkg lock`';

/** Writes the lock for what the workspace declares. On any fault, nothing is written. */
export function relock(session: Session, { update, edits, dryRun }: RelockOptions = {}): Promise<Relocked> {
  return session.exclusively(async () => {
    const resolving = await prepare(session, edits);
    const { own, previous, supplier, installation } = resolving;
    const moves = update ? movesFor(update, previous) : () => false;
    const resolution = await resolve({ ...resolving, moves });
    const { lock } = resolution;
    const lacking = await unobtained(resolving, resolution);
    refuseUnmet(own, lacking, overridesHint(lacking, resolving.overrides));
    const view = new LockedView(lock, own, installation);
    const conflicts: Unmet[] = [];
    for (const conflict of view.conflicts(session.workspace))
      conflicts.push(await withCure(session, resolving, moves, conflict));
    refuseUnmet(own, [...view.unmetVersions(), ...conflicts]);

    const changes = changesBetween(previous, lock, { withDistribution: dryRun === true });
    const warnings = [...unneeded(resolution), ...unusedOverrides(lock, own), ...supplier.warnings];
    if (dryRun) return { lock, written: false, changes, warnings };
    for (const [file, bytes] of edits ?? []) writeUserFile(join(session.root, file), bytes);
    // A lock of an older format is left as it is until a package changes.
    const isLeft =
      previous !== undefined &&
      (previous.version ?? 0) < LOCK_VERSION &&
      changesBetween(previous, lock).length === 0;
    return { lock, written: !isLeft && writeLock(session.root, lock, own), changes, warnings };
  });
}

/** The locked packages that an update would move. One that cannot be asked about is only a warning. */
export async function outdatedPackages(
  session: Session,
  names: string[],
): Promise<Pick<Relocked, 'changes' | 'warnings'>> {
  const previous = requireLock(session);
  const resolving = await prepare(session);
  const resolution = await resolve({ ...resolving, moves: movesFor(names, previous) });
  const faults = await unobtained(resolving, resolution);
  return {
    changes: changesBetween(previous, resolution.lock).flatMap((line) =>
      line.startsWith('~ ') ? line.slice(2) : [],
    ),
    warnings: [...faults.map(({ fault }) => fault.reason), ...unneeded(resolution)],
  };
}

/** Throws if `relock` would add, drop or move a package. It uses no network. */
export async function checkLock(session: Session): Promise<Lock> {
  const previous = requireLock(session);
  const { own, host, installation, overrides } = await prepare(session);
  const { lock, missing } = await resolve({ own, host, previous, overrides });
  const details = [
    ...missing.map((request) => `not locked: ${showChain(request)}`),
    ...changesBetween(previous, lock),
  ];
  if (details.length > 0)
    throw new UserError([`${LOCK_FILE} is out of date`, ...details].join('\n  '), { hint: RUN_LOCK });
  const view = new LockedView(previous, own, installation);
  refuse([...view.unmetVersions(), ...view.conflicts(session.workspace)].map(({ fault }) => fault));
  return previous;
}

export function requireLock({ catalog }: Session): Lock {
  if (!catalog.lock) throw new UserError(`there is no ${LOCK_FILE}`, { hint: RUN_LOCK });
  return catalog.lock;
}

export async function viewOfLock(session: Session): Promise<LockedView> {
  const own = ownPackages(session.workspace, session.env);
  return new LockedView(requireLock(session), own, (await session.register()).installation);
}

async function prepare(session: Session, edits?: RelockOptions['edits']): Promise<Resolving> {
  const { installation } = await session.register();
  return {
    installation,
    own: declaringPackages(session, edits),
    host: new InstalledPackages(installation),
    previous: session.catalog.lock,
    supplier: supplierFor(session, installation.toolchain),
    overrides: overridesOf(session),
  };
}

async function unobtained({ supplier }: Resolving, { missing, failed }: Resolution): Promise<Unmet[]> {
  const unknown = missing.length > 0 ? await supplier.catalogs.notFound() : undefined;
  return [
    ...missing.map((request) => ({ request, fault: faultOf(request.name, request, unknown) })),
    ...failed,
  ];
}

function unneeded({ skipped, failedElsewhere }: Resolution): string[] {
  return [
    ...skipped.map(
      (request) => `no catalog has ${showChain(request)}, which only another platform or Racket needs`,
    ),
    ...failedElsewhere.map(
      ({ fault }) => `${fault.reason}\n  only another platform or Racket needs that source`,
    ),
  ];
}

/** A package that has been split since it was locked still has the modules of its new part. An update mends that. */
async function withCure(
  session: Session,
  resolving: Resolving,
  moves: (name: string) => boolean,
  conflict: Conflict,
): Promise<Unmet> {
  const { previous, own, installation } = resolving;
  const { request, rival, reason } = conflict;
  const pair = [request.name, rival];
  for (const name of pair.filter((each) => previous?.packages.has(each) && !moves(each))) {
    const alsoMoves = movesFor([name], previous);
    const { lock, failed, missing } = await resolve({
      ...resolving,
      moves: (each) => moves(each) || alsoMoves(each),
    });
    const left = new LockedView(lock, own, installation).conflicts(session.workspace);
    if (
      failed.length + missing.length > 0 ||
      left.some((each) => pair.includes(each.rival) && pair.includes(each.request.name))
    )
      continue;
    const hint = `the newest \`${name}\` no longer has that module; run \`plt pkg update ${name}\` first`;
    return { request, fault: faultOf(request.name, request, new UserError(reason), hint) };
  }
  return conflict;
}

function movesFor(names: string[], lock: Lock | undefined): (name: string) => boolean {
  const unknown = names.find((name) => !lock?.packages.has(name) && !lock?.distribution.includes(name));
  if (unknown !== undefined)
    throw new UserError(`${LOCK_FILE} has no package \`${unknown}\``, {
      hint: lock?.packages.size
        ? `it has ${listNames(lock.packages.keys(), unknown)}`
        : 'it locks no package; `plt pkg add` adds one',
    });
  const moving = new Set(names);
  for (const name of moving)
    for (const implied of lock?.packages.get(name)?.implies ?? []) moving.add(implied);
  return (name) => names.length === 0 || moving.has(name);
}
