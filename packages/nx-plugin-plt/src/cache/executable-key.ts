import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { writeIfChanged } from '@plt/atomic-file';
import { findRacket } from '@plt/racket-bridge';
import type { Session } from '@plt/setup-engine';
import { join } from '@plt/system';
import { isUserFault } from '@plt/user-error';
import { BUILD_ID, makeStateFolder, sha1 } from '@plt/workspace-files';
import { EXECUTABLE_KEY } from './key-files.ts';

/** Tells one Racket from another without starting it, so it is written with the graph, where Nx may call no hook. */
export function writeExecutableKey({ root, options, env }: Session): void {
  try {
    const executable = openSync(findRacket(root, options.racket, env), 'r');
    const start = Buffer.alloc(65_536);
    const key = [BUILD_ID, fstatSync(executable).size, readSync(executable, start), sha1(start)];
    closeSync(executable);
    makeStateFolder(root);
    writeIfChanged(join(root, EXECUTABLE_KEY), `${sha1(key.join())}\n`);
  } catch (error) {
    // The graph is made without Racket, and in a read-only checkout.
    if (!isUserFault(error)) throw error;
  }
}
