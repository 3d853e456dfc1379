import { readyToRun } from '@plt/collection-setup';
import { XrefIndex } from '@plt/manual-renderer';
import {
  describeExit,
  RacketProcess,
  stoppingWith,
  workspaceEnvironment,
  type Environment,
} from '@plt/racket-bridge';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import type { TestFile } from './choose-files.ts';
import { projectsBeneath } from './run-tests.ts';

/** Has the real `raco test` run the files, with flags that only it knows. Gives its exit code. */
export async function racoTest(
  session: Session,
  files: TestFile[],
  { flags, env }: { flags: string[]; env: Environment },
  signal?: AbortSignal,
): Promise<number> {
  const { root } = session;
  if (files.length === 0) return 0;
  await new XrefIndex(session, { signal }).prepareFor(files);
  await readyToRun(session, projectsBeneath(session, files));
  const { executable } = await session.toolchain();
  // For one file, raco would change the way that it runs it.
  const mode = flags.some((flag) => /^--(direct|process|place)$/.test(flag)) ? [] : ['--process'];
  const words = [
    '-N',
    'raco',
    '-l-',
    'raco',
    'test',
    ...mode,
    ...flags,
    '--',
    ...files.map(({ file }) => file),
  ];
  const raco = new RacketProcess(
    {
      executable,
      args: words,
      cwd: root,
      // Racket takes its folder's name from PWD, and by another name the modules would be instantiated twice.
      env: { ...workspaceEnvironment(root, env), PWD: root },
      input: false,
      detached: true,
    },
    { onLine: (text) => session.events.emit({ type: 'output', text }), replies: false },
  );
  const stop = (): void => raco.kill();
  const exit = await stoppingWith(signal, stop, () => raco.ended).finally(stop);
  if (exit.code === undefined) throw new UserError(`\`raco test\` did not finish (${describeExit(exit)})`);
  return exit.code;
}
