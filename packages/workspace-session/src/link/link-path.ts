// One link to a folder that is gone makes every `raco setup` and `raco pkg install` fail, and a checkout may be deleted
// with the only `plt` in it. So a link's path leads to an empty folder of the user's once the checkout is gone:
//
//   CHECKOUT/.setup-plt/link/start/../../(up to /)/EMPTY/ID/..
//
// Racket follows a symbolic link that comes before `..`. While the checkout is there, `start` is one, and is so deep
// that the way up ends at `.setup-plt/link/root`. Below that, EMPTY/ID is another, to a name in the collection's folder.
import { mkdirSync, rmSync } from 'node:fs';
import { writeSymbolicLink } from '@plt/atomic-file';
import { emptyCollection, type Toolchain } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { namesIn, sha1, STATE_FOLDER } from '@plt/workspace-files';
import type { Linked } from './record.ts';

const FOLDER = `${STATE_FOLDER}/link`;
/** Windows drops `..` before it looks at links. */
const IS_DIRECT = process.platform === 'win32';

const startOf = (root: string): string => join(root, FOLDER, 'start');
const depthOf = (root: string): number => startOf(root).split('/').length - 1;
const idOf = (directory: string): string => sha1(directory).slice(0, 12);

export function linkPath(toolchain: Toolchain, root: string, directory: string): string {
  if (IS_DIRECT) return directory;
  return `${startOf(root)}${'/..'.repeat(depthOf(root))}${emptyCollection(toolchain)}/${idOf(directory)}/..`;
}

/** Makes the symbolic links on which the workspace's paths rest, and removes those of other collections. */
export function placeLinks(toolchain: Toolchain, { root, links }: Pick<Linked, 'root' | 'links'>): void {
  if (IS_DIRECT) return;
  const folder = join(root, FOLDER, 'root', emptyCollection(toolchain));
  const targets = new Map(links.map(({ directory }) => [idOf(directory), join(directory, '-')]));
  for (const id of namesIn(folder)) if (!targets.has(id)) rmSync(join(folder, id), { force: true });
  if (links.length === 0) return;
  mkdirSync(emptyCollection(toolchain), { recursive: true });
  for (const [id, target] of targets) writeSymbolicLink(target, join(folder, id));
  writeSymbolicLink(join(root, FOLDER, 'root', '-/'.repeat(depthOf(root)), '.'), startOf(root));
}
