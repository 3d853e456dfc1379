import { InvalidArgumentError, Option, type Command } from 'commander';
import { UserError } from '@plt/user-error';
import { jsonOption } from '../showing.ts';
import type { SetupFlags } from './setup-run.ts';

/** Flags of `raco setup` that ask for what is done in any case. */
const ALWAYS = [
  ['--avoid-main', 'write nothing into the installation; setup never does, but for -a'],
  ['--tidy', 'remove the outputs of what is gone; setup always does'],
  ['--processes', 'compile in processes; setup always does'],
] as const;

const UNSUPPORTED: [flags: string, instead: string][] = [
  ['--trust-zos', 'bytecode is checked by content, so timestamps never cause a rebuild'],
  ['--recompile-only', 'use `plt why` to see whether anything would be compiled'],
  ['--recompile-cache <dir>', 'the store keeps compiled code; set PLT_STORE to choose its folder'],
  ['--only-foreign-libs', 'use -nxiI, which still copies foreign libraries'],
  ['--sync-docs-only', 'use `plt docs`'],
  ['--force-user-docs', 'use `plt docs`'],
  ['--doc-pdf <dir>', 'use `plt exec -- scribble --pdf FILE`'],
  ['--doc-markdown <dir>', 'use `plt exec -- scribble --markdown FILE`'],
  ['--only-extra-docs', 'use `plt exec -- scribble` with --pdf or --markdown'],
  ['-U, --no-user', 'only the workspace is ever set up'],
  ['--no-planet', 'a locked package is set up only as a dependency, or when nothing is named'],
  ['--places', 'workers are always processes'],
  ['--error-out <file>', 'use the exit code'],
  ['--error-in <file>', 'use the exit code'],
  ['--chain <words...>', 'use `raco setup`'],
  ['--boot <words...>', 'use `raco setup`'],
];

export function register(program: Command): void {
  declareSetup(program.command('setup'), 'plt setup');
}

export function declareSetup(command: Command, invocation: string): void {
  command
    .description('compile collections, make their launchers and run their installers, as `raco setup` does')
    .argument('[collection-or-archive...]', 'default: every collection of the workspace')
    .option('-l <collection...>', 'set up these collections')
    .option('--pkgs <package...>', 'set up the collections of these packages')
    .option('-P <owner-package-major-minor...>', 'set up this locked PLaneT package')
    .option('-A <archive...>', 'install these .plt archives, and set up the collections that they list')
    .option('--only', 'set up only what is named, even if nothing is')
    .option('--doc-index', 'also write the index page of the manuals; with --only, do nothing else')
    .option('--check-pkg-deps', "check each package's `deps` and `build-deps` against its imports")
    .option('--unused-pkg-deps', 'check, and warn of declared packages that nothing imports')
    .option('--fix-pkg-deps', 'check, and add the missing packages to the info file')
    .option('-K, --no-pkg-deps', 'do not check, which is the default')
    .option('-D, --no-docs', "leave the manuals' imports out of the check; setup never renders manuals")
    .option('-c, --clean', 'delete bytecode; implies -nxiI')
    .addOption(new Option('--fast-clean', 'the same as -c').implies({ clean: true }).hideHelp())
    .option('-n, --no-zo', 'compile nothing')
    .option('-x, --no-launcher', 'make no launchers')
    .option('-i, --no-install', 'run no pre-installers or installers')
    .option('-I, --no-post-install', 'run no post-installers')
    .option('-d, --no-info-domain', 'has no effect, and says so')
    .option('-F, --no-foreign-libs', 'has no effect, and says so')
    .option('-e, --extension', 'has no effect, and says so')
    .option('-j, --jobs <n>', 'compile with <n> workers', workerCount)
    .addOption(new Option('--workers <n>', 'the same as -j').argParser(workerCount).hideHelp())
    .option('-v, --verbose', 'name each module as it is compiled, and say why')
    .option('-m, --make-verbose', 'the same as -v')
    .option('-r, --compile-verbose', 'the same as -v')
    .option('-p, --pause', 'wait for Enter at the end if there were errors')
    .option('--no-cache', 'neither read nor write the store')
    .option('--verify', 'do again, in new processes, all that would be reused, and fail on a difference')
    .addOption(new Option('--mode <mode>', 'also compile into compiled/<mode>/').choices(['errortrace']))
    .option('--fail-fast', 'stop at the first error')
    .option('--force', 'install an archive even if what it requires is missing')
    .option('-a, --all-users', 'install archives into the Racket installation')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `\nExamples:\n  ${invocation}\n  ${invocation} -x -l tally report\n  ${invocation} tally.plt`,
    )
    .action(async (words: string[], flags: SetupFlags) =>
      (await import('./setup-run.ts')).runSetup(words, flags),
    );
  for (const [flags, description] of ALWAYS) command.option(flags, description);
  for (const [flags, hint] of UNSUPPORTED) {
    const option = new Option(flags, `not supported: ${hint}`).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, () => {
      throw new UserError(`${option.long} is a flag of \`raco setup\` that ${invocation} does not support`, {
        hint,
      });
    });
  }
}

export function workerCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 up.');
  return Number(text);
}
