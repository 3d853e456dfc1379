import { watch } from '@plt/setup-engine';
import { userTasks } from '../../user-tasks/user-tasks.ts';
import { projectAt, type Work } from '../jobs.ts';

export interface WatchOptions {
  run?: string[];
  /** The earlier name of `run`. */
  command?: string[];
  poll?: boolean;
}

export const work: Work<WatchOptions> = async (session, jobs, { finish }) => {
  for (const job of jobs) {
    const { id, root, options } = job;
    await watch(session, {
      collections: [projectAt(session, root).name],
      command: options.run ?? options.command,
      poll: options.poll,
      prepare: userTasks(session, [job]),
    });
    finish(id, 'success', []);
  }
};
