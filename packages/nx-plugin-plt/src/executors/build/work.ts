import { failureMessages, showMessage, type Listener, type Step, type StepEvent } from '@plt/event-stream';
import { build, hasInstaller, planLaunchers, type Plan, type Session } from '@plt/setup-engine';
import { refreshKeys } from '../../cache/keys.ts';
import { isCompiledAsLocked } from '../../graph/locked-entries.ts';
import { projectAt, type Finish, type ExecutorTask, type Output } from '../tasks.ts';
import { SetupTasks } from './setup-tasks.ts';

export interface BuildOptions {
  step: Step | 'setup';
}

/** A task, with the results that it waits for: one for each collection that it compiles, or else just one. */
interface Pending {
  id: string;
  names: string[];
  /** Nx may replay its log. */
  cached: boolean;
  results: StepEvent[];
}

export async function work(
  session: Session,
  tasks: ExecutorTask<BuildOptions>[],
  { finish }: Output,
): Promise<void> {
  const { workspace } = session;
  const plan: Plan = {};
  const pending = new Map<string, Pending[]>();
  const setups = new SetupTasks(
    session,
    tasks.filter(({ options }) => options.step === 'setup'),
  );
  for (const { id, root, options } of tasks) {
    if (options.step === 'setup') continue;
    const archive = workspace.archives.find(({ file }) => file === root);
    const { name } = archive ?? projectAt(session, root);
    const unit = options.step === 'compile' ? workspace.unitOf(projectAt(session, root)) : undefined;
    const task: Pending = {
      id,
      names: unit?.name === name ? unit.projects.map((member) => member.name) : [name],
      cached: !(unit && isCompiledAsLocked(unit)),
      results: [],
    };
    (plan[options.step] ??= []).push(name);
    for (const key of task.names.map((each) => `${options.step} ${each}`))
      pending.set(key, [...(pending.get(key) ?? []), task]);
  }
  if (setups.restorable.length > 0) (plan['install-collection'] ??= []).push(...setups.restorable);
  // An installer needs its restored bytecode checked, and a pre-installer that of its dependencies.
  plan.compile = [...(plan.compile ?? []), ...(plan['install-collection'] ?? []), ...setups.names];

  const unclaimed: StepEvent[] = [];
  const claim: Listener = (outcome) => {
    if (outcome.type !== 'step') return;
    const waiting = pending.get(`${outcome.step} ${outcome.project}`) ?? [];
    if (waiting.length === 0) unclaimed.push(outcome);
    for (const task of waiting) {
      if (task.results.push(outcome) < task.names.length) continue;
      const faults = failureMessages(unclaimed);
      conclude(task, { faults, batched: tasks.length > 1, setups }, finish);
    }
  };
  const results = await session.events.listening(claim, () =>
    build(session, plan, { amongTasks: setups.names.length === 0 }),
  );
  // Nx hashes the tasks that follow a pre-installer afterwards, and must see the sources that it has generated.
  if (plan['pre-install-collection']) await refreshKeys(session);
  setups.conclude(results, unclaimed, finish);
  for (const task of tasks) if (hasNothingToDo(session, task)) finish(task.id, 'success', []);
}

/** A target of the user's may ask for a step that its collection does not have. The build gives no result for that. */
function hasNothingToDo(
  { workspace }: Session,
  { root, options: { step } }: ExecutorTask<BuildOptions>,
): boolean {
  const project = workspace.ownerOf(root);
  if (!project) return false;
  if (step === 'launcher') return !planLaunchers(workspace).has(project);
  if (step === 'pre-install-collection') return !hasInstaller(project, step);
  return step === 'install-collection' && !hasInstaller(project, step, 'post-install-collection');
}

/** A task that is skipped for a failure that no other task of this run reports has to report it itself. */
function conclude(
  { id, cached, results }: Pending,
  { faults, batched, setups }: { faults: string[]; batched: boolean; setups: SetupTasks },
  finish: Finish,
): void {
  const lines = results.flatMap(({ project, step, summary, ...result }) => {
    const messages = result.messages.map(showMessage);
    const told = summary && (results.length > 1 ? `${project}: ${summary}` : summary);
    if (step !== 'compile' || !told) return [...messages, told];
    // Nx replays this log on a hit, so the counts are left to `setup` where it can give them.
    if (setups.covers(project)) return messages;
    return [...messages, cached ? `when this result was made: ${told}` : told];
  });
  if (results.every(({ status }) => status === 'success')) finish(id, 'success', lines);
  else if (results.some(({ status }) => status === 'failure')) finish(id, 'failure', lines);
  else finish(id, batched && faults.length === 0 ? 'skipped' : 'failure', [...lines, ...faults]);
}
