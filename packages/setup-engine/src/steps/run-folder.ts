import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isAlive, ownName } from '@plt/atomic-file';
import { PROGRAMS_FOLDER } from '@plt/racket-bridge';

/** A run in another container cannot be seen from here, so its folder is kept for this many milliseconds. */
const LONGEST_RUN = 24 * 3600 * 1000;

/** Makes a folder for the requests, reports and output of one run, and removes those of runs that were killed. */
export function makeRunFolder(root: string): string {
  const runs = join(root, PROGRAMS_FOLDER, 'runs');
  mkdirSync(runs, { recursive: true });
  for (const name of readdirSync(runs))
    if (!isAlive(join(runs, name), LONGEST_RUN)) rmSync(join(runs, name), { recursive: true, force: true });
  return mkdtempSync(join(runs, `${ownName()}-`));
}
