import { constants } from 'node:os';
import type { Command } from 'commander';
import { UserError } from '@plt/user-error';
import { inWorkspace } from '../open-session.ts';

export function register(program: Command): void {
  program
    .command('exec')
    .description("run a command with the workspace's collections visible to Racket")
    .argument('<command>')
    .argument('[arguments...]')
    .passThroughOptions()
    .addHelpText('after', '\nExamples:\n  plt exec -- racket -l tally\n  plt exec -- drracket')
    .action(exec);
}

async function exec(command: string, args: string[]): Promise<void> {
  const env = await inWorkspace(async (session, { prepareToRun, setUpTools }) => {
    await setUpTools(session, console.error);
    await prepareToRun(session);
    return session.racketEnvironment;
  });
  const { execa } = await import('execa');
  const child = execa(command, args, { env, extendEnv: false, stdio: 'inherit', reject: false });
  // Ctrl-C reaches the command from the terminal, and a REPL outlives it.
  process.on('SIGINT', () => undefined);
  for (const signal of ['SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  const { exitCode, signal, code } = await child;
  if (exitCode === undefined && signal === undefined) {
    throw new UserError(`cannot run ${command}: ${code === 'ENOENT' ? 'there is no such program' : code}`);
  }
  process.exitCode = exitCode ?? 128 + (constants.signals[signal as NodeJS.Signals] ?? 0);
}
