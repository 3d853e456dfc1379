import type { Project, Workspace } from '@plt/collection-graph';
import { child } from '@plt/workspace-files';
import { parse } from 'jsonc-parser';

/** Says whether nx.json or a project.json gives a project's target something to wait for, or the task `on`. */
export type HasUserOrder = (
  project: Project,
  target: string | false,
  executor: string,
  on?: string | false,
) => boolean;

export function userOrderLookup({ tree, nxFolders }: Workspace): HasUserOrder {
  const section = (file: string, name: string): Record<string, unknown> =>
    tree.has(file) ? Object(Object(parse(Buffer.from(tree.read(file)).toString()))[name]) : {};
  const defaults = section('nx.json', 'targetDefaults');
  const projects = new Map(nxFolders.map((root) => [root, section(child(root, 'project.json'), 'targets')]));
  return ({ root }, target, executor, on) => {
    const own = projects.get(root) ?? {};
    const given = [defaults[target || ''], defaults[executor], own[target || '']].flat() as ({
      dependsOn?: unknown;
    } | null)[];
    return given.some(
      (each) => each?.dependsOn !== undefined && JSON.stringify(each.dependsOn).includes(on || ''),
    );
  };
}
