// Applications, courses and exercises are often folders of modules, with no info file.
import { posix } from 'node:path';
import { isAlien } from '@plt/archive-format/rules';
import { child, isWithin, sortedSet, type SourceTree } from '@plt/workspace-files';
import type { Folder } from '../workspace.ts';
import type { FolderSearch } from './find-folders.ts';
import { isWorktree } from './repository.ts';

/** The folders that `patterns` name, but for those that a package or a collects root has already. */
export function plainFolders(search: FolderSearch, patterns: string[], taken: string[]): Folder[] {
  return sortedSet(patterns.flatMap((pattern) => foldersMatching(search.tree, pattern)))
    .filter((root) => !taken.some((folder) => isWithin(root, folder)))
    .map((root) => ({
      root,
      kind: 'plain',
      collection: '',
      plain: true,
      package: {
        name: root === '.' ? search.rootName : posix.basename(root),
        root,
        multi: true,
        dependencies: [],
      },
      errors: [],
    }));
}

/** `*` stands for any part of one name. */
export function foldersMatching(tree: SourceTree, pattern: string): string[] {
  let found = ['.'];
  for (const part of pattern === '.' ? [] : pattern.split('/')) {
    const wanted = new RegExp(`^${part.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
    found = found.flatMap((parent) =>
      [...tree.list(parent).folders]
        .filter((name) => name === part || (wanted.test(name) && !isAlien(name)))
        .map((name) => child(parent, name))
        .filter((folder) => !isWorktree(tree, folder)),
    );
  }
  return found;
}
