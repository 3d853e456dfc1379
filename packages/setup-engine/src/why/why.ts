import { components, isCertain, locationOf, type Link, type Project } from '@plt/collection-graph';
import { formatLocation } from '@plt/user-error';
import { LIBRARY } from '../session/inputs.ts';
import { describeInput } from '../session/observed.ts';
import { unitsFor } from '../session/select.ts';
import type { Session } from '../session/session.ts';
import { openFreshness } from '../steps/compile/compile.ts';
import type { Cause, Freshness } from '../steps/compile/freshness.ts';
import { IMPORT, Reuse } from '../steps/compile/reuse.ts';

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
  const freshness = await openFreshness(session, false);
  const projects = unitsFor(
    session.workspace,
    chosen.map(({ name }) => name),
  ).flatMap((unit) => unit.projects);
  const stale = freshness.check(projects.flatMap(({ modules }) => modules));
  const rebuilds = new Map(
    projects.map((project) => [
      project,
      {
        project: project.name,
        errors: project.errors.map(({ message }) => message),
        modules: [],
        reused: [],
      } as Rebuild,
    ]),
  );
  const reuse = new Reuse(freshness, session.store);
  reuse.prefetch([...stale.keys()]);
  const needs = (file: string): string[] => {
    const links = session.workspace.modules.get(file)?.links.filter(isCertain) ?? [];
    return [...freshness.recordedImports(file), ...links.flatMap(({ to }) => to ?? [])];
  };
  for (const file of components(stale.keys(), needs).flat()) {
    const cause = freshness.stamps.has(file) ? undefined : freshness.causeOf(file);
    if (!cause) {
      freshness.accept(file);
      continue;
    }
    const { found, differs } = await reuse.find(file);
    if (found) freshness.stamps.set(file, { hash: found.result.stamp, time: 0 });
    const owner = session.workspace.ownerOf(file);
    const rebuild = owner && rebuilds.get(owner);
    const reason = `${describeCause(cause, freshness)}; ${describeMiss(differs, freshness)}`;
    if (found) rebuild?.reused.push(file);
    else rebuild?.modules.push({ file, reason });
  }
  return [...rebuilds.values()].filter(
    (each) => each.errors.length + each.modules.length + each.reused.length > 0,
  );
}

function describeCause(cause: Cause, { inputs, stamps }: Freshness): string {
  switch (cause.kind) {
    case 'new':
      return 'it has not been compiled here';
    case 'source':
      return 'it has changed';
    case 'place':
      return 'its collection or its package has another name';
    case 'bytecode':
      return 'its bytecode is missing, or was replaced by another program';
    case 'toolchain':
      return `the toolchain has changed from ${cause.was} to ${inputs.toolchain}`;
    case 'input':
      return cause.name.startsWith('checkout:')
        ? 'its bytecode serves only the checkout that made it'
        : `it reads ${describeInput(cause.name)}, which has changed`;
    case 'installed':
      return `it requires ${cause.name.replace(LIBRARY, '')}, which has changed or is gone`;
    case 'import':
      return stamps.has(cause.name)
        ? `it requires ${cause.name}, which has changed`
        : `it requires ${cause.name}, if that one's bytecode changes`;
  }
}

function describeMiss(differs: string | undefined, { inputs, stamps }: Freshness): string {
  if (differs === undefined) return 'the store has nothing for this source and toolchain';
  if (!differs.startsWith(IMPORT)) return `in the store, ${describeInput(differs)} differs`;
  const key = differs.slice(IMPORT.length);
  const module = inputs.moduleOf(key);
  return module === undefined || stamps.has(module)
    ? `in the store, ${module ?? key.replace(LIBRARY, '')} differs`
    : `the store can be asked once ${module} is compiled`;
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
