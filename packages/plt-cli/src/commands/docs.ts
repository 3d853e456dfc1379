import { Option, type Command } from 'commander';
import { asPlainText, inWorkspace } from '../open-session.ts';
import { Display } from '../terminal.ts';

const EXAMPLES = `
Examples:
  plt docs
  plt docs --strict tally
  plt docs --watch`;

interface Flags {
  strict?: boolean;
  watch?: boolean;
  poll?: boolean;
  cache: boolean;
  verify?: boolean;
  verbose?: boolean;
}

export function register(program: Command): void {
  program
    .command('docs')
    .description('render the manuals as HTML')
    .argument('[collection...]', 'render only the manuals of these')
    .option(
      '--strict',
      'fail on a broken reference, a tag that is defined twice, or an export that `undocumented-exports` does not allow',
    )
    .option('--watch', 'render again after each change')
    .option('--poll', 'with --watch, look for changes at intervals')
    .option('--no-cache', 'neither read nor write the store')
    .addOption(
      new Option(
        '--verify',
        'do again, in new processes, all that would be reused, and fail on a difference',
      ).conflicts(['watch', 'cache']),
    )
    .option('-v, --verbose', 'say why each manual is rendered')
    .addHelpText('after', EXAMPLES)
    .action((collections: string[], { strict, watch, poll, cache, verify, verbose: explains }: Flags) =>
      asPlainText(() =>
        inWorkspace(
          async (session, { renderManuals, watchDocs }) => {
            const display = new Display();
            const { print, progress } = display;
            if (watch) return watchDocs(session, { collections, strict, explains, poll, print, progress });
            const { success } = await renderManuals(session, {
              collections,
              strict,
              explains,
              reporter: { notice: print, progress },
              finished: (_name, result) => {
                for (const message of result.messages)
                  print(message, result.success ? process.stdout : process.stderr);
              },
            });
            display.clear();
            if (!success) process.exitCode = 1;
          },
          { cache, verify },
        ),
      ),
    );
}
