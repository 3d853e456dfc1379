import { isLocked } from '@plt/atomic-file';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isReadOnly, LOCK_FOLDER, type Session } from '@plt/workspace-session';
import { openFreshness } from './compile/compile.ts';
import { outdatedModules, removeOutdatedBytecode } from './compile/outdated.ts';
import { recordRacket } from './launcher/racket-record.ts';
import { removeOrphans } from './tidy.ts';

/** Leaves only usable bytecode for a program that is about to run. It compiles nothing, and waits for no build. */
export async function prepareToRun(session: Session): Promise<void> {
  if (isReadOnly(session.root)) return refuseOutdatedBytecode(session);
  await removeOrphans(session);
  if (isLocked(join(session.root, LOCK_FOLDER)))
    (await openFreshness(session)).check(session.workspace.projects.flatMap(({ modules }) => modules));
  else {
    await session.exclusively(async () => {
      const freshness = await openFreshness(session);
      removeOutdatedBytecode(freshness);
      recordRacket(session.root, freshness.inputs.installation.toolchain);
    });
  }
}

async function refuseOutdatedBytecode(session: Session): Promise<void> {
  const [file] = outdatedModules(await openFreshness(session, false));
  if (file === undefined) return;
  throw new UserError('its bytecode is out of date, and this user cannot write to the workspace', {
    location: { file },
    hint: "run `plt setup` as the workspace's owner",
  });
}
