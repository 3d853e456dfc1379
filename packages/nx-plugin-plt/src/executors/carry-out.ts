import { Events, failure, guardedText, Summary, terminalView } from '@plt/event-stream';
import type { Environment } from '@plt/racket-bridge';
import type { Session, WorkPlan } from '@plt/setup-engine';
import { describeError } from '@plt/user-error';
import { leavePart } from '../job-report.ts';
import { openSession } from '../plugin-session.ts';
import { TaskEnvironments, type TaskName } from '../task-environment.ts';
import { withDependentTasks, type DependentTasks } from './after-failure.ts';
import type { ExecutorTask, Output, Work } from './tasks.ts';
import { verified } from './verified.ts';

const WORKS = {
  build: () => import('./build/work.ts'),
  'check-deps': () => import('./check-deps/work.ts'),
  clean: () => import('./clean/work.ts'),
  docs: () => import('./docs/work.ts'),
  exe: () => import('./exe/work.ts'),
  exec: () => import('./exec/work.ts'),
  pack: () => import('./pack/work.ts'),
  package: () => import('./package/work.ts'),
  test: () => import('./test/work.ts'),
  watch: () => import('./watch/work.ts'),
};

const NO_RESULT = `the task ended without a result, so it counts as failed
  hint: check that its executor and options fit its project; if they are the inferred ones, this is a bug in nx-plugin-plt`;

export type Options = Record<string, unknown>;

/** All that Nx asks of an executor in one call. It is JSON, so that another process can carry it out. */
export interface Order {
  executor: keyof typeof WORKS;
  root: string;
  /** That of the process which Nx started. */
  env: Environment;
  /** Nx has started the process for its one task, and has loaded that task's `.env` files. */
  single: boolean;
  /** The folder for its part of the report, if the run is to end with one. */
  report?: string;
  /** All that would be reused is done again, and compared. */
  verify?: boolean;
  /** The ids of all the run's tasks, except the continuous ones. */
  run: string[];
  tasks: (Omit<ExecutorTask<Options>, 'env'> & { name: TaskName })[];
  dependents?: DependentTasks;
}

export interface SessionReuse {
  /** Has files and workers to take over. With it, the workers are left running for the next order. */
  after?: Session;
  opened?(session: Session): void;
}

/** A fault of the whole run fails the tasks that are left, since only a task's first result counts. */
export async function carryOut(order: Order, given: Output, reuse: SessionReuse = {}): Promise<void> {
  const { report, env, run } = order;
  // A command of the user's may mean to speak to GitHub. What a test or a macro prints is only text.
  const output = order.executor === 'exec' ? given : guarded(given, env);
  if (report === undefined) return doWork(order, output, reuse);
  const summary = new Summary();
  const open = new Set(order.tasks.map(({ id }) => id));
  const failed: string[] = [];
  const finish: Output['finish'] = (id, status, lines) => {
    if (!open.delete(id)) return;
    if (status === 'failure' && summary.findings.failures.length > 0) failed.push(id);
    // Nx may end the run as soon as it has the last result.
    if (open.size === 0) {
      const command = env.NX_INVOCATION_ANCESTOR_PIDS?.match(/\d+$/)?.[0];
      leavePart(report, { findings: summary.findings, failed, run, command });
    }
    output.finish(id, status, lines);
  };
  return doWork(order, { ...output, finish }, reuse, summary);
}

function guarded({ finish, log, warn }: Output, env: Environment): Output {
  return {
    finish: (id, status, lines) =>
      finish(
        id,
        status,
        lines.map((line) => line && guardedText(env, line)),
      ),
    log: (text) => log(guardedText(env, text)),
    warn: (text) => warn(guardedText(env, text)),
  };
}

async function doWork(
  order: Order,
  output: Output,
  { after, opened }: SessionReuse,
  summary?: Summary,
): Promise<void> {
  const { executor, root, env, single, tasks } = order;
  try {
    const environments = new TaskEnvironments(root, env, single ? tasks[0]?.name : undefined);
    const taskOf = ({ name, ...task }: Order['tasks'][number]): ExecutorTask<Options> => {
      let own = single ? env : undefined;
      return {
        ...task,
        get env() {
          return (own ??= environments.of(name));
        },
      };
    };
    const warm = executor === 'build' && tasks.some(({ options }) => options.step === 'compile');
    const isWatch = executor === 'watch' || tasks.some(({ options }) => options.watch);
    // A watch has no end at which to tell of differences.
    const verify = order.verify && !isWatch;
    // Any other work gives its results as the output of their tasks.
    const quiet = tasks.some(({ options }) => options.quiet);
    const view = terminalView({ results: isWatch ? 'messages' : undefined, quiet }, ({ text, stderr }) =>
      stderr ? output.warn(text) : output.log(text),
    );
    const events = new Events(summary ? [summary.listener, view] : [view]);
    const session = await openSession(root, environments, {
      warm,
      after,
      verify,
      events,
    });
    if (after?.verification) session.verification?.follow(after.verification);
    opened?.(session);
    try {
      const perform = async (
        name: Order['executor'],
        some: Order['tasks'],
        own: Output,
        setup: WorkPlan['setup'],
      ): Promise<void> => {
        // Nx has checked the options against the executor's schema.
        const { work } = (await WORKS[name]()) as unknown as { work: Work<Options> };
        await work(session, some.map(taskOf), own, setup);
      };
      await verified(session, output, (held) =>
        withDependentTasks(
          order.dependents,
          held,
          (own) => perform(executor, tasks, own, 'bytecode'),
          (name, some, own) => perform(name, some, own, 'needed'),
        ),
      );
      for (const { id } of tasks) output.finish(id, 'failure', [NO_RESULT]);
    } finally {
      await session.close({ keepWorkers: after !== undefined });
    }
  } catch (error) {
    summary?.listener(failure(describeError(error)));
    for (const { id } of tasks) output.finish(id, 'failure', [describeError(error)]);
  }
}
