import { pruneDeletedProjects, pruneProject } from './compile/prune.ts';
import type { Session } from './session.ts';
import { removeStaleLaunchers } from './steps/launchers.ts';
import { removeOutdatedFolders } from './steps/unpack.ts';

/** Removes the outputs whose sources are gone, anywhere in the workspace. It needs neither Racket nor the lock. */
export async function removeOrphans(session: Session): Promise<void> {
  if (removeOutdatedFolders(session)) await session.reload();
  const { workspace } = session;
  pruneDeletedProjects(workspace);
  for (const project of workspace.projects)
    pruneProject(workspace, project, (source) => workspace.tree.has(source));
  removeStaleLaunchers(session);
}
