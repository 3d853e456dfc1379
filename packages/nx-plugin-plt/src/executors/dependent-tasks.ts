// The tests, manuals and checks of a run that wait only for our own builds; see after-failure.ts.
import type { ExecutorContext, TargetConfiguration, Task } from '@nx/devkit';
import type { DependentTask } from './after-failure.ts';
import type { Options } from './carry-out.ts';

type Dependent = Pick<Task, 'id' | 'target'> & Pick<DependentTask, 'executor' | 'options' | 'on'>;

/** Nx converts a task's flags by its executor's schema only when the task starts. These need little of that. */
const PLAIN = /^(x|shard|junit|manuals|strict|unused|timeout|jobs|__overrides_unparsed__)$/;
const WORDS: Record<string, unknown> = { true: true, false: false };

export function dependentTasks({ taskGraph, projectsConfigurations }: ExecutorContext): {
  tasks: Dependent[];
  builds: Record<string, string[]>;
} {
  const { tasks = {}, dependencies = {}, continuousDependencies = {} } = taskGraph ?? {};
  const targetOf = ({ target }: Task): TargetConfiguration | undefined =>
    projectsConfigurations.projects[target.project]?.targets?.[target.target];
  const awaitedBy = (id: string): string[] =>
    [...(dependencies[id] ?? []), ...(continuousDependencies[id] ?? [])].map((edge) => edge.id);
  const builds: Record<string, string[]> = {};
  // A task of the user's may prepare anything for the work that waits for it.
  const known = new Map<string, boolean>();
  const isOwnBuild = (id: string): boolean => {
    const task = tasks[id];
    const isSo =
      known.get(id) ??
      (!!task && targetOf(task)?.executor === 'nx-plugin-plt:build' && awaitedBy(id).every(isOwnBuild));
    known.set(id, isSo);
    if (isSo) builds[id] ??= awaitedBy(id);
    return isSo;
  };
  const dependents = Object.values(tasks).flatMap((task): Dependent[] => {
    const [target, { configuration }] = [targetOf(task), task.target];
    const executor = /^nx-plugin-plt:(docs|check-deps|test)$/.exec(target?.executor ?? '')?.[1];
    const flags = Object.entries(task.overrides as Options);
    if (!target || !executor || !flags.every(([flag]) => PLAIN.test(flag))) return [];
    const options: Options = {
      ...(target.options as Options),
      ...(target.configurations?.[configuration ?? target.defaultConfiguration ?? ''] as Options),
      ...Object.fromEntries(flags.map(([flag, value]) => [flag, WORDS[String(value)] ?? value])),
    };
    const on = awaitedBy(task.id);
    const isPlain = ['list', 'watch', 'fix', 'cover', 'bail'].every((name) => !options[name]);
    const { id } = task;
    return isPlain && on.every(isOwnBuild)
      ? [{ id, target: task.target, executor: executor as Dependent['executor'], options, on }]
      : [];
  });
  return { tasks: dependents, builds };
}
