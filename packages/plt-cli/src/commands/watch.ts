import type { Command } from 'commander';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';

const EXAMPLES = `
After \`--\` comes a command to run after each good build. The previous run is stopped first.

Examples:
  plt watch
  plt watch tally -- raco test -c tally`;

export function register(program: Command): void {
  program
    .command('watch')
    .description('keep the workspace set up while it is edited')
    .usage('[options] [collection...] [-- command...]')
    .argument('[collection...]', 'watch only these, and what they depend on')
    .option('--poll', 'look for changes at intervals, as in a container with a mounted folder')
    .addHelpText('after', EXAMPLES)
    .action((words: string[], { poll }: { poll?: boolean }) => {
      // Commander drops the `--`, so only the raw arguments show where the command starts.
      const command = process.argv.includes('--') ? process.argv.slice(process.argv.indexOf('--') + 1) : [];
      const collections = words.slice(0, words.length - command.length);
      return showing({ results: 'messages' }, (events) =>
        inWorkspace((session, { watch }) => watch(session, { collections, command, poll }), { events }),
      );
    });
}
