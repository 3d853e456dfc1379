import { prepareToRun, runCached, setUpTools } from '@plt/setup-engine';
import { resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { statIfPresent } from '@plt/workspace-files';
import { keepExecReads } from '../../user-tasks/exec-reads.ts';
import type { Work } from '../tasks.ts';

export interface ExecOptions {
  program: string;
  args?: string[];
  cwd?: string;
}

export const work: Work<ExecOptions> = async (session, tasks, { finish }) => {
  session.events.explains.command = true;
  await setUpTools(session);
  await prepareToRun(session);
  for (const { id, root, env, options } of tasks) {
    const cwd = resolve(session.root, options.cwd ?? root);
    if (!statIfPresent(cwd)?.isDirectory())
      throw new UserError(`the option \`cwd\` must name a folder, but it is ${options.cwd}`, {
        hint: 'give it from the workspace root',
      });
    const status = await runCached(session, {
      words: [options.program, ...(options.args ?? [])],
      cwd,
      env,
      output: process,
      used: (files) => keepExecReads(session.root, id, files),
    });
    // Nx may end this process as soon as it has the result.
    await session.close();
    finish(
      id,
      status === 0 ? 'success' : 'failure',
      status === 0 ? [] : [`it ended with exit code ${status}`],
    );
  }
};
