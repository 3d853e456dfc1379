// The side of each executor that Nx calls. It loads little, since the work is usually done in another process.
import type { ExecutorContext, Task, TaskGraph } from '@nx/devkit';
import {
  ADDRESS_VARIABLE,
  BAIL_VARIABLE,
  handOver,
  REPORT_VARIABLE,
  takeVariable,
} from '../relay/hand-over.ts';
import type { TaskName } from '../task-environment.ts';
import type { DependentTasks } from './after-failure.ts';
import type { Options, Order } from './carry-out.ts';
import { dependentTasks } from './dependent-tasks.ts';
import type { Finish, Output, Status } from './tasks.ts';
import { replacedKey } from './overrides.ts';

export interface JobResult {
  task: string;
  result: { success: boolean; status: Status; terminalOutput: string; startTime: number; endTime: number };
}

export interface Executors {
  single(options: Options, context: ExecutorContext): Promise<{ success: boolean }>;
  batch(
    graph: TaskGraph,
    options: Record<string, Options>,
    overrides: Options,
    context: ExecutorContext,
  ): Promise<AsyncGenerator<JobResult> | Record<string, JobResult['result']>>;
}

type Asked = Pick<Task, 'id' | 'target'> & { options: Options };

/** The two forms of an executor that Nx can call. */
export function executors(executor: Order['executor']): Executors {
  return {
    async single(options, context) {
      const target = { project: context.projectName ?? '', target: context.targetName ?? '' };
      const own = Object.values(context.taskGraph?.tasks ?? {}).find(
        (task) => task.target.project === target.project && task.target.target === target.target,
      );
      const task = own ?? {
        id: target.project,
        target: { ...target, configuration: context.configurationName },
      };
      const results = await printed(run(executor, [{ ...task, options }], context, true));
      return { success: results[task.id]?.success ?? false };
    },
    async batch({ tasks }, options, overrides, context) {
      // If Nx is killed, nothing else tells this process, and its workers would go on compiling.
      process.once('disconnect', () => process.exit());
      const asked = Object.values(tasks).map(({ id, target }) => ({
        id,
        target,
        options: options[id] ?? overrides,
      }));
      const results = run(executor, asked, context, false);
      // Nx prints a lone task's header before it starts, and would again with a result that is yielded.
      return asked.length === 1 ? printed(results) : results;
    },
  };
}

async function printed(results: AsyncGenerator<JobResult>): Promise<Record<string, JobResult['result']>> {
  const all: Record<string, JobResult['result']> = {};
  for await (const { task, result } of results) {
    process.stdout.write(result.terminalOutput);
    all[task] = result;
  }
  return all;
}

/** Yields each task's result as soon as it is known. */
async function* run(
  executor: Order['executor'],
  asked: Asked[],
  context: ExecutorContext,
  single: boolean,
): AsyncGenerator<JobResult> {
  // Nx forces colour on its tasks, and Node warns if the user has asked for none.
  if (process.env.NO_COLOR) delete process.env.FORCE_COLOR;
  // Tasks share the workers, so each is given the time since the previous one ended.
  let startTime = Date.now();
  const open = new Set(asked.map(({ id }) => id));
  const ready: JobResult[] = [];
  let wake = (): void => undefined;
  let ended = false;
  const finish: Finish = (id, status, lines) => {
    if (!open.delete(id)) return;
    const terminalOutput = lines.flatMap((line) => (line ? `${line}\n` : [])).join('');
    ready.push({
      task: id,
      result: { success: status === 'success', status, terminalOutput, startTime, endTime: Date.now() },
    });
    startTime = Date.now();
    wake();
  };
  for (const { id, target } of asked) {
    const configured = context.projectsConfigurations.projects[target.project]?.targets?.[target.target];
    const refusal = replacedKey(`${target.project}:${target.target}`, configured);
    if (refusal) finish(id, 'failure', [refusal.message]);
  }
  const tasks = asked.filter(({ id }) => open.has(id)).map((task) => describeTask(task, context));
  const all = Object.values(context.taskGraph?.tasks ?? {});
  const bails = (takeVariable(BAIL_VARIABLE) ?? process.env.NX_BAIL) === 'true';
  const done = dispatch(
    {
      executor,
      root: context.root,
      single,
      tasks,
      dependents: executor === 'build' && !single && !bails ? describeDependents(context) : undefined,
      run: all.flatMap(({ id, continuous }) => (continuous ? [] : id)),
    },
    { finish, log: console.log, warn: console.warn },
  ).finally(() => {
    ended = true;
    wake();
  });
  while (!ended || ready.length > 0) {
    if (ready.length === 0) await new Promise<void>((resolve) => (wake = resolve));
    yield* ready.splice(0);
  }
  await done;
}

async function dispatch(partial: Omit<Order, 'env'>, output: Output): Promise<void> {
  const [address, report] = [ADDRESS_VARIABLE, REPORT_VARIABLE].map(takeVariable);
  const verify = takeVariable('PLT_VERIFY') === 'true';
  const order = { ...partial, report, verify, env: { ...process.env } };
  if (order.tasks.length === 0 || (address && (await handOver(address, order, output)))) return;
  const { carryOut } = await import('./carry-out.ts');
  await carryOut(order, output);
}

function describeDependents(context: ExecutorContext): DependentTasks {
  const { tasks, builds } = dependentTasks(context);
  return {
    tasks: tasks.map((task) => ({ ...describeTask(task, context), executor: task.executor, on: task.on })),
    builds,
  };
}

function describeTask({ id, target, options }: Asked, context: ExecutorContext): Order['tasks'][number] {
  const { projectsConfigurations, taskGraph } = context;
  const nameOf = ({ project, ...rest }: Task['target']): TaskName => ({
    ...rest,
    projectRoot: projectsConfigurations.projects[project]?.root ?? '.',
  });
  const waitsFor = (taskGraph?.dependencies[id] ?? []).flatMap((edge) => taskGraph?.tasks[edge.id] ?? []);
  return {
    id,
    root: projectsConfigurations.projects[target.project]?.root ?? '',
    options,
    name: nameOf(target),
    alongside: Object.keys(projectsConfigurations.projects[target.project]?.targets ?? {}).filter(
      (name) => taskGraph?.tasks[`${target.project}:${name}`],
    ),
    waitsFor: waitsFor.map((task) => nameOf(task.target)),
  };
}
