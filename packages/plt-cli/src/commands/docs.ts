import { InvalidArgumentError, Option, type Command } from 'commander';
import { asPlainText, inWorkspace } from '../open-session.ts';
import { Display } from '../terminal.ts';

const EXAMPLES = `
Examples:
  plt docs
  plt docs --strict tally
  plt docs --watch
  plt docs --serve`;

interface Flags {
  strict?: boolean;
  watch?: boolean;
  poll?: boolean;
  serve?: boolean;
  port?: number;
  cache: boolean;
  verify?: boolean;
  verbose?: boolean;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('It must be a number from 0 to 65535.');
  return Number(text);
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
    .option('--serve', 'watch, serve the site on this machine, and reload its open pages after each change')
    .addOption(
      new Option('--port <n>', 'serve on this port (default: a free one)')
        .argParser(parsePort)
        .implies({ serve: true }),
    )
    .option('--poll', 'with --watch or --serve, look for changes at intervals')
    .option('--no-cache', 'neither read nor write the store')
    .addOption(
      new Option(
        '--verify',
        'do again, in new processes, all that would be reused, and fail on a difference',
      ).conflicts(['watch', 'serve', 'cache']),
    )
    .option('-v, --verbose', 'say why each manual is rendered')
    .addHelpText('after', EXAMPLES)
    .action(
      (
        collections: string[],
        { strict, watch, serve, port = 0, poll, cache, verify, verbose: explains }: Flags,
      ) =>
        asPlainText(() =>
          inWorkspace(
            async (session, { renderManuals, watchDocs }) => {
              const display = new Display();
              const { print, progress } = display;
              if (watch || serve)
                return watchDocs(session, {
                  collections,
                  strict,
                  explains,
                  poll,
                  print,
                  progress,
                  port: serve ? port : undefined,
                });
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
