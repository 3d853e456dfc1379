// Several folders can supply one collection. Where two have the same module, Racket loads the first in silence.
import { posix } from 'node:path';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { UserError } from '@plt/user-error';
import { below, type SourceTree } from '@plt/workspace-files';
import type { Project } from '../workspace.ts';
import { locationOf } from './connect-projects.ts';
import type { ModuleLinker } from './link-modules.ts';

const HINT = 'rename one of the two, or name the folder that is not meant in .nxignore';

/** Warns the project whose copy is hidden, and fails each project that asks for such a module by its collection. */
export function recordCopies(tree: SourceTree, linker: ModuleLinker, projects: Project[]): void {
  const hidden = new Map<string, string>();
  for (const { collection, root, sources, warnings, locked } of projects) {
    if (!collection || linker.suppliersOf(collection).length < 2) continue;
    const copies = sources.flatMap((file) => {
      const first = linker.findLibrary(`${collection}/${below(root, file)}`);
      if (!first?.endsWith(posix.basename(file)) || INFO_FILE_NAMES.includes(posix.basename(file))) return [];
      return tree.realPath(first) === tree.realPath(file) ? [] : { file, first };
    });
    // A workspace may mean to replace a module of a locked package, as it may one of an installed package.
    for (const { file, first } of locked ? [] : copies) hidden.set(first, file);
    if (!copies[0]) continue;
    const more = copies.length > 1 ? `, and likewise ${copies.length - 1} more` : '';
    warnings.push(new UserError(`${copies[0].file} is hidden by ${copies[0].first}${more}`, { hint: HINT }));
  }
  for (const { sources, otherModules, errors } of hidden.size > 0 ? projects : []) {
    const link = [...sources, ...otherModules]
      .flatMap((file) => linker.modules.get(file)?.links ?? [])
      .find(({ kind, to }) => kind === 'lib' && hidden.has(to ?? ''));
    if (!link?.to) continue;
    const reason = `the workspace has two copies of ${link.path}: ${link.to} and ${hidden.get(link.to)}`;
    errors.push(new UserError(reason, { location: locationOf(tree, link), hint: HINT }));
  }
}
