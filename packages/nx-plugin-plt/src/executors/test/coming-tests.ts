// The `test` tasks that will follow a build, whose files can start on the cores that it leaves free.
import type { ExecutorContext, Task } from '@nx/devkit';
import type { Options } from '../carry-out.ts';

/** Nx converts a task's flags by its executor's schema only when the task starts. These need none of that. */
const isPlain = ([flag, value]: [string, unknown]): boolean =>
  flag === 'x' ? value === true : /^(shard|junit|manuals|strict|__overrides_unparsed__)$/.test(flag);

export function comingTests({
  taskGraph,
  projectsConfigurations,
}: ExecutorContext): (Task & { options: Options })[] {
  return Object.values(taskGraph?.tasks ?? {}).flatMap((task) => {
    const { project, target: name, configuration } = task.target;
    const target = projectsConfigurations.projects[project]?.targets?.[name];
    const flags = task.overrides as Options;
    if (target?.executor !== 'nx-plugin-plt:test' || !Object.entries(flags).every(isPlain)) return [];
    const configured = target.configurations?.[configuration ?? target.defaultConfiguration ?? ''] as Options;
    const options: Options = { ...(target.options as Options), ...configured, ...flags };
    return options.list || options.watch ? [] : { ...task, options };
  });
}
