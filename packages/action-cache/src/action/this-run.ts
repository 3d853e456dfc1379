// Work that may not be reused still has to serve the rest of the command that did it, and all of Nx's tasks.
import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { join } from '@plt/system';
import { RUN_FILE, type CurrentInputs } from './current-inputs.ts';
import type { Trace } from './trace.ts';

/** For a checkout's own record of the work. One that was not fully observed then stands until `beginRun`. */
export function forThisRun(current: CurrentInputs, trace: Trace): Trace {
  if (trace.uncacheable?.kind !== 'unseen') return trace;
  const file = join(current.checkout.root, RUN_FILE);
  if (!existsSync(file)) writeAtomically(file, randomUUID());
  return {
    ...trace,
    inputs: { ...trace.inputs, ...current.tableOf([{ kind: 'checkout', subject: 'run' }]) },
  };
}

export function beginRun(root: string): void {
  rmSync(join(root, RUN_FILE), { force: true });
}
