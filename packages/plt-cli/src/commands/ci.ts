import { Option, type Command } from 'commander';
import { jsonOption } from '../showing.ts';
import { workerCount } from './setup.ts';
import type { CiFlags } from './ci-run.ts';

const EXAMPLES = `
Examples:
  plt ci -x
  plt ci -x --shard 2/3 --junit dist/junit.xml`;

export function register(program: Command): void {
  program
    .command('ci')
    .description('check the lock, set up, check dependencies, render manuals and test, with one report')
    .option(
      '-j, --jobs <n>',
      'compile and test this many files at once (default: one for each core)',
      workerCount,
    )
    .option('-x, --no-run-if-absent', 'skip files that have no `test` submodule')
    .option('-D, --no-docs', 'render no manuals, and leave their imports out of the check')
    .option('--strict', 'fail on a warning about a manual')
    .option('--shard <i/n>', 'take only this part of the tests and manuals')
    .option('--junit <file>', 'write a JUnit report of the tests')
    .option('--timeout <seconds>', 'fail a test file that takes longer')
    .option('--no-cache', 'neither read nor write the store')
    .option('--skip-remote-cache', 'use only the store on this machine')
    .addOption(
      new Option(
        '--verify',
        'do again, in new processes, all that would be reused, and fail on a difference',
      ).conflicts('cache'),
    )
    .option('-v, --verbose', 'say why each module, test file and manual is not reused')
    .addOption(jsonOption())
    .addHelpText('after', EXAMPLES)
    .action(async (flags: CiFlags) => (await import('./ci-run.ts')).runCi(flags));
}
