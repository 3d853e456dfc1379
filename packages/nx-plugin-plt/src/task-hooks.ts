import type { PostTasksExecution, PreTasksExecution } from '@nx/devkit';
import { refreshDocIndex } from '@plt/setup-engine';
import { afterTasks, beforeTasks } from './cache/around-tasks.ts';
import { withSession } from './plugin-session.ts';

export const preTasksExecution: PreTasksExecution = (_options, { workspaceRoot }) =>
  withSession(workspaceRoot, async (session) => {
    await beforeTasks(session);
  });

export const postTasksExecution: PostTasksExecution = (_options, { workspaceRoot, taskResults }) =>
  withSession(workspaceRoot, async (session) => {
    refreshDocIndex(session);
    const compiled: string[] = [];
    const failed: string[] = [];
    for (const { task, status } of Object.values(taskResults)) {
      const project = session.workspace.ownerOf(task.projectRoot ?? '');
      if (task.target.target !== session.options.targets.compile || project?.root !== task.projectRoot)
        continue;
      if (project) (status === 'success' || status.includes('cache') ? compiled : failed).push(project.name);
    }
    if (compiled.length + failed.length > 0)
      await afterTasks(session, { compiled, failed }, { notice: console.warn });
  });
