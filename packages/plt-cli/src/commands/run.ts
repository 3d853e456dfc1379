import type { Command } from 'commander';
import { runInForeground } from '../foreground.ts';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';

const RUN_EXAMPLES = `
Examples:
  plt run                       the workspace's only launcher
  plt run -- --verbose a.txt    the same, with arguments
  plt run tally a.txt           the launcher tally
  plt run scripts/import.rkt    a file, and its \`main\` submodule`;

const REPL_EXAMPLES = `
Examples:
  plt repl tally/parse.rkt      all its definitions are in scope, exported or not
  plt repl tally/parse          the same, by its collection path`;

export function register(program: Command): void {
  program
    .command('run')
    .description('build what a launcher or a file needs, and run it')
    .usage('[name] [-- arguments...]')
    .argument('[name]', 'a launcher, a file or a collection path; default: the only launcher')
    .argument('[arguments...]', "the program's own")
    .passThroughOptions()
    .addHelpText('after', RUN_EXAMPLES)
    .action((_name, _args, _flags, { args: words }: Command) => {
      // Commander drops a `--` that comes first, and keeps one that follows the name.
      if (process.argv.at(-words.length - 1) === '--') return start('prepareRun', undefined, words);
      const [name, ...rest] = words;
      return start('prepareRun', name, rest[0] === '--' ? rest.slice(1) : rest);
    });
  program
    .command('repl')
    .description("build what a module needs, and open Racket's REPL inside it")
    .argument('[file]', "a file or a collection path; default: the current collection's main.rkt, if any")
    .addHelpText('after', REPL_EXAMPLES)
    .action((name: string | undefined) => start('prepareRepl', name, []));
}

/** Standard output is the program's, so what the build has to say goes to standard error. */
async function start(
  prepare: 'prepareRun' | 'prepareRepl',
  name: string | undefined,
  own: string[],
): Promise<void> {
  const { program, args, env } = await showing({ stderr: 'all' }, (events) =>
    inWorkspace((session, engine) => engine[prepare](session, { name, cwd: process.cwd() }), {
      usesRacket: true,
      events,
    }),
  );
  await runInForeground(program, [...args, ...own], env);
}
