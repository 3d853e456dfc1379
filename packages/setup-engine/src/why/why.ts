import { components, isCertain, type Link, locationOf, type Project } from '@plt/collection-graph';
import {
  explainCompiling,
  type Freshness,
  hasInstaller,
  ModuleCache,
  openFreshness,
  Run,
  stampFrom,
  unpackStep,
} from '@plt/collection-setup';
import { failureMessages } from '@plt/event-stream';
import { externalsOf } from '@plt/package-supply';
import { formatLocation, UserError } from '@plt/user-error';
import { isReadOnly, type Session, unitsFor } from '@plt/workspace-session';

export interface Rebuild {
  project: string;
  /** Faults that will fail it. */
  errors: string[];
  modules: { file: string; reason: string }[];
  /** The modules that would come from the store. */
  reused: string[];
}

/** What a build of these projects would compile, and why. It changes no output. */
export async function explainRebuild(session: Session, chosen: Project[]): Promise<Rebuild[]> {
  const names = chosen.map(({ name }) => name);
  await unpackFor(session, names);
  const { workspace } = session;
  const units = unitsFor(workspace, names);
  const projects = units.flatMap((unit) => unit.projects);
  const freshness = await openFreshness(session, false);
  const stale = [
    ...(await foresee(
      session,
      freshness,
      projects.flatMap(({ modules }) => modules),
    )),
  ];
  return projects
    .map((project) => {
      const own = stale.filter(([file]) => workspace.ownerOf(file) === project);
      return {
        project: project.name,
        errors: project.errors.map(({ message }) => message),
        modules: own.flatMap(([file, reason]) => (reason === undefined ? [] : { file, reason })),
        reused: own.flatMap(([file, reason]) => (reason === undefined ? file : [])),
      };
    })
    .filter((each) => each.errors.length + each.modules.length + each.reused.length > 0);
}

/** What the store has for a module depends on the packages that it requires, so they are unpacked as a build would. */
export async function unpackFor(session: Session, projects: string[]): Promise<void> {
  const isNeeded =
    session.catalog.lock !== undefined || externalsOf(session).some(({ unpacked }) => !unpacked);
  if (!isNeeded || isReadOnly(session.root)) return;
  const run = new Run(session, { compile: projects }, {});
  await session.exclusively(() => unpackStep(run));
  const faults = failureMessages(run.results);
  if (faults.length > 0) throw new UserError(faults.join('\n'));
}

/**
 * The modules that are not current, each with the reason why it would be compiled, or with none if the store has it.
 * `freshness` takes those of the store as current.
 */
export async function foresee(
  session: Session,
  freshness: Freshness,
  modules: string[],
): Promise<Map<string, string | undefined>> {
  const stale = freshness.check(modules);
  const cache = new ModuleCache(freshness, session.store);
  const reasons = new Map<string, string | undefined>();
  const needs = (file: string): string[] => {
    const links = session.workspace.modules.get(file)?.links ?? [];
    const likely = links.filter((link) => isCertain(link) || link.to?.endsWith('.scrbl'));
    return [...freshness.recordedImports(file), ...likely.flatMap(({ to }) => to ?? [])];
  };
  const settle = async (file: string): Promise<void> => {
    if (reasons.has(file) || freshness.stamps.has(file)) return;
    const cause = freshness.causeOf(file);
    if (!cause) return freshness.accept(file);
    reasons.set(file, undefined);
    const found = await cache.find(file, settle);
    if (found) freshness.stamps.set(file, stampFrom(found.result, freshness));
    else {
      const reason = await explainCompiling(file, cause, freshness, cache);
      reasons.set(file, cause.kind === 'new' ? `${reason}${unlessGenerated(session, file)}` : reason);
    }
  };
  cache.prefetch([...stale.keys()]);
  for (const file of components(stale.keys(), needs).flat()) await settle(file);
  return reasons;
}

/** A fresh clone lacks the files that a pre-installer writes, and `why` runs none. */
function unlessGenerated({ workspace }: Session, file: string): string {
  const first = unitsFor(workspace, [workspace.ownerOf(file)?.name ?? ''])
    .flatMap(({ projects }) => projects)
    .find((project) => hasInstaller(project, 'pre-install-collection'));
  return first ? `; but the pre-installer of ${first.name} comes first, and may change that` : '';
}

/**
 * A shortest chain of requires from a module of `from` to a module of `to`, a line for each.
 * Undefined if there is none.
 */
export function explainDependency(
  { workspace }: Session,
  from: Project[],
  to: Project[],
): string[] | undefined {
  const describe = (link: Link): string =>
    `${formatLocation(locationOf(workspace.tree, link))} ${link.role === 'include' ? 'includes' : 'requires'} ${link.to}`;
  const start = from.flatMap(({ files }) => files).filter((file) => workspace.modules.has(file));
  const chains = new Map<string, Link[]>(start.map((file) => [file, []]));
  for (const [file, chain] of chains) {
    for (const link of workspace.modules.get(file)?.links ?? []) {
      if (link.to === undefined || chains.has(link.to)) continue;
      const owner = workspace.ownerOf(link.to);
      if (owner && to.includes(owner)) return [...chain, link].map(describe);
      chains.set(link.to, [...chain, link]);
    }
  }
  // No module leads there, but the collections may still be joined, each edge by a module of its own.
  const routes = new Map<Project, string[]>(from.map((project) => [project, []]));
  for (const [project, route] of routes) {
    for (const next of project.dependencies.flatMap((name) => workspace.project(name) ?? [])) {
      if (routes.has(next)) continue;
      const link = project.files
        .flatMap((file) => workspace.modules.get(file)?.links ?? [])
        .find((each) => each.to !== undefined && workspace.ownerOf(each.to) === next);
      routes.set(next, [
        ...route,
        link ? describe(link) : `${project.name} declares that it depends on ${next.name}`,
      ]);
      if (to.includes(next)) return routes.get(next);
    }
  }
  return undefined;
}
