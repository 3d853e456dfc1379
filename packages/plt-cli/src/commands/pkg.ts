import { Option, type Command } from 'commander';
import type { Relocked } from '@plt/setup-engine';
import { resolve } from '@plt/system';
import { inWorkspace } from '../open-session.ts';
import { setUpForEditors } from './link.ts';

const LOCK_FILE = 'pkgs.lock.json';
const PACKAGE_FLAG = [
  '-p, --package <name>',
  'edit this package; default: the one around the current folder',
] as const;
const devFlag = (description: string): Option =>
  new Option('--dev', description).conflicts(['package', 'build']);

interface EditFlags {
  package?: string;
  dev?: boolean;
}

export function register(program: Command): void {
  const pkg = program
    .command('pkg')
    .description(`lock the catalog packages that the workspace depends on, in ${LOCK_FILE}`)
    .addHelpText(
      'after',
      '\nExamples:\n  plt pkg add threading-lib\n  plt pkg add --dev fmt\n  plt pkg lock --check\n  plt pkg update threading-lib',
    );
  pkg
    .command('lock')
    .description('lock what `deps` and `build-deps` lead to; what is locked already stays as it is')
    .option('--check', 'write nothing and use no network, but fail if the lock is out of date')
    .action(({ check }: { check?: boolean }) =>
      check
        ? inWorkspace(async (session, { checkLock }) =>
            report({ lock: await checkLock(session), written: false, changes: [], warnings: [] }),
          )
        : changeLock((session, { relock }) => relock(session)),
    );
  pkg
    .command('update')
    .description('move packages to what their catalogs and sources have now')
    .argument('[name...]', 'default: all')
    .option('--dry-run', 'print what would change, and write nothing')
    .action((update: string[], { dryRun }: { dryRun?: boolean }) =>
      dryRun
        ? inWorkspace(async (session, { relock }) => {
            const relocked = await relock(session, { update, dryRun });
            printChanges(relocked);
            console.log(
              `${LOCK_FILE} ${relocked.changes.length > 0 ? 'was left as it is' : 'would not change'}`,
            );
          })
        : changeLock((session, { relock }) => relock(session, { update })),
    );
  pkg
    .command('outdated')
    .description('list the locked packages whose catalogs or sources have something else now')
    .argument('[name...]', 'default: all')
    .action((names: string[]) =>
      inWorkspace(async (session, { outdatedPackages }) => {
        const outdated = await outdatedPackages(session, names);
        printChanges(outdated);
        if (outdated.changes.length === 0) console.log('Found nothing newer');
      }),
    );
  pkg
    .command('add')
    .description('add packages to an info file, and lock them')
    .argument('<source...>', "a package's name or URL")
    .option('-b, --build', 'add to `build-deps`, for tests and manuals')
    .addOption(devFlag('add a tool for `plt exec`, which no info file names'))
    .option('--at-least <version>', 'ask for this version or a later one')
    .option(...PACKAGE_FLAG)
    .action((sources: string[], flags: EditFlags & { build?: boolean; atLeast?: string }) =>
      changeLock((session, { addDependencies }) =>
        addDependencies(session, sources, {
          ...flags,
          version: flags.atLeast,
          cwd: process.cwd(),
        }),
      ),
    );
  pkg
    .command('remove')
    .description('take packages out of an info file, and out of the lock')
    .argument('<name...>')
    .addOption(devFlag('remove a tool'))
    .option(...PACKAGE_FLAG)
    .action((names: string[], flags: EditFlags) =>
      changeLock((session, { removeDependencies }) =>
        removeDependencies(session, names, { ...flags, cwd: process.cwd() }),
      ),
    );
  pkg
    .command('tree')
    .description('show what depends on what')
    .argument('[name]', 'show why this package is there')
    .action((name: string | undefined) =>
      inWorkspace(async (session, { dependencyTree }) =>
        console.log((await dependencyTree(session, name)).join('\n')),
      ),
    );
  pkg
    .command('find')
    .description('ask the catalogs which packages have a module')
    .argument('<module>', 'as in `require`, such as data/queue')
    .action((module: string) =>
      inWorkspace(async (session, { findPackages }) =>
        console.log((await findPackages(session, module)).join('\n')),
      ),
    );
  pkg
    .command('mirror')
    .description('copy the locked packages into a folder, for PLT_CATALOGS to name where there is no network')
    .argument('<folder>')
    .action((folder: string) =>
      inWorkspace(async (session, { mirrorLock, count }) =>
        console.log(`${folder} holds ${count(await mirrorLock(session, resolve(folder)), 'package')}`),
      ),
    );
}

/** A merge conflict in the lock is mended first. The editors of a linked workspace see the new lock at once. */
async function changeLock(change: Parameters<typeof inWorkspace<Relocked>>[0]): Promise<void> {
  const { findRoot, mendLock } = await import('@plt/setup-engine');
  await mendLock(findRoot(process.cwd()), process.env, console.error);
  const [relocked, linked] = await inWorkspace(async (session, engine) => {
    const result = await change(session, engine);
    const toolchain = result.written && (await session.toolchainIfInstalled());
    return [result, toolchain && engine.isLinked(toolchain, session.root)] as const;
  });
  report(relocked);
  if (linked) await setUpForEditors();
}

function printChanges({ changes, warnings }: Pick<Relocked, 'changes' | 'warnings'>): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
  for (const change of changes) console.log(change);
}

function report({ lock: { packages }, written, ...rest }: Relocked): void {
  printChanges(rest);
  const size = `${packages.size} package${packages.size === 1 ? '' : 's'}`;
  console.log(written ? `Wrote ${LOCK_FILE}, with ${size}` : `${LOCK_FILE} is up to date, with ${size}`);
}
