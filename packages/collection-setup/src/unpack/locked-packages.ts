import { rmSync } from 'node:fs';
import { LOCK_FILE, resolve, showChain, type Lock, type Supplier } from '@plt/catalog-client';
import type { Project } from '@plt/collection-graph';
import {
  type LockedExternal,
  lockedExternals,
  LockedView,
  Supplement,
  supplierFor,
  type Wanted,
  wantedPackages,
} from '@plt/package-supply';
import { join } from '@plt/system';
import { namesIn } from '@plt/workspace-files';
import { ownPackages, PACKAGES_FOLDER } from '@plt/workspace-session';
import type { Run } from '../run.ts';

/** Leaves on disk exactly the locked packages that are wanted, as far as the plan's projects need them. */
export async function supplyLockedPackages(run: Run, lock: Lock): Promise<void> {
  const { session, plan } = run;
  if (run.involved.length === 0 && !plan.fetch) return;
  const supplier = supplierFor(session, await session.toolchain());
  const faults: Error[] = [];
  const look = async (): Promise<LockedView> => {
    const own = ownPackages(session.workspace, session.env, { onFault: (error) => faults.push(error) });
    return new LockedView(lock, own, (await session.register()).installation);
  };
  let view = await look();
  for (const fault of faults) session.events.warn(fault.message);
  const { missing } = await resolve({ own: view.own, host: view.installed, previous: lock });
  for (const request of missing)
    session.events.warn(`${LOCK_FILE} lacks ${showChain(request)}; run \`plt pkg lock\``);
  const externals = plan.fetch ? lockedExternals(session, view, supplier) : [];
  const asked = session.workspace.projects.filter(({ name, locked }) => locked && plan.fetch?.includes(name));
  // There is nothing to fetch for a package that this Racket comes with.
  const fetch = (project: Project): Promise<undefined> | undefined =>
    externals.find(({ users }) => users.includes(project))?.fetch();
  await Promise.all(asked.map((project) => run.attempt(project.name, 'fetch', () => fetch(project))));

  const tried = new Set<string>();
  for (; ; view = await look()) {
    const wanted = wantedPackages(session.workspace, view);
    await refuseUnfit(run, view, wanted);
    const involved = new Set(run.involved);
    const pending = lockedExternals(session, view, supplier).filter(
      ({ packageName, name, unpacked, users }) =>
        wanted.packages.has(packageName) &&
        !unpacked &&
        !tried.has(name) &&
        users.some((each) => involved.has(each)),
    );
    for (const { name } of pending) tried.add(name);
    if (pending.length > 0) await unpackAll(run, pending);
    else if (run.failed.size > 0 || run.involved.length === 0) return;
    else if (faults.length > 0 || !removeUnwanted(run, wanted)) return complete(run, view, wanted, supplier);
    await session.reload();
  }
}

/** One that is there already is replaced only if all have arrived, so that a failure keeps the last good build. */
async function unpackAll(run: Run, externals: LockedExternal[]): Promise<void> {
  await Promise.all(externals.map(({ name, fetch }) => run.attempt(name, 'fetch', fetch)));
  const isWhole = externals.every(({ name }) => !run.failed.has(name));
  for (const { name, directory, users, unpack } of externals) {
    if (!isWhole && namesIn(join(run.session.root, directory)).length > 0) run.failed.add(name);
    if (!run.failed.has(name)) await run.attempt(name, 'unpack', unpack);
    if (run.failed.has(name)) for (const user of users) run.failed.add(user.name);
  }
}

/** The lock may have been made with another Racket, on another platform, or before a checkout overrode a part. */
async function refuseUnfit(run: Run, view: LockedView, wanted: Wanted): Promise<void> {
  const unfit = [
    ...view.unmetVersions().map(({ request, fault }) => ({ name: request.chain.at(-1) ?? '', fault })),
    ...view.conflicts(run.session.workspace).map(({ request, fault }) => ({ name: request.name, fault })),
  ];
  for (const { name, fault } of unfit.filter(
    (each) => view.isOwn(each.name) || wanted.packages.has(each.name),
  ))
    await fail(
      run,
      run.involved.filter((project) => project.package.name === name || project.name === name),
      fault,
    );
}

/** An unwanted package would still be visible to Racket, as it is not in a clean build. Says whether there was any. */
function removeUnwanted({ session }: Run, wanted: Wanted): boolean {
  const folder = join(session.root, PACKAGES_FOLDER);
  const unwanted = namesIn(folder).filter((name) => !wanted.packages.has(name));
  for (const name of unwanted) rmSync(join(folder, name), { recursive: true, force: true });
  return unwanted.length > 0;
}

async function complete(run: Run, view: LockedView, wanted: Wanted, supplier: Supplier): Promise<void> {
  const { session } = run;
  const supplement = new Supplement(session, (await session.register()).installation, view, supplier);
  const changed = await supplement.update(wanted).catch((error: unknown) => fail(run, run.involved, error));
  if (changed) await session.reload();
}

/** One of the projects tells of the fault: the workspace's own, if there is one. */
async function fail(run: Run, projects: Project[], error: unknown): Promise<void> {
  const first = projects.find(({ locked }) => !locked) ?? projects[0];
  if (first && !run.failed.has(first.name))
    await run.attempt(first.name, 'fetch', () => Promise.reject(error));
  for (const { name } of projects) run.failed.add(name);
}
