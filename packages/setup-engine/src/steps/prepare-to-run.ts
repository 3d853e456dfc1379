import { join } from 'node:path';
import { isLocked } from '@plt/atomic-file';
import type { Session } from '../session/session.ts';
import { LOCK_FOLDER } from '../session/state-files.ts';
import { openFreshness } from './compile/compile.ts';
import { removeOutdatedBytecode } from './compile/outdated.ts';
import { removeOrphans } from './tidy.ts';

/** Leaves only usable bytecode for a program that is about to run. It compiles nothing, and waits for no build. */
export async function prepareToRun(session: Session): Promise<void> {
  await removeOrphans(session);
  if (isLocked(join(session.root, LOCK_FOLDER)))
    (await openFreshness(session)).check(session.workspace.projects.flatMap(({ modules }) => modules));
  else await session.exclusively({}, async () => removeOutdatedBytecode(await openFreshness(session)));
}
