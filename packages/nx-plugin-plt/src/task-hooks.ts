// These save time and tidy up. No result hangs on them: Nx can run tasks without them, and its daemon keeps
// variables from them.
import type { PostTasksExecution, PreTasksExecution } from '@nx/devkit';
import { refreshDocIndex, removeOrphans } from '@plt/setup-engine';
import { checkUnchecked } from './cache/after-tasks.ts';
import { refreshKeys } from './cache/keys.ts';
import { withSession } from './plugin-session.ts';

export const preTasksExecution: PreTasksExecution = (_options, { workspaceRoot }) =>
  withSession(workspaceRoot, async (session) => {
    await removeOrphans(session);
    const { projects, archives } = session.workspace;
    if (projects.length + archives.length > 0) await refreshKeys(session);
  });

export const postTasksExecution: PostTasksExecution = (_options, { workspaceRoot, taskResults }) =>
  withSession(
    workspaceRoot,
    async (session) => {
      refreshDocIndex(session);
      await checkUnchecked(session, Object.values(taskResults));
    },
    { reload: false },
  );
