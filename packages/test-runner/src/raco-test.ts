import { spawn } from 'node:child_process';
import { readyToRun } from '@plt/collection-setup';
import { XrefIndex } from '@plt/manual-renderer';
import { workspaceEnvironment, type Environment } from '@plt/racket-bridge';
import { UserError } from '@plt/user-error';
import type { Session } from '@plt/workspace-session';
import type { TestFile } from './choose-files.ts';
import { killSession, stoppingWith } from './processes.ts';
import { Reaper } from './reaper.ts';
import { projectsBeneath } from './run-tests.ts';
import { OTHER_FLAGS } from './settings.ts';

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
  const raco = spawn(executable, words, {
    cwd: root,
    // Racket takes its folder's name from PWD, and by another name the modules would be instantiated twice.
    env: { ...workspaceEnvironment(root, env), PWD: root },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const reaper = new Reaper();
  reaper.watch(raco.pid);
  let rest = '';
  const write = (piece: string): void => {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    for (const text of lines) session.events.emit({ type: 'output', text });
  };
  raco.on('close', () => rest !== '' && write('\n'));
  for (const stream of [raco.stdout, raco.stderr]) stream.setEncoding('utf8').on('data', write);
  const stop = (): void => void (raco.pid && killSession(raco.pid, { thorough: true }));
  const ended = new Promise<number>((resolve, reject) => {
    raco.on('error', reject).on('exit', stop);
    raco.on('close', (code, name) =>
      code === null ? reject(new UserError(`\`raco test\` did not finish (${name})`)) : resolve(code),
    );
  });
  return stoppingWith(signal, stop, () => ended).finally(() => reaper.dismiss());
}

export function noReport(flags: string[]): UserError {
  return new UserError(
    `there can be no JUnit report, since \`${flags.join(' ')}\` needs the real \`raco test\``,
    {
      hint: `leave out the report, or ${OTHER_FLAGS}`,
    },
  );
}
