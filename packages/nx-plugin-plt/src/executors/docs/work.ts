import { textOf } from '@plt/event-stream';
import { renderDocs, shardOf, withManualsLocked } from '@plt/setup-engine';
import { projectAt, type Work } from '../jobs.ts';

export interface DocsOptions {
  strict?: boolean;
  /** `I/N`: only that part of the manuals. */
  shard?: string;
}

export const work: Work<DocsOptions> = async (session, jobs, { finish }) => {
  const tasks = jobs.map((job) => ({ job, project: projectAt(session, job.root) }));
  const projects = [...new Set(tasks.map(({ project }) => project))];
  const { results } = await withManualsLocked(session, projects, () =>
    renderDocs(session, projects, {
      strict: new Set(tasks.flatMap(({ job, project }) => (job.options.strict ? project : []))),
      environments: new Map(tasks.map(({ job, project }) => [project, job.env])),
      shards: new Map(tasks.map(({ job, project }) => [project, shardOf(job.options.shard)])),
    }),
  );
  // No task ends before the index page is written, since Nx may then start one that publishes the folder.
  for (const { job, project } of tasks) {
    const result = results[projects.indexOf(project)];
    finish(job.id, result?.success ? 'success' : 'failure', result?.events.flatMap(textOf) ?? []);
  }
};
