import { closure, type Project, type Unit } from '@plt/collection-graph';
import type { StepEvent } from '@plt/event-stream';
import type { Session } from '@plt/workspace-session';
import { Compilation } from './compilation.ts';
import { Freshness } from './freshness.ts';
import { removeOutdatedBytecode } from './outdated.ts';
import { pruneProject, removeBytecode } from './prune.ts';
import { UnitProgress, type CompileRequest } from './unit-progress.ts';
import { verifyModules } from './verify.ts';

export async function openFreshness(session: Session, repairs = true): Promise<Freshness> {
  return new Freshness(await session.register(), { repairs });
}

/** Compiles what is stale, and reports each unit as it is done. Returns the digests of those that succeeded. */
export async function compileUnits(
  session: Session,
  request: CompileRequest,
  report: (result: StepEvent) => void,
): Promise<Map<Unit, string>> {
  const freshness = await openFreshness(session);
  const pool = await session.workers.pool(freshness.inputs.installation.toolchain, session.options);
  const compilation = new Compilation(freshness, pool, session);
  const progress = new UnitProgress(freshness, compilation, request, report);
  try {
    const stale = freshness.check(progress.modules);
    const listed = [...stale.keys()].filter((file) => progress.modules.has(file));
    progress.start(listed);
    if (listed.length > 0) await compilation.run(listed, (file) => progress.settled(file), request.building);
    const failed = [...compilation.failures].flatMap(([file, { message }]) => (message ? file : []));
    session.events.emit({ ...compilation.eventFor(progress.modules), failed });
    progress.finish();
    tidyBytecode(
      freshness,
      request.units.flatMap(({ projects }) => projects),
    );
    if (!request.amongTasks) removeOutdatedBytecode(freshness);
    if (await verifyModules(session, freshness, progress.modules, compilation.compiled.keys()))
      return await compileUnits(session, request, report);
    return progress.digests;
  } catch (error) {
    await session.workers.stop();
    throw error;
  } finally {
    freshness.records.save();
  }
}

/** Leaves the projects with just the bytecode that is current and that a clean build would make. */
export function tidyBytecode(freshness: Freshness, projects: Project[]): void {
  const { records, inputs, stamps } = freshness;
  const { workspace } = inputs;
  const listed = new Set(workspace.projects.flatMap(({ modules }) => modules));
  let used: Set<string> | undefined;
  const isWanted = (file: string): boolean =>
    listed.has(file) || (used ??= closure(listed, (module) => freshness.importsOf(module))).has(file);
  freshness.check(
    projects.flatMap((project) => records.filesOf(project)).filter((file) => workspace.tree.has(file)),
  );
  for (const project of projects) {
    for (const file of records.filesOf(project)) {
      if (records.keeperOf(file) !== project) records.delete(file, project);
      else if (!stamps.has(file) || !isWanted(file)) removeBytecode(freshness, file);
    }
    // A folder that is in no collection can hold modules of several projects.
    const isKept = (file: string): boolean => stamps.has(file) && records.get(file) !== undefined;
    pruneProject(
      workspace,
      project,
      freshness.placement,
      (file) => isKept(file) || (workspace.ownerOf(file) !== project && workspace.tree.has(file)),
      { leftovers: true },
    );
  }
  records.save();
}
