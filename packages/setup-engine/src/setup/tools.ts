import { isLocked } from '@plt/atomic-file';
import { build } from '@plt/collection-setup';
import { showMessage } from '@plt/event-stream';
import { join } from '@plt/system';
import { isReadOnly, LOCK_FOLDER, type Session, unitsFor } from '@plt/workspace-session';

/**
 * Fetches and compiles the packages of `plt pkg add --dev`, so that `raco` has their commands. The command that is
 * about to run may need none of them, so a fault is a warning, and no other build is waited for.
 */
export async function setUpTools(session: Session): Promise<void> {
  const { root, workspace } = session;
  const tools = workspace.projects.flatMap(({ name, locked }) => (locked?.isTool ? name : []));
  if (tools.length === 0 || isReadOnly(root) || isLocked(join(root, LOCK_FOLDER))) return;
  const names = unitsFor(workspace, tools).flatMap(({ projects }) => projects.map(({ name }) => name));
  const results = await build(session, { compile: names, 'install-collection': names }, { silent: true });
  for (const { project, status, summary, messages } of results) {
    if (status === 'failure')
      session.events.warn(`${project} is not set up: ${messages.map(showMessage).join('\n')}`, 'dependency');
    else if (summary) session.events.notice(`${project}: ${summary}`);
  }
}
