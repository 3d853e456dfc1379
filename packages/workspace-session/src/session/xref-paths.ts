// Where `setup/xref` finds the workspace's manuals: in the folder that Racket has for the user's documentation.
import { ADDON_FOLDER, addonOf, type Toolchain } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { below, isWithin } from '@plt/workspace-files';

const PART = /^[^/]+\/doc(\/(docindex\.sqlite[^/]*|\.workspace(\/.*)?))?$/;

/** `folder` has an info file and the manuals' own files. */
export function xrefPaths(root: string, toolchain: Toolchain): { database: string; folder: string } {
  const doc = join(addonOf(root, toolchain), 'doc');
  return { database: join(doc, 'docindex.sqlite'), folder: join(doc, '.workspace') };
}

/** Whether an absolute path is one of those, is in that folder, or is the folder that holds both. */
export function isXrefPath(root: string, path: string): boolean {
  const addon = join(root, ADDON_FOLDER);
  return isWithin(path, addon) && PART.test(below(addon, path).replaceAll('\\', '/'));
}
