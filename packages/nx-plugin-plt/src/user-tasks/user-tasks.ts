// Watch mode sets up without Nx. What the user has told Nx to run first, such as a generator, is run from here.
import type { NxJsonConfiguration, Task } from '@nx/devkit';
import {
  asNow,
  differences,
  snapshotOf,
  summariseChanges,
  type Prepare,
  type Round,
  type Session,
  type Snapshot,
} from '@plt/setup-engine';
import { resolve } from '@plt/system';
import { describeError } from '@plt/user-error';
import { child, sortedSet, statIfPresent } from '@plt/workspace-files';
import { parse } from 'jsonc-parser';
import type { ExecutorTask } from '../executors/tasks.ts';
import { execReadsOf } from './exec-reads.ts';
import { NxCommand } from './nx-command.ts';
import { userTasksOf, type UserTask } from './plan.ts';
import { TaskFiles } from './task-files.ts';

interface LastRun {
  /** Its inputs as it found them, and its outputs as it left them. */
  used: Snapshot;
  /** All of them when it had ended. */
  left: Snapshot;
  /** For how many runs in a row its inputs have changed meanwhile. */
  echoes: number;
  definition: string;
}

const MOST_ECHOES = 2;

/** `watching` are the tasks that watch. */
export function userTasks(session: Session, watching: ExecutorTask<unknown>[]): Prepare {
  const tasks = new UserTasks(session, watching);
  return (round) => tasks.prepare(round);
}

class UserTasks {
  readonly #session: Session;
  readonly #watching: Task['target'][];
  readonly #nx: NxCommand;
  readonly #runs = new Map<string, LastRun>();
  #files: TaskFiles;
  #tasks: UserTask[] = [];
  /** What `#tasks` were planned from. Empty if nothing has a `dependsOn`. */
  #configuration: string | undefined;
  /** The tasks of the run that failed, and when it ended. */
  #failed: { ids: string[]; at: number } | undefined;

  constructor(session: Session, watching: ExecutorTask<unknown>[]) {
    this.#session = session;
    this.#watching = watching.map(targetOf);
    this.#nx = new NxCommand(session.root, session.env);
    this.#files = new TaskFiles(session);
  }

  async prepare(round: Round): ReturnType<Prepare> {
    const { first, touched, signal } = round;
    if (!first && this.#configuration === '' && !touched.some((path) => path.endsWith('.json')))
      return 'unchanged';
    if (touched.some((path) => path.endsWith('.gitignore'))) this.#files = new TaskFiles(this.#session);
    try {
      await this.#session.reload();
      await this.#plan(signal);
      const outcome = await this.#runStale(round);
      for (const task of this.#tasks) round.include([...(await this.#inputsOf(task)).keys()]);
      return outcome;
    } catch (error) {
      if (!signal.aborted) this.#session.events.fail(describeError(error));
      return 'failed';
    }
  }

  /** Asks Nx again only when its configuration or the graph has changed, and never if nothing has a `dependsOn`. */
  async #plan(signal: AbortSignal): Promise<void> {
    const { workspace, options } = this.#session;
    const { tree, nxFolders, projects } = workspace;
    const files = nxFolders.flatMap((folder) => [
      child(folder, 'project.json'),
      child(folder, 'package.json'),
    ]);
    const texts = ['nx.json', ...files].map((file) =>
      tree.has(file) ? Buffer.from(tree.read(file)).toString() : '',
    );
    const configuration = texts.some((text) => text.includes('"dependsOn"'))
      ? JSON.stringify([texts, projects.map(({ name, dependencies }) => [name, dependencies])])
      : '';
    if (configuration === this.#configuration) return;
    const watching = this.#watching;
    const isWatch = ({ target: { project, target } }: Task): boolean =>
      watching.some((each) => each.project === project && each.target === target);
    const setup = options.targets.setup || options.targets.compile;
    const asked = [...watching, ...(setup ? watching.map((each) => ({ ...each, target: setup })) : [])];
    const nxJson = Object(parse(texts[0] ?? '')) as NxJsonConfiguration;
    this.#tasks = configuration
      ? userTasksOf(await this.#nx.graphs(runMany(asked), signal), nxJson, isWatch)
      : [];
    const isFirst = this.#configuration === undefined;
    this.#configuration = configuration;
    for (const task of this.#tasks)
      if (isFirst && task.isAwaited) await this.#recordRun(task, await this.#inputsOf(task));
  }

  async #runStale({ touched, signal }: Round): ReturnType<Prepare> {
    const { root, workspace } = this.#session;
    const failed = this.#failed;
    // What made it fail may lie outside its inputs, so a save of a module tries it again.
    const isSaved = (path: string): boolean =>
      workspace.modules.has(path) && (statIfPresent(resolve(root, path))?.ctimeMs ?? 0) > (failed?.at ?? 0);
    const changes = new Map<string, string[]>();
    for (const task of this.#tasks) {
      const changed = await this.#changesOf(task);
      if (changed || (failed?.ids.includes(task.id) && touched.some(isSaved)))
        changes.set(task.id, changed ?? []);
    }
    const isFailed = ({ id }: UserTask): boolean => failed?.ids.includes(id) ?? false;
    if (changes.size === 0) return this.#tasks.some(isFailed) ? 'failed' : 'unchanged';
    const stale = this.#tasks.filter(
      (task) => isFailed(task) || [task.id, ...task.after].some((id) => changes.has(id)),
    );

    const started = performance.now();
    const found = new Map<UserTask, Snapshot>();
    for (const task of stale) found.set(task, await this.#inputsOf(task));
    const names = stale.map(({ id }) => id).join(', ');
    this.#failed = undefined;
    try {
      // Nx runs what each waits for.
      const last = stale.filter(({ id }) => !stale.some(({ after }) => after.includes(id)));
      for (const alike of byTarget(last))
        await this.#nx.run(
          runMany(alike.map(({ target }) => target)),
          alike.map(({ id }) => id).join(', '),
          signal,
        );
    } catch (error) {
      this.#failed = { ids: stale.map(({ id }) => id), at: Date.now() };
      throw error;
    } finally {
      await this.#session.reload();
      for (const [task, inputs] of found) await this.#recordRun(task, inputs);
    }
    const changed = [...new Set([...changes.values()].flat())];
    const why = changed.length > 0 ? ` (${summariseChanges(changed)})` : '';
    this.#session.events.notice(
      `ran ${names} in ${((performance.now() - started) / 1000).toFixed(2)} s${why}`,
    );
    return 'changed';
  }

  /** Undefined if the task need not run. */
  async #changesOf(task: UserTask): Promise<string[] | undefined> {
    const last = this.#runs.get(task.id);
    if (last?.definition !== task.definition) return [];
    const now = await this.#stateOf(task);
    const changed = differences(last.used, now);
    if (changed.length === 0) return undefined;
    if (last.echoes <= MOST_ECHOES || differences(last.left, now).length > 0) return changed;
    if (last.echoes++ === MOST_ECHOES + 1)
      this.#session.events.warn(
        `${changed.join(', ')} changed during each run of ${task.id}, which now waits for the next change\n  hint: if the task writes a file, list that in its \`outputs\``,
      );
    return undefined;
  }

  async #recordRun(task: UserTask, found: Snapshot): Promise<void> {
    const read = execReadsOf(this.#session.root, task.id);
    const left = await this.#stateOf(task);
    // Only now is it known which files a traced task uses.
    const inputs = read ? [...found].filter(([file]) => left.has(file)) : found;
    const used = new Map([...inputs, ...snapshotOf(read?.reads ?? []), ...this.#outputsOf(task)]);
    const echoes = differences(used, left).length > 0 ? (this.#runs.get(task.id)?.echoes ?? 0) + 1 : 0;
    this.#runs.set(task.id, {
      used,
      left,
      echoes: Math.min(echoes, MOST_ECHOES + 1),
      definition: task.definition,
    });
  }

  async #stateOf(task: UserTask): Promise<Snapshot> {
    return new Map([...(await this.#inputsOf(task)), ...this.#outputsOf(task)]);
  }

  /** The outputs of tasks are left out, since a task runs after each that it waits for. */
  async #inputsOf(task: UserTask): Promise<Snapshot> {
    const session = this.#session;
    const read = execReadsOf(session.root, task.id);
    const outputs = new Set(this.#tasks.flatMap((each) => [...this.#outputsOf(each).keys()]));
    const files = [...task.inputs, ...(read ? [] : task.assumedInputs)]
      .flatMap((fileset) => this.#files.matching(fileset))
      .filter((file) => !outputs.has(file));
    return new Map([...this.#hashed(files), ...snapshotOf(await asNow(session, read?.reads ?? []))]);
  }

  #outputsOf({ id, outputs }: UserTask): Snapshot {
    const written = execReadsOf(this.#session.root, id)?.outputs ?? [];
    return this.#hashed([...this.#files.matching(outputs), ...written]);
  }

  #hashed(files: string[]): Snapshot {
    return new Map(files.map((file) => [file, this.#session.workspace.tree.hash(file)]));
  }
}

/** Nx tells a task that runs alone its names, which may have colons in them. */
function targetOf({ id, env }: ExecutorTask<unknown>): Task['target'] {
  const { NX_TASK_TARGET_PROJECT: ownProject, NX_TASK_TARGET_TARGET: ownTarget } = env;
  const [project = '', target = '', configuration] = id.startsWith(`${ownProject}:${ownTarget}`)
    ? [ownProject, ownTarget, env.NX_TASK_TARGET_CONFIGURATION]
    : id.split(':');
  return { project, target, configuration };
}

/** The targets have one configuration. */
function runMany(targets: Task['target'][]): string[] {
  const all = (field: keyof Task['target']): string =>
    sortedSet(targets.map((each) => each[field] ?? '')).join();
  const configuration = targets[0]?.configuration;
  return [
    'run-many',
    `--targets=${all('target')}`,
    `--projects=${all('project')}`,
    ...(configuration ? [`--configuration=${configuration}`] : []),
  ];
}

/** Nx can run the tasks of one target side by side. */
function byTarget(tasks: UserTask[]): UserTask[][] {
  const keyOf = ({ target }: UserTask): string => JSON.stringify([target.target, target.configuration]);
  return [...new Set(tasks.map(keyOf))].map((key) => tasks.filter((task) => keyOf(task) === key));
}
