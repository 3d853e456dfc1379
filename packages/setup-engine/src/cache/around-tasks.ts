// Nx restores files as it stored them, without asking whether Racket can use them. These two run before and
// after its tasks, on runs that are all hits too.
import { join } from 'node:path';
import { isLocked } from '@plt/atomic-file';
import { UserError } from '@plt/sexp';
import { build } from '../build.ts';
import { removeOutdatedBytecode } from '../compile/outdated.ts';
import type { Reporter } from '../report.ts';
import type { Session } from '../session.ts';
import { LOCK_FOLDER } from '../state-files.ts';
import { openFreshness, tidyBytecode } from '../steps/compile.ts';
import { removeOrphans } from '../tidy.ts';
import { writeKeys } from './keys.ts';

export async function beforeTasks(session: Session): Promise<void> {
  await removeOrphans(session);
  if (session.workspace.projects.length + session.workspace.archives.length > 0) await refreshKeys(session);
}

export async function refreshKeys(session: Session): Promise<void> {
  writeKeys(session, await session.inputsIfInstalled());
}

/**
 * Checks restored bytecode against its records, sets its timestamps and removes strays. Bytecode that fails the
 * check is compiled again, so not even a wrong entry in the cache can leave a stale build behind.
 */
export async function afterTasks(
  session: Session,
  projects: { compiled: string[]; failed: string[] },
  reporter: Reporter,
): Promise<void> {
  const results = await build(
    session,
    { compile: projects.compiled },
    { reporter: { notice: reporter.notice }, installers: [] },
  );
  const again = results.flatMap(({ compiled = [] }) => compiled);
  if (again.length > 0)
    reporter.notice?.(
      `compiled again, because the stored bytecode does not fit this checkout: ${again.join(', ')}`,
    );
  const errors = results.flatMap(({ status, messages }) => (status === 'failure' ? messages : []));
  if (errors.length > 0) throw new UserError(errors.join('\n'));
  if (projects.failed.length === 0 || !(await session.inputsIfInstalled())) return;
  await session.exclusively(reporter, async () => {
    tidyBytecode(
      await openFreshness(session),
      projects.failed.flatMap((name) => session.workspace.project(name) ?? []),
    );
  });
}

/** Leaves only usable bytecode for a program that is about to run. It compiles nothing, and waits for no build. */
export async function prepareToRun(session: Session): Promise<void> {
  await removeOrphans(session);
  if (isLocked(join(session.root, LOCK_FOLDER)))
    (await openFreshness(session)).check(session.workspace.projects.flatMap(({ modules }) => modules));
  else await session.exclusively({}, async () => removeOutdatedBytecode(await openFreshness(session)));
}
