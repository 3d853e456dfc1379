import { renderDocs } from '@plt/setup-engine';
import { executors, projectAt } from '../tasks.ts';

const { single, batch } = executors<object>(async (session, jobs, finish) => {
  const ids = new Map(jobs.map(({ id, root }) => [projectAt(session, root), id]));
  for (const [project, { success, messages }] of await renderDocs(session, [...ids.keys()]))
    finish(ids.get(project) ?? '', success ? 'success' : 'failure', messages);
});
export { single as default, batch };
