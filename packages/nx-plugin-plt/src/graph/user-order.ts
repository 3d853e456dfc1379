import { parse } from 'jsonc-parser';
import { child, type Project, type Workspace } from '@plt/collection-graph';

/** Says whether nx.json or a project.json gives a project's target something to wait for. */
export type HasUserOrder = (project: Project, target: string | false, executor: string) => boolean;

export function userOrderLookup({ tree }: Workspace): HasUserOrder {
  const section = (file: string, name: string): Record<string, unknown> =>
    tree.has(file) ? Object(Object(parse(Buffer.from(tree.read(file)).toString()))[name]) : {};
  const defaults = section('nx.json', 'targetDefaults');
  return ({ root }, target, executor) => {
    const own = section(child(root, 'project.json'), 'targets');
    return JSON.stringify([defaults[target || ''], defaults[executor], own[target || '']]).includes(
      '"dependsOn"',
    );
  };
}
