import type { ExecutorContext } from '@nx/devkit';
import { UserError } from '@plt/sexp';
import { packProject, type PackOptions, type Project, type Session } from '@plt/setup-engine';
import { eachProject, type Executors } from '../tasks.ts';

/** Bytecode is in a task's key only if the task waits for `compile`, and an option cannot make it do so. */
function checkWaits(
  { options }: Session,
  project: Project,
  { taskGraph }: ExecutorContext,
  ids: string[],
): void {
  const { compile, pack } = options.targets;
  const waits = (id: string): boolean =>
    (taskGraph?.dependencies[id] ?? [])
      .map((edge) => taskGraph?.tasks[edge.id])
      .some((task) => task?.projectRoot === project.root && task.target.target === compile);
  if (ids.length > 0 && ids.every(waits)) return;
  throw new UserError(
    '`includeCompiled` needs this task to wait for the bytecode, or a cached archive could be stale',
    {
      hint: `give the target "dependsOn": ["${compile || 'compile'}"], in project.json or under targetDefaults.${pack || 'pack'} in nx.json`,
    },
  );
}

function packing(context: ExecutorContext, idsAt: (root: string) => string[]): Executors<PackOptions> {
  return eachProject<PackOptions>((session, project, options) => {
    if (options.includeCompiled) checkWaits(session, project, context, idsAt(project.root));
    return packProject(session, project, options);
  });
}

const single: Executors<PackOptions>['single'] = (options, context) => {
  const { projectName, targetName, taskGraph } = context;
  const own = Object.values(taskGraph?.tasks ?? {}).filter(
    ({ target }) => target.project === projectName && target.target === targetName,
  );
  return packing(context, () => own.map(({ id }) => id)).single(options, context);
};

const batch: Executors<PackOptions>['batch'] = (graph, options, overrides, context) => {
  const idsAt = (root: string): string[] =>
    Object.values(graph.tasks)
      .filter(({ id, projectRoot }) => projectRoot === root && (options[id] ?? overrides).includeCompiled)
      .map(({ id }) => id);
  return packing(context, idsAt).batch(graph, options, overrides, context);
};

export { single as default, batch };
