import type { Project, Workspace } from '@plt/collection-graph';
import { isWithin } from '@plt/workspace-files';

export function submoduleLookup({ tree }: Workspace): (project: Project) => string[] {
  const text = tree.has('.gitmodules') ? Buffer.from(tree.read('.gitmodules')).toString() : '';
  const folders = [...text.matchAll(/^\s*path\s*=\s*"?(.*?)\/?"?\s*$/gm)].map(([, folder = '']) => folder);
  return ({ root, archive, reached, inputs }) =>
    folders.filter(
      (folder) =>
        isWithin(folder, root) ||
        [archive?.file ?? root, ...reached, ...inputs].some((path) => isWithin(path, folder)),
    );
}
