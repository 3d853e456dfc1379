import { textOf } from '@plt/event-stream';
import { runPlan, shardOf, withManualsLocked, type ManualsOf } from '@plt/setup-engine';
import { projectAt, type Work } from '../tasks.ts';

export interface DocsOptions {
  strict?: boolean;
  /** `I/N`: only that part of the manuals. */
  shard?: string;
}

export const work: Work<DocsOptions> = async (session, tasks, { finish }, setup) => {
  const choose = (): ManualsOf[] =>
    [...new Map(tasks.map((task) => [task.root, task])).values()].map(({ root, env, options }) => ({
      project: projectAt(session, root),
      strict: tasks.some((task) => task.root === root && task.options.strict),
      shard: shardOf(options.shard),
      env,
    }));
  const { manuals, faults } = await withManualsLocked(
    session,
    choose().map(({ project }) => project),
    () => runPlan(session, { setup, manuals: { choose } }),
  );
  // No task ends before the index page is written, since Nx may then start one that publishes the folder.
  for (const { id, root } of tasks) {
    const result = manuals.get(projectAt(session, root).name);
    finish(id, result?.success ? 'success' : 'failure', result?.events.flatMap(textOf) ?? faults);
  }
};
