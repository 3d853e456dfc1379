import { locationOf, type Link, type Project } from '@plt/collection-graph';
import { formatLocation } from '@plt/user-error';
import { LIBRARY } from '../session/inputs.ts';
import { unitsFor } from '../session/select.ts';
import type { Session } from '../session/session.ts';
import { openFreshness } from '../steps/compile/compile.ts';
import type { Cause } from '../steps/compile/freshness.ts';

export interface Rebuild {
  project: string;
  /** Faults that will fail it. */
  errors: string[];
  modules: { file: string; reason: string }[];
}

/** What a build of these projects would compile, and why. It changes no output. */
export async function explainRebuild(session: Session, chosen: Project[]): Promise<Rebuild[]> {
  const freshness = await openFreshness(session, false);
  const projects = unitsFor(
    session.workspace,
    chosen.map(({ name }) => name),
  ).flatMap((unit) => unit.projects);
  const stale = freshness.check(projects.flatMap(({ modules }) => modules));
  const rebuilds = new Map(
    projects.map((project) => [
      project,
      { project: project.name, errors: project.errors.map(({ message }) => message), modules: [] } as Rebuild,
    ]),
  );
  for (const [file, cause] of stale) {
    const owner = session.workspace.ownerOf(file);
    if (owner)
      rebuilds
        .get(owner)
        ?.modules.push({ file, reason: describeCause(cause, freshness.inputs.toolchain, stale) });
  }
  return [...rebuilds.values()].filter(({ errors, modules }) => errors.length + modules.length > 0);
}

function describeCause(cause: Cause, toolchain: string, stale: ReadonlyMap<string, Cause>): string {
  switch (cause.kind) {
    case 'new':
      return 'it has not been compiled here';
    case 'source':
      return 'it has changed';
    case 'bytecode':
      return 'its bytecode is missing, or was replaced by another program';
    case 'checkout':
      return "its bytecode holds another checkout's path";
    case 'toolchain':
      return `the toolchain has changed from ${cause.was} to ${toolchain}`;
    case 'file':
      return `it reads ${cause.name}, which has changed`;
    case 'variable':
      return `it reads the environment variable ${cause.name}, which has changed`;
    case 'installed':
      return `it requires ${cause.name.replace(LIBRARY, '')}, which has changed or is gone`;
    case 'import':
      return stale.has(cause.name)
        ? `it requires ${cause.name}, if that one's bytecode changes`
        : `it requires ${cause.name}, which has changed`;
  }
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
