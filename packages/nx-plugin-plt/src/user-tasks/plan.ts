import type { NxJsonConfiguration, TargetConfiguration, Task } from '@nx/devkit';
import { closure } from '@plt/collection-graph';
import type { Input } from '../graph/globs.ts';
import { DEFAULT_INPUTS, filesetsOf, type Fileset } from './filesets.ts';
import type { Graphs } from './nx-command.ts';

/** A task that setting up waits for, and that the watch does not do by itself. */
export interface UserTask {
  id: string;
  target: Task['target'];
  /** Differs when its target is configured otherwise. */
  definition: string;
  /** Its own, and those of the steps of setting up that it waits for. */
  inputs: Fileset[];
  /** Also its inputs, unless it has been seen what it reads. */
  assumedInputs: Fileset[];
  outputs: Fileset;
  /** The ids of all that it waits for, directly or not. */
  after: string[];
  /** Nx has run it, before it started the watch. */
  isAwaited: boolean;
}

export function userTasksOf(
  { graph, tasks: { tasks, dependencies } }: Graphs,
  nxJson: NxJsonConfiguration,
  isWatch: (task: Task) => boolean,
): UserTask[] {
  const all = Object.values(tasks);
  const configurationOf = ({ target }: Task): TargetConfiguration =>
    graph.nodes[target.project]?.data.targets?.[target.target] ?? {};
  const uses = (task: Task, executor: string): boolean =>
    configurationOf(task).executor === `nx-plugin-plt:${executor}`;
  const directOf = ({ id }: Task): Task[] => (dependencies[id] ?? []).flatMap((edge) => tasks[edge.id] ?? []);
  const before = (some: Task[]): Task[] => [...closure(some.flatMap(directOf), directOf)];
  const awaited = new Set(before(all.filter(isWatch)));
  const filesets = (task: Task, otherwise: Input[]): Fileset[] =>
    filesetsOf(graph, nxJson, task.target.project, configurationOf(task).inputs ?? otherwise);
  return all
    .filter((task) => !isWatch(task) && !task.continuous && !uses(task, 'build'))
    .map((task) => ({
      id: task.id,
      target: task.target,
      definition: JSON.stringify(configurationOf(task)),
      inputs: [task, ...before([task]).filter((each) => uses(each, 'build'))].flatMap((each) =>
        filesets(each, []),
      ),
      assumedInputs: configurationOf(task).inputs ? [] : filesets(task, DEFAULT_INPUTS),
      outputs: task.outputs.map((glob) => ({ glob, includeIgnored: true })),
      after: before([task]).map(({ id }) => id),
      isAwaited: awaited.has(task),
    }));
}
