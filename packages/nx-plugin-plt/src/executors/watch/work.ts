import { watch } from '@plt/setup-engine';
import { userTasks } from '../../user-tasks/user-tasks.ts';
import { projectAt, type Work } from '../tasks.ts';

export interface WatchOptions {
  run?: string[];
  /** The earlier name of `run`. */
  command?: string[];
  poll?: boolean;
}

export const work: Work<WatchOptions> = async (session, tasks, { finish }) => {
  for (const task of tasks) {
    const { id, root, options } = task;
    await watch(session, {
      collections: [projectAt(session, root).name],
      command: options.run ?? options.command,
      poll: options.poll,
      prepare: userTasks(session, [task]),
    });
    finish(id, 'success', []);
  }
};
