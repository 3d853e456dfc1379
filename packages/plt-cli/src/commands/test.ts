import { resolve } from '@plt/system';
import { Option, type Command } from 'commander';
import { TEST_OPTIONS, type TestOptions } from '@plt/test-options';
import { inWorkspace } from '../open-session.ts';
import { jsonOption, showing, type Showing } from '../showing.ts';

const EXAMPLES = `
After \`--\` come flags of \`raco test\`, such as \`-s slow\` or \`++arg word\`.

Examples:
  plt test
  plt test -x --watch tally
  plt test collects/tally/main.rkt --errortrace
  plt test collects/tally/main.rkt:42
  plt test --failed --bail
  plt test --case 'rounds down' tally
  plt test --cover --cover-min 90`;

export function register(program: Command): void {
  const command = program
    .command('test')
    .description('run the test files that a change has reached')
    .usage('[options] [file, file:line, folder or collection...] [-- flags of raco test...]')
    .argument('[target...]', 'test only these files, folders and collections, or the case at FILE:LINE');
  for (const { flags, description, help = description, conflicts = [] } of Object.values(TEST_OPTIONS))
    if (flags) command.addOption(new Option(flags, help).conflicts([...conflicts]));
  command.addOption(jsonOption()).addHelpText('after', EXAMPLES).action(test);
}

async function test(words: string[], flags: TestOptions & { json?: boolean }): Promise<void> {
  // Commander drops the `--`, so only the raw arguments show where raco's flags start.
  const args = process.argv.includes('--') ? process.argv.slice(process.argv.indexOf('--') + 1) : [];
  const command = {
    ...flags,
    // Commander says true where -x is not given, which would hide the workspace's default.
    runIfAbsent: flags.runIfAbsent === false ? false : undefined,
    args,
    targets: words.slice(0, words.length - args.length),
    cwd: process.cwd(),
  };
  const { junit, json, verbose, quiet, list, watch, coverMerge, verify } = flags;
  const { count, junitView } = await import('@plt/event-stream');
  const style: Showing = {
    results: 'messages',
    // With --list only the files go to standard output, for another program to read.
    stderr: list ? 'all' : undefined,
    guarded: !(list || watch || coverMerge),
    views: junit === undefined ? [] : [junitView(resolve(junit))],
    explains: { test: verbose },
  };
  await showing({ ...style, json, verbose, quiet }, (events, show) =>
    inWorkspace(
      async (session, { listTests, mergeTestCoverage, testWorkspace, watchTests }) => {
        if (coverMerge)
          process.exitCode = mergeTestCoverage(session, [...coverMerge, ...command.targets], command);
        else if (list) {
          const { files, others, exitCode } = await listTests(session, command);
          for (const text of files) show({ text });
          if (others > 0)
            events.notice(
              `${count(others, 'other file')} would be reused or skipped; with --no-cache, none is reused`,
            );
          process.exitCode = exitCode;
        } else if (watch) {
          const terminal = process.stdin.isTTY && process.stdout.isTTY ? process.stdin : undefined;
          await watchTests(session, { ...command, terminal });
        } else process.exitCode = (await testWorkspace(session, command)).exitCode;
      },
      { verify, events },
    ),
  );
}
