import { packProject, type PackOptions } from '@plt/setup-engine';
import { UserError } from '@plt/user-error';
import { eachProject } from '../tasks.ts';

export const work = eachProject<PackOptions>((session, project, { options, waitsFor }) => {
  const { compile, pack } = session.options.targets;
  // Bytecode is in a task's key only if the task waits for `compile`, and an option cannot make it do so.
  const waits = waitsFor.some(
    ({ projectRoot, target }) => projectRoot === project.root && target === compile,
  );
  if (!options.includeCompiled || waits) return packProject(session, project, options);
  throw new UserError(
    '`includeCompiled` needs this task to wait for the bytecode, or a cached archive could be stale',
    {
      hint: `give the target "dependsOn": ["${compile || 'compile'}"], in project.json or under targetDefaults.${pack || 'pack'} in nx.json`,
    },
  );
});
