import { join } from 'node:path';
import { writeAtomically } from '@plt/atomic-file';
import {
  faultOf,
  formatLock,
  formatPackage,
  LOCK_FILE,
  resolve,
  showChain,
  showPin,
  writeLock,
  type Lock,
  type Resolution,
} from '@plt/catalog-client';
import { statIfPresent } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';
import { InstalledPackages } from '../outside/catalog/installed.ts';
import { LockedView } from '../outside/catalog/locked-view.ts';
import { supplierFor } from '../outside/catalog/supplier.ts';
import { ownPackages } from '../session/catalog-packages.ts';
import type { Session } from '../session/session.ts';

export interface RelockOptions {
  /** The packages that may move, with those that they imply. An empty list stands for all. */
  update?: string[];
  /** New texts for info files. They are written only if the lock can be. */
  edits?: ReadonlyMap<string, string>;
}

export interface Relocked {
  lock: Lock;
  written: boolean;
  /** A line for each package that came, went or moved. */
  changes: string[];
  warnings: string[];
}

const RUN_LOCK = 'run `plt pkg lock`';

/** Writes the lock for what the workspace declares. On any fault, nothing is written. */
export function relock(session: Session, { update, edits }: RelockOptions = {}): Promise<Relocked> {
  return session.exclusively({ notice: console.error }, async () => {
    const { installation } = await session.register();
    const previous = session.catalog.lock;
    const own = ownPackages(session.workspace, session.env, { edits });
    const supplier = supplierFor(session, installation.toolchain);
    const moves = update && movesFor(update, previous);
    const resolution = await resolve({
      own,
      host: new InstalledPackages(installation),
      previous,
      supplier,
      moves,
    });
    const { lock, missing, passedOver } = resolution;
    const unknown = missing.length > 0 ? await supplier.catalogs.notFound() : undefined;
    refuse(missing.map((request) => faultOf(request.name, request, unknown)));
    checkFit(session, new LockedView(lock, own, installation));
    for (const [file, text] of edits ?? []) {
      const path = join(session.root, file);
      writeAtomically(path, text, statIfPresent(path)?.mode);
    }
    return {
      lock,
      written: writeLock(session.root, lock),
      changes: changesBetween(previous, lock),
      warnings: passedOver.map(
        (request) => `no catalog has ${showChain(request)}, which only another platform or Racket needs`,
      ),
    };
  });
}

/** Throws unless the lock is what `relock` would leave. It uses no network. */
export async function checkLock(session: Session): Promise<Lock> {
  const previous = requireLock(session);
  const { installation } = await session.register();
  const own = ownPackages(session.workspace, session.env);
  const resolution = await resolve({ own, host: new InstalledPackages(installation), previous });
  const details = differences(previous, resolution);
  if (details.length > 0)
    throw new UserError([`${LOCK_FILE} is out of date`, ...details].join('\n  '), { hint: RUN_LOCK });
  checkFit(session, new LockedView(previous, own, installation));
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

function differences(previous: Lock, { lock, missing }: Resolution): string[] {
  const changes = formatLock(lock) === formatLock(previous) ? [] : changesBetween(previous, lock);
  return [...missing.map((request) => `not locked: ${showChain(request)}`), ...changes];
}

function checkFit({ workspace }: Session, view: LockedView): void {
  refuse([...view.unmetVersions(), ...view.conflicts(workspace)].map(({ fault }) => fault));
}

function refuse(faults: UserError[]): void {
  if (faults.length > 0) throw new UserError(faults.map(({ message }) => message).join('\n'));
}

function movesFor(names: string[], lock: Lock | undefined): (name: string) => boolean {
  const unknown = names.find((name) => !lock?.packages.has(name) && !lock?.distribution.includes(name));
  if (unknown !== undefined)
    throw new UserError(`${LOCK_FILE} has no package \`${unknown}\``, { hint: '`plt pkg tree` lists them' });
  const moving = new Set(names);
  for (const name of moving)
    for (const implied of lock?.packages.get(name)?.implies ?? []) moving.add(implied);
  return (name) => names.length === 0 || moving.has(name);
}

function changesBetween(before: Lock | undefined, after: Lock): string[] {
  const stateIn = (lock: Lock | undefined, name: string): { text: string; shown: string } | undefined => {
    const pkg = lock?.packages.get(name);
    if (pkg) return { text: formatPackage(pkg), shown: showPin(pkg) };
    return lock?.distribution.includes(name) ? { text: '', shown: '(comes with Racket)' } : undefined;
  };
  const names = [before, after].flatMap((lock) =>
    lock ? [...lock.packages.keys(), ...lock.distribution] : [],
  );
  return [...new Set(names)].sort().flatMap((name) => {
    const [was, is] = [stateIn(before, name), stateIn(after, name)];
    if (!was || !is) return `${is ? '+' : '-'} ${name} ${(is ?? was)?.shown}`;
    if (was.text === is.text) return [];
    return `~ ${name} ${was.shown === is.shown ? `${is.shown}, with other sources` : `${was.shown} → ${is.shown}`}`;
  });
}
