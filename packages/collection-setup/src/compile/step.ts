import type { Unit } from '@plt/collection-graph';
import { unitsFor } from '@plt/workspace-session';
import type { Run, SetupStep } from '../run.ts';
import type { Building } from './building.ts';
import { compileUnits } from './compile.ts';

export const compileStep: SetupStep = (run) =>
  compileIn(run, unitsFor(run.session.workspace, run.plan.compile ?? []), run.options.building);

/** Compiles the units, and notes in the run the digests of those that succeed. */
export async function compileIn(run: Run, units: Unit[], building?: Building): Promise<void> {
  run.digests.clear();
  if (units.length === 0) return;
  const { amongTasks, failFast } = run.options;
  const blocked = new Set(run.stopped ? units.map(({ name }) => name) : run.failed);
  const digests = await compileUnits(
    run.session,
    { units, blocked, failFast, amongTasks, building },
    (result) => run.report(result),
  );
  for (const [unit, digest] of digests) run.digests.set(unit, digest);
}
