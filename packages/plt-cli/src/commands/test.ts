import { resolve } from '@plt/system';
import { Option, type Command } from 'commander';
import { inWorkspace } from '../open-session.ts';
import { jsonOption, showing, type Showing } from '../showing.ts';

interface Flags {
  jobs?: string;
  runIfAbsent: boolean;
  watch?: boolean;
  poll?: boolean;
  cache: boolean;
  verify?: boolean;
  verbose?: boolean;
  quiet?: boolean;
  failed?: boolean;
  bail?: boolean;
  junit?: string;
  shard?: string;
  errortrace?: boolean;
  timeout?: string;
  drdr?: boolean;
  case?: string;
  list?: boolean;
  cover?: boolean;
  coverMin?: string;
  coverMerge?: string[];
  json?: boolean;
}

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
  program
    .command('test')
    .description('run the test files that a change has reached')
    .usage('[options] [file, file:line, folder or collection...] [-- flags of raco test...]')
    .argument('[target...]', 'test only these files, folders and collections, or the case at FILE:LINE')
    .option('-j, --jobs <n>', 'run this many files at once (default: one for each core)')
    .option('-x, --no-run-if-absent', 'pass over files that have no `test` submodule')
    .option('--watch', 'after each save, run the files that it reaches; keys: a (all), f (failed), q (quit)')
    .option('--poll', 'with --watch, look for changes at intervals')
    .option('--no-cache', 'run every file, and store no pass')
    .addOption(
      new Option(
        '--verify',
        'do again, in new processes, all that would be reused, and fail on a difference',
      ).conflicts(['watch', 'cache']),
    )
    .option('-v, --verbose', 'name each file that runs, even one with no checks, and say why')
    .addOption(new Option('-q, --quiet', 'print only failures, warnings and the totals').conflicts('verbose'))
    .addOption(
      new Option('--failed', 'run only the files that failed when they last ran').conflicts([
        'cover',
        'coverMin',
      ]),
    )
    .option('--bail', 'stop at the first file that fails')
    .option('--shard <i/n>', 'run only this part of the files')
    .option('--junit <file>', 'write a JUnit report')
    .option('--errortrace', 'trace errors through every expression')
    .option('--timeout <seconds>', 'fail a file that takes longer')
    .option('--drdr', 'judge as the package server does: stderr fails a file, and each has a new home folder')
    .option('--case <pattern>', 'run only the rackunit cases and suites whose names match, and store no pass')
    .addOption(
      new Option('--list', 'print the files that would run, and run none').conflicts(['watch', 'junit']),
    )
    .option('--cover', 'measure coverage, and report it in dist/coverage/')
    .option('--cover-min <percent>', 'measure coverage, and fail if less of the lines is covered')
    .addOption(
      new Option(
        '--cover-merge <path...>',
        "run nothing, and report these runs' coverage.json as one",
      ).conflicts(['watch', 'list', 'shard', 'junit', 'case']),
    )
    .addOption(jsonOption().conflicts('list'))
    .addHelpText('after', EXAMPLES)
    .action(test);
}

async function test(words: string[], flags: Flags): Promise<void> {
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
