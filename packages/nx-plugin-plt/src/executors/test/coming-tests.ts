// The `test` tasks that will follow a build, whose files can start on the cores that it leaves free.
import type { ExecutorContext, TargetConfiguration, Task } from '@nx/devkit';
import type { Options } from '../carry-out.ts';

/** Nx converts a task's flags by its executor's schema only when the task starts. These need none of that. */
const isPlain = ([flag, value]: [string, unknown]): boolean =>
  flag === 'x' ? value === true : /^(shard|junit|manuals|strict|__overrides_unparsed__)$/.test(flag);

export function comingTests({
  taskGraph,
  projectsConfigurations,
}: ExecutorContext): (Task & { options: Options })[] {
  const { tasks = {}, dependencies = {}, continuousDependencies = {} } = taskGraph ?? {};
  const targetOf = ({ target }: Task): TargetConfiguration | undefined =>
    projectsConfigurations.projects[target.project]?.targets?.[target.target];
  // A task of the user's may prepare anything for the tests that wait for it.
  const known = new Map<string, boolean>();
  const waitsOnlyForBuilds = (id: string): boolean => {
    const isSo =
      known.get(id) ??
      [...(dependencies[id] ?? []), ...(continuousDependencies[id] ?? [])].every((edge) => {
        const task = tasks[edge.id];
        return task && targetOf(task)?.executor === 'nx-plugin-plt:build' && waitsOnlyForBuilds(edge.id);
      });
    known.set(id, isSo);
    return isSo;
  };
  return Object.values(tasks).flatMap((task) => {
    const [target, { configuration }] = [targetOf(task), task.target];
    const flags = task.overrides as Options;
    if (target?.executor !== 'nx-plugin-plt:test' || !Object.entries(flags).every(isPlain)) return [];
    const configured = target.configurations?.[configuration ?? target.defaultConfiguration ?? ''] as Options;
    const options: Options = { ...(target.options as Options), ...configured, ...flags };
    return options.list || options.watch || !waitsOnlyForBuilds(task.id) ? [] : { ...task, options };
  });
}
