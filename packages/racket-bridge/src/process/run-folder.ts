import { lstatSync, mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import { isAlive, ownName } from '@plt/atomic-file';
import { join, removeIfFree } from '@plt/system';
import { PROGRAMS_FOLDER } from '../programs.ts';

/** A run in another container cannot be seen from here, so its folder is kept for this many milliseconds. */
const LONGEST_RUN = 24 * 3600 * 1000;

/** Makes a folder for the requests, reports and output of one run, and removes those of runs that were killed. */
export function makeRunFolder(root: string): string {
  return makeOwnedFolder(join(root, PROGRAMS_FOLDER, 'runs'));
}

/** Makes a folder that is named after this process, and removes this user's of that kind whose processes have ended. */
export function makeOwnedFolder(parent: string, prefix = ''): string {
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent).filter((each) => each.startsWith(prefix))) {
    const [folder, owner] = [join(parent, name), name.slice(prefix.length)];
    const isOurs =
      /^\d+-/.test(owner) && lstatSync(folder, { throwIfNoEntry: false })?.uid === (process.getuid?.() ?? 0);
    if (isOurs && !isAlive(folder, LONGEST_RUN, owner)) removeIfFree(folder);
  }
  return mkdtempSync(join(parent, `${prefix}${ownName()}-`));
}
