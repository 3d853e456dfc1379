import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning } from '@plt/atomic-file';
import { PROGRAMS_FOLDER } from '@plt/racket-bridge';

/** Makes a folder for the requests, reports and output of one run, and removes those of runs that were killed. */
export function makeRunFolder(root: string): string {
  const runs = join(root, PROGRAMS_FOLDER, 'runs');
  mkdirSync(runs, { recursive: true });
  for (const name of readdirSync(runs)) {
    const owner = /^(\d+)-/.exec(name)?.[1];
    if (owner === undefined || !isRunning(Number(owner)))
      rmSync(join(runs, name), { recursive: true, force: true });
  }
  return mkdtempSync(join(runs, `${process.pid}-`));
}
