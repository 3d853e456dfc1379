import { type Command, Option } from 'commander';
import type { PackFlags } from './pack-run.ts';

const EXAMPLES = `
Examples:
  plt pack --collect tally.plt tally
  plt pack --at-plt --plt-name Tally ++setup tally tally.plt collects/tally`;

export function register(program: Command): void {
  program
    .command('pack')
    .description('pack files, folders or collections into a .plt archive')
    .argument('<dest-file>', 'the archive to write')
    .argument('[path...]', 'files and folders, relative to the current folder')
    .option('--collect', 'the paths name collections, such as tally or tally/private')
    .addOption(new Option('--collection-plt', 'the same as --collect').implies({ collect: true }).hideHelp())
    .addOption(new Option('--plt', 'the paths name files and folders, which is the default').hideHelp())
    .option('--plt-name <name>', 'the name shown when the archive is installed')
    .option('--replace', "the archive's files replace existing ones")
    .option('--at-plt', 'the paths are relative to the folder that holds collects')
    .addOption(
      new Option('--all-users', 'prefer the Racket installation, if it can be written').conflicts(
        'forceAllUsers',
      ),
    )
    .option('--force-all-users', 'insist on the Racket installation')
    .option('--include-compiled', 'pack compiled folders too')
    .option(
      '--setup <collection>',
      'set the collection up after unpacking; repeatable, and also spelled ++setup',
      (collection: string, earlier: string[] = []) => [...earlier, collection],
    )
    .option('-v, --verbose', 'say where the archive was written')
    .addHelpText('after', EXAMPLES)
    .action(async (first: string, rest: string[], flags: PackFlags) => {
      const { runPack } = await import('./pack-run.ts');
      await runPack([first, ...rest], flags);
    });
}
