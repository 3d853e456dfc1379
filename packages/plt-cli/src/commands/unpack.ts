import type { Command } from 'commander';
import type { UnpackFlags } from './unpack-run.ts';

const EXAMPLES = `
Examples:
  plt unpack --list --config tally.plt
  plt unpack tally.plt

To install an archive and set its collections up, use \`plt setup tally.plt\`.`;

export function register(program: Command): void {
  program
    .command('unpack')
    .description('extract .plt archives into the current folder, or list them')
    .argument('<archive...>', 'the archives to read')
    .option('-l, --list', 'list the content and extract nothing')
    .option('-c, --config', "show the archive's name, requirements and collections to set up")
    .option('-f, --force', 'replace existing files')
    .addHelpText('after', EXAMPLES)
    .action(async (archives: string[], flags: UnpackFlags) => {
      const { runUnpack } = await import('./unpack-run.ts');
      for (const archive of archives) await runUnpack(archive, flags);
    });
}
