import type { Command } from 'commander';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';

interface Flags {
  verbose?: boolean;
  cache: boolean;
  verify?: boolean;
}

export function register(program: Command): void {
  program
    .command('exe')
    .description('turn each launcher into a folder that runs where there is no Racket')
    .argument('[name...]', 'launchers, or collections for all of theirs; default: all')
    .option('-v, --verbose', 'say why each program is made again')
    .option('--no-cache', 'neither read nor write the store')
    .option('--verify', 'make again each program that would be reused, and fail on a difference')
    .addHelpText('after', '\nExample:\n  plt exe tally && dist/exe/tally/bin/tally')
    .action((names: string[], { verbose, cache, verify }: Flags) =>
      showing(
        { results: 'messages', stderr: 'failures', guarded: true, explains: { program: verbose } },
        (events) =>
          inWorkspace(
            async (session, { shipPrograms }) => {
              if (!(await shipPrograms(session, names))) process.exitCode = 1;
            },
            { cache, verify, events },
          ),
      ),
    );
}
