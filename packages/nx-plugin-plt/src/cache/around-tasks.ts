// Nx restores files as it stored them, without asking whether Racket can use them. These two run before and
// after its tasks, on runs that are all hits too.
import {
  build,
  openFreshness,
  removeOrphans,
  tidyBytecode,
  type Reporter,
  type Session,
} from '@plt/setup-engine';
import { UserError } from '@plt/user-error';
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
