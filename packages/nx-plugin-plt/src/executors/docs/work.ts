import { textOf } from '@plt/event-stream';
import { runPlan, shardOf, withManualsLocked, type ManualsOf } from '@plt/setup-engine';
import { projectAt, type Work } from '../jobs.ts';

export interface DocsOptions {
  strict?: boolean;
  /** `I/N`: only that part of the manuals. */
  shard?: string;
}

export const work: Work<DocsOptions> = async (session, jobs, { finish }, setup) => {
  const choose = (): ManualsOf[] =>
    [...new Map(jobs.map((job) => [job.root, job])).values()].map(({ root, env, options }) => ({
      project: projectAt(session, root),
      strict: jobs.some((job) => job.root === root && job.options.strict),
      shard: shardOf(options.shard),
      env,
    }));
  const { manuals, faults } = await withManualsLocked(
    session,
    choose().map(({ project }) => project),
    () => runPlan(session, { setup, manuals: { choose } }),
  );
  // No task ends before the index page is written, since Nx may then start one that publishes the folder.
  for (const { id, root } of jobs) {
    const result = manuals.get(projectAt(session, root).name);
    finish(id, result?.success ? 'success' : 'failure', result?.events.flatMap(textOf) ?? faults);
  }
};
