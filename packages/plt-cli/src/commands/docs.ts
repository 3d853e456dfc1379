import { InvalidArgumentError, Option, type Command } from 'commander';
import { inWorkspace } from '../open-session.ts';
import { jsonOption, showing } from '../showing.ts';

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
  json?: boolean;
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
    .addOption(jsonOption())
    .addHelpText('after', EXAMPLES)
    .action(docs);
}

function docs(collections: string[], flags: Flags): Promise<void> {
  const { strict, watch, serve, port = 0, poll, cache, verify, verbose, json } = flags;
  const stderr = watch || serve ? undefined : 'failures';
  return showing(
    { results: 'messages', stderr, guarded: true, json, explains: { manual: verbose } },
    (events) =>
      inWorkspace(
        async (session, { renderManuals, watchDocs }) => {
          if (watch || serve)
            await watchDocs(session, { collections, strict, poll, port: serve ? port : undefined });
          else if (!(await renderManuals(session, { collections, strict })).success) process.exitCode = 1;
        },
        { cache, verify, events },
      ),
  );
}
