import { posix } from 'node:path';
import type { Tree } from '@nx/devkit';
import { collectionFiles, readOptions, type ScaffoldKind } from '@plt/setup-engine';
import { UserError } from '@plt/user-error';

export interface CollectionSchema {
  /** Nx passes on a name made of digits as a number. */
  name: string | number;
  kind?: ScaffoldKind;
}

// What can stand in `(require NAME)`, less what would read as a number or a flag, or is never searched.
const COLLECTION_NAME = /^(?!(compiled|node_modules)$)[a-z_][\w+-]*$/i;

export default function collectionGenerator(
  tree: Tree,
  { name: given, kind = 'library' }: CollectionSchema,
): void {
  const name = String(given);
  if (!COLLECTION_NAME.test(name)) {
    throw new UserError(`${JSON.stringify(name)} cannot name a collection`, {
      hint: 'start with a letter, go on with ASCII letters, digits, `-`, `+` and `_`, and avoid `compiled` and `node_modules`',
    });
  }
  const [collects] = readOptions(tree.root).collects;
  if (collects === undefined) {
    throw new UserError('the option `collects` names no folder to create the collection in', {
      location: { file: 'nx.json' },
    });
  }
  const folder = posix.join(collects, name);
  if (tree.exists(folder)) {
    throw new UserError('this folder exists already', {
      location: { file: folder },
      hint: 'choose another name',
    });
  }
  for (const [file, content] of Object.entries(collectionFiles(name, kind)))
    tree.write(posix.join(folder, file), content);
}
