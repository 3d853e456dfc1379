import type { Command } from 'commander';
import { asPlainText, inWorkspace } from '../open-session.ts';
import { Display } from '../terminal.ts';

export function register(program: Command): void {
  program
    .command('exe')
    .description('turn each launcher into a folder that runs where there is no Racket')
    .argument('[name...]', 'launchers, or collections for all of theirs; default: all')
    .option('-v, --verbose', 'say why each program is made again')
    .option('--no-cache', 'neither read nor write the store')
    .addHelpText('after', '\nExample:\n  plt exe tally && dist/exe/tally/bin/tally')
    .action((names: string[], { verbose, cache }: { verbose?: boolean; cache: boolean }) =>
      asPlainText(() =>
        inWorkspace(
          async (session, { shipPrograms }) => {
            const display = new Display();
            const { print, progress } = display;
            const success = await shipPrograms(session, {
              names,
              verbose,
              reporter: { notice: print, progress },
              finished: (result) => {
                for (const message of result.messages)
                  print(message, result.success ? process.stdout : process.stderr);
              },
            });
            display.clear();
            if (!success) process.exitCode = 1;
          },
          { cache },
        ),
      ),
    );
}
