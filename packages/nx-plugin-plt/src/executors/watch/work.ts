import { watch } from '@plt/setup-engine';
import { projectAt, type Work } from '../jobs.ts';

export interface WatchOptions {
  command?: string[];
  poll?: boolean;
}

export const work: Work<WatchOptions> = async (session, jobs, { finish, log }) => {
  for (const { id, root, options } of jobs) {
    await watch(session, { ...options, collections: [projectAt(session, root).name], print: log });
    finish(id, 'success', []);
  }
};
