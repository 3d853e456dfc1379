// Nx's key for `compile` is a prediction, so `setup` is never cached: it holds what Nx has restored against the
// records, in the tasks' own environment, and puts right what does not fit.
import type { Unit } from '@plt/collection-graph';
import { describeCompiling, showMessage, type StepEvent } from '@plt/event-stream';
import { blockedBy, unitsFor, type Session } from '@plt/setup-engine';
import { installs } from '../../graph/target-context.ts';
import { projectAt, type Finish } from '../tasks.ts';

export class SetupTasks {
  readonly #session: Session;
  /** Task ids by project name. */
  readonly #ids = new Map<string, string>();
  readonly #covered = new Set<string>();
  /** The projects whose installers' outputs Nx may have restored, on a key that is a prediction too. */
  readonly restorable: string[] = [];

  constructor(session: Session, tasks: { id: string; root: string }[]) {
    this.#session = session;
    for (const { id, root } of tasks) this.#ids.set(projectAt(session, root).name, id);
    for (const project of unitsFor(session.workspace, this.names).flatMap(({ projects }) => projects)) {
      this.#covered.add(project.name);
      const declares = project.infos.some(({ info }) => info.fields.includes('install-outputs'));
      if (installs(project) && declares) this.restorable.push(project.name);
    }
  }

  get names(): string[] {
    return [...this.#ids.keys()];
  }

  /** Whether some `setup` task will count the project's modules. */
  covers(project: string): boolean {
    return this.#covered.has(project);
  }

  /** `unclaimed` are the results that no other task has reported. */
  conclude(results: StepEvent[], unclaimed: StepEvent[], finish: Finish): void {
    const { workspace } = this.#session;
    const units = unitsFor(workspace, this.#ids.keys());
    const blocked = blockedBy(workspace, results);
    const [all, untold] = [byProject(results), byProject(unclaimed)];
    // A fault in a project with no task here is told by the first task that it stops.
    let orphaned = unclaimed.filter(({ project, status }) => status === 'failure' && !this.#ids.has(project));
    const alone = units.flatMap(({ projects }) => projects).length === 1;
    const last = units.flatMap(({ projects }) => projects).findLast(({ name }) => this.#ids.has(name));
    for (const unit of units) {
      for (const project of unit.projects) {
        const id = this.#ids.get(project.name);
        if (id === undefined) continue;
        const own = [...(untold.get(project.name) ?? []), ...(blocked.has(unit.name) ? orphaned : [])];
        if (blocked.has(unit.name)) orphaned = [];
        const compiling = (all.get(project.name) ?? []).filter(({ step }) => step === 'compile');
        const lines = [
          ...own.flatMap(({ messages }) => messages.map(showMessage)),
          ...new Set(
            [...compiling, ...own].flatMap(({ step, summary }) =>
              alone && step === 'compile' ? [] : summary,
            ),
          ),
          project === last && !blocked.has(unit.name)
            ? `${alone ? '' : 'in all: '}${totalOf(results, units)}`
            : undefined,
        ];
        const failed = own.some(({ status }) => status === 'failure');
        finish(id, failed ? 'failure' : blocked.has(unit.name) ? 'skipped' : 'success', lines);
      }
    }
  }
}

function byProject(results: StepEvent[]): Map<string, StepEvent[]> {
  const groups = new Map<string, StepEvent[]>();
  for (const result of results) groups.set(result.project, [...(groups.get(result.project) ?? []), result]);
  return groups;
}

/** Bytecode counts as reused whether it came from Nx's cache or the store, or was there already. */
function totalOf(results: StepEvent[], units: Unit[]): string {
  const compiled = results.flatMap((result) => result.compiled ?? []);
  const modules = new Set([
    ...compiled,
    ...units.flatMap(({ projects }) => projects.flatMap((each) => each.modules)),
  ]);
  return describeCompiling(compiled.length, modules.size - compiled.length);
}
