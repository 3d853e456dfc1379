// `package` and `exe` are common names for other tools' targets. Nx would merge such a target's settings into ours.
import type { NxJsonConfiguration, TargetConfiguration } from '@nx/devkit';
import type { Workspace } from '@plt/collection-graph';
import { child } from '@plt/workspace-files';
import { parse } from 'jsonc-parser';

type Given = TargetConfiguration | TargetConfiguration[] | undefined;

/** Says whether a project can have our `executor` under `name`, without taking it from a target of the user's. */
export function freeNameLookup(
  { tree }: Workspace,
  defaults: NxJsonConfiguration['targetDefaults'] = {},
): (root: string, name: string, executor: string) => boolean {
  const read = (file: string): Record<string, Record<string, unknown> | undefined> =>
    tree.has(file) ? Object(parse(Buffer.from(tree.read(file)).toString())) : {};
  return (root, name, executor) => {
    const isForeign = (given: Given): boolean =>
      [given ?? []]
        .flat()
        .some(
          (each) =>
            each.executor !== executor &&
            [each.executor, each.command, each.cache, each.outputs].some(Boolean),
        );
    const manifest = read(child(root, 'package.json'));
    const own = [read(child(root, 'project.json')).targets, Object(manifest.nx?.targets)].map(
      (targets): Given => targets?.[name],
    );
    // Nx prefers the defaults of an executor to those of a name.
    const byDefault = executor in defaults ? [] : defaults[name];
    const runsDefault = [defaults[name] ?? []].flat().some((each) => each.command ?? each.executor);
    return (
      manifest.scripts?.[name] === undefined &&
      ![...own, byDefault, runsDefault && own.some(Boolean) ? defaults[name] : []].some(isForeign)
    );
  };
}
