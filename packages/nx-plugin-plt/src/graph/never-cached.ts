// No key of Nx's covers what `test`, `docs` and `check-deps` use, and `setup` checks Nx's own hits. Yet many workspaces
// have every target named `test` cached. Ours then get a key that never repeats.
import type { NxJsonConfiguration, TargetConfiguration } from '@nx/devkit';
import type { Workspace } from '@plt/collection-graph';
import { child } from '@plt/workspace-files';
import { NEVER_REPEATS } from '../cache/own-inputs.ts';

const mustRun = ({ executor = '', options }: TargetConfiguration): boolean =>
  /^nx-plugin-plt:(test|docs|check-deps|exe|package)$/.test(executor) || options?.step === 'setup';

export function neverCached(
  { tree }: Workspace,
  defaults: NxJsonConfiguration['targetDefaults'] = {},
): (root: string, name: string, target: TargetConfiguration) => TargetConfiguration {
  const caches = (json: string): boolean => /"cache"\s*:\s*true/.test(json);
  const cached = Object.keys(defaults).filter((key) => caches(JSON.stringify(defaults[key])));
  return (root, name, target) => {
    if (!mustRun(target)) return target;
    const own = ['project.json', 'package.json']
      .map((file) => child(root, file))
      .filter((file) => tree.has(file));
    const mayBeCached =
      cached.some((key) => key === name || key === target.executor || /[*{]/.test(key)) ||
      own.some((file) => caches(Buffer.from(tree.read(file)).toString()));
    return mayBeCached
      ? { ...target, inputs: [...(target.inputs ?? ['default', '^default']), NEVER_REPEATS] }
      : target;
  };
}
