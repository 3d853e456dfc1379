import type { ExecutorContext, Task, TaskGraph } from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import type { Environment } from '@plt/racket-bridge';
import type { Session } from '@plt/setup-engine';
import { describeError, UserError } from '@plt/user-error';
import { openSession } from '../plugin-session.ts';
import { TaskEnvironments, type TaskName } from '../task-environment.ts';
import { replacedKey } from './overrides.ts';

/** One of Nx's tasks, as an executor needs it. */
export interface Job<Options> {
  id: string;
  /** The project's folder, or the archive's file. Another plugin may have given the project another name. */
  root: string;
  options: Options;
  /** The tasks that it waits for directly. */
  waitsFor: Task[];
  /** The task's own environment, with its project's `.env` files. */
  env: Environment;
  /** Why it must not run. */
  refusal: UserError | undefined;
}

export interface JobResult {
  task: string;
  result: {
    success: boolean;
    status: 'success' | 'failure' | 'skipped';
    terminalOutput: string;
    startTime: number;
    endTime: number;
  };
}

export type Finish = (
  id: string,
  status: JobResult['result']['status'],
  lines: (string | undefined)[],
) => void;
export type Work<Options> = (session: Session, jobs: Job<Options>[], finish: Finish) => Promise<void>;

export interface Executors<Options> {
  single(options: Options, context: ExecutorContext): Promise<{ success: boolean }>;
  batch(
    graph: TaskGraph,
    options: Record<string, Options>,
    overrides: Options,
    context: ExecutorContext,
  ): Promise<AsyncGenerator<JobResult> | Record<string, JobResult['result']>>;
}

/**
 * The two forms of an executor that Nx can call, from one function that does any number of jobs. `compiles`
 * says which jobs are worth starting Racket early for.
 */
export function executors<Options>(
  work: Work<Options>,
  compiles: (options: Options) => boolean = () => false,
): Executors<Options> {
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
      const environments = new TaskEnvironments(context.root, nameOf(context, task));
      const job = jobOf(context, task, options, () => process.env);
      const results = await printed(run(context.root, environments, [job], work, compiles));
      return { success: results[job.id]?.success ?? false };
    },
    async batch({ tasks }, options, overrides, context) {
      // If Nx is killed, nothing else tells this process, and its workers would go on compiling.
      process.once('disconnect', () => process.exit());
      const environments = new TaskEnvironments(context.root);
      const jobs = Object.values(tasks).map((task) =>
        jobOf(context, task, options[task.id] ?? overrides, () => environments.of(nameOf(context, task))),
      );
      const results = run(context.root, environments, jobs, work, compiles);
      // Nx prints a lone task's header before it starts, and would again with a result that is yielded.
      return jobs.length === 1 ? printed(results) : results;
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

function nameOf({ projectsConfigurations }: ExecutorContext, { target }: Pick<Task, 'target'>): TaskName {
  return { ...target, projectRoot: projectsConfigurations.projects[target.project]?.root ?? '.' };
}

function jobOf<Options>(
  context: ExecutorContext,
  { id, target }: Pick<Task, 'id' | 'target'>,
  options: Options,
  environment: () => Environment,
): Job<Options> {
  const { projectsConfigurations, taskGraph } = context;
  const project = projectsConfigurations.projects[target.project];
  let env: Environment | undefined;
  return {
    id,
    root: project?.root ?? '',
    options,
    get env() {
      return (env ??= environment());
    },
    waitsFor: (taskGraph?.dependencies[id] ?? []).flatMap((edge) => taskGraph?.tasks[edge.id] ?? []),
    refusal: replacedKey(`${target.project}:${target.target}`, project?.targets?.[target.target]),
  };
}

/** For jobs that are done one after another, each on one project. */
export function eachProject<Options>(
  work: (session: Session, project: Project, job: Job<Options>) => Promise<string | undefined>,
): Executors<Options> {
  return executors<Options>(async (session, jobs, finish) => {
    for (const job of jobs) {
      const { id, root } = job;
      try {
        finish(id, 'success', [await work(session, projectAt(session, root), job)]);
      } catch (error) {
        finish(id, 'failure', [describeError(error).replaceAll(`${session.root}/`, '')]);
      }
    }
  });
}

export function projectAt({ workspace }: Session, root: string): Project {
  const project = workspace.ownerOf(root);
  if (project?.root === root) return project;
  throw new UserError(`${root} is not a Racket collection`, {
    hint: 'this executor is for the projects that nx-plugin-plt finds',
  });
}

/** Yields each job's result as soon as it is known. A fault of the whole run fails the jobs that are left. */
async function* run<Options>(
  root: string,
  environments: TaskEnvironments,
  jobs: Job<Options>[],
  work: Work<Options>,
  compiles: (options: Options) => boolean,
): AsyncGenerator<JobResult> {
  // Nx forces colour on its tasks, and Node warns if the user has asked for none.
  if (process.env.NO_COLOR) delete process.env.FORCE_COLOR;
  // Jobs share the workers, so each is given the time since the previous one ended.
  let startTime = Date.now();
  const open = new Set(jobs.map(({ id }) => id));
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
  for (const { id, refusal } of jobs) if (refusal) finish(id, 'failure', [refusal.message]);
  const allowed = jobs.filter(({ refusal }) => !refusal);
  const warm = allowed.some(({ options }) => compiles(options));
  void openSession(root, environments, { warm })
    .then((session) => work(session, allowed, finish).finally(() => session.close()))
    .catch((error: unknown) => [...open].forEach((id) => finish(id, 'failure', [describeError(error)])))
    .finally(() => {
      ended = true;
      wake();
    });
  while (!ended || ready.length > 0) {
    if (ready.length === 0) await new Promise<void>((resolve) => (wake = resolve));
    yield* ready.splice(0);
  }
}
