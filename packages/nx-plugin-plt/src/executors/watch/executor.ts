import { watch } from '@plt/setup-engine';
import { executors, projectAt } from '../tasks.ts';

export interface WatchOptions {
  command?: string[];
  poll?: boolean;
}

export default executors<WatchOptions>(async (session, jobs, finish) => {
  for (const { id, root, options } of jobs) {
    await watch(session, { ...options, collections: [projectAt(session, root).name], print: console.log });
    finish(id, 'success', []);
  }
}).single;
