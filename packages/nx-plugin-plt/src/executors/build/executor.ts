import { build, type Plan, type Session, type Step, type StepResult } from '@plt/setup-engine';
import { refreshKeys } from '../../cache/around-tasks.ts';
import { executors, projectAt, type Finish, type Job } from '../tasks.ts';

export interface BuildOptions {
  step: Step;
}

/** A job, with the results that it waits for: one for each collection that it compiles, or else just one. */
interface Pending {
  id: string;
  names: string[];
  results: StepResult[];
}

async function work(session: Session, jobs: Job<BuildOptions>[], finish: Finish): Promise<void> {
  const { workspace } = session;
  const plan: Plan = {};
  const pending = new Map<string, Pending[]>();
  for (const { id, root, options } of jobs) {
    const archive = workspace.archives.find(({ file }) => file === root);
    const { name } = archive ?? projectAt(session, root);
    const unit = options.step === 'compile' ? workspace.unitOf(projectAt(session, root)) : undefined;
    const job: Pending = {
      id,
      names: unit?.name === name ? unit.projects.map((member) => member.name) : [name],
      results: [],
    };
    (plan[options.step] ??= []).push(name);
    for (const key of job.names.map((each) => `${options.step} ${each}`))
      pending.set(key, [...(pending.get(key) ?? []), job]);
  }
  const cached = [...(plan.compile ?? [])];
  // An installer needs its restored bytecode checked, and a pre-installer that of its dependencies.
  plan.compile = [...cached, ...(plan['install-collection'] ?? [])];

  const unclaimed: string[] = [];
  const result = (outcome: StepResult): void => {
    const waiting = pending.get(`${outcome.step} ${outcome.project}`) ?? [];
    if (waiting.length === 0 && outcome.status === 'failure') unclaimed.push(...outcome.messages);
    for (const job of waiting)
      if (job.results.push(outcome) === job.names.length) conclude(job, unclaimed, jobs.length > 1, finish);
  };
  await build(session, plan, { reporter: { result, notice: console.log }, cached });
  // Nx hashes the tasks that follow a pre-installer afterwards, and must see the sources that it has generated.
  if (plan['pre-install-collection']) await refreshKeys(session);
  for (const { id } of jobs) finish(id, 'success', []);
}

/** A task that is skipped for a failure that no other task of this run reports has to report it itself. */
function conclude({ id, results }: Pending, unclaimed: string[], batched: boolean, finish: Finish): void {
  const lines = results.flatMap(({ project, summary, messages }) => [
    ...messages,
    summary && (results.length > 1 ? `${project}: ${summary}` : summary),
  ]);
  if (results.every(({ status }) => status === 'success')) finish(id, 'success', lines);
  else if (results.some(({ status }) => status === 'failure')) finish(id, 'failure', lines);
  else finish(id, batched && unclaimed.length === 0 ? 'skipped' : 'failure', [...lines, ...unclaimed]);
}

const { single, batch } = executors(work, ({ step }) => step === 'compile');
export { single as default, batch };
