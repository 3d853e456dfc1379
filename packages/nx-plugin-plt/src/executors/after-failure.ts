// Nx skips every task that depends on a failed one, so one broken module would hide the faults of all around it. A
// build that fails therefore does the work of those tasks itself, as far as it can be done, before it gives its results.
import { closure } from '@plt/collection-graph';
import type { Order } from './carry-out.ts';
import type { Finish, Output } from './tasks.ts';

type OrderedTask = Order['tasks'][number];

/** In the order of `plt ci`: a test may read what a manual has written. */
const EXECUTORS = ['docs', 'check-deps', 'test'] as const;

export interface DependentTask extends OrderedTask {
  executor: (typeof EXECUTORS)[number];
  /** The ids of the builds that it waits for directly. */
  on: string[];
}

export interface DependentTasks {
  tasks: DependentTask[];
  /** What each of those builds waits for in turn. */
  builds: Record<string, string[]>;
}

export async function withDependentTasks(
  dependents: DependentTasks | undefined,
  output: Output,
  build: (output: Output) => Promise<void>,
  carryOut: (executor: DependentTask['executor'], tasks: DependentTask[], output: Output) => Promise<void>,
): Promise<void> {
  if (!dependents?.tasks.length) return build(output);
  // Nx may end this process as soon as it has the last result.
  const held = new Map<string, Parameters<Finish>>();
  const finish: Finish = (...result) => {
    const [id, status] = result;
    if (status === 'success') output.finish(...result);
    else if (!held.has(id)) held.set(id, result);
  };
  const show: Finish = (id, status, lines) => {
    const heading = `${id}, which Nx skips after the failure, ${status === 'success' ? 'passes' : 'fails'}:`;
    output.log([heading, ...lines.filter(Boolean)].join('\n'));
  };
  try {
    await build({ ...output, finish });
    const isSkipped = ({ on }: DependentTask): boolean =>
      [...closure(on, (id) => dependents.builds[id] ?? [])].some((id) => held.has(id));
    const skipped = held.size === 0 ? [] : dependents.tasks.filter(isSkipped);
    for (const executor of EXECUTORS) {
      const tasks = skipped.filter((task) => task.executor === executor);
      if (tasks.length > 0) await carryOut(executor, tasks, { ...output, finish: show });
    }
  } finally {
    for (const result of held.values()) output.finish(...result);
  }
}
