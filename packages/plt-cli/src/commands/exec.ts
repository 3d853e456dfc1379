import type { Command } from 'commander';
import { UserError } from '@plt/user-error';
import { runInForeground } from '../foreground.ts';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';

interface Flags {
  cache?: boolean;
  verify?: boolean;
  verbose?: boolean;
}

export function register(program: Command): void {
  program
    .command('exec')
    .description("run a command with the workspace's collections visible to Racket")
    .argument('<command>')
    .argument('[arguments...]')
    .option(
      '--cache',
      'replay its last success, with the files that it wrote, until something that it read changes',
    )
    .option('--verify', 'with --cache: run it even if it would be replayed, and fail on a difference')
    .option('-v, --verbose', 'with --cache: say why it runs')
    .passThroughOptions()
    .addHelpText(
      'after',
      '\nExamples:\n  plt exec -- racket -l tally\n  plt exec -- drracket\n  plt exec --cache -- make -C native',
    )
    .action((command: string, args: string[], flags: Flags) => {
      if (flags.cache) return execCached([command, ...args], flags);
      if (flags.verify || flags.verbose)
        throw new UserError(`${flags.verify ? '--verify' : '--verbose'} needs --cache`);
      return exec(command, args);
    });
}

async function execCached(words: string[], { verify, verbose }: Flags): Promise<void> {
  await showing({ stderr: 'all', explains: { command: verbose } }, (events) =>
    inWorkspace(
      async (session, { prepareToRun, runCached, setUpTools }) => {
        await setUpTools(session);
        await prepareToRun(session);
        process.exitCode = await runCached(session, {
          words,
          cwd: process.cwd(),
          env: session.env,
          output: process,
        });
      },
      { verify, events },
    ),
  );
}

async function exec(command: string, args: string[]): Promise<void> {
  const env = await inWorkspace(async (session, { prepareToRun, setUpTools }) => {
    await setUpTools(session);
    await prepareToRun(session);
    return session.racketEnvironment;
  });
  await runInForeground(command, args, env);
}
