import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Relocked } from '@plt/setup-engine';
import { inWorkspace } from '../open-session.ts';

const LOCK_FILE = 'pkgs.lock.json';
const PACKAGE_FLAG = [
  '-p, --package <name>',
  'edit this package; default: the one around the current folder',
] as const;

export function register(program: Command): void {
  const pkg = program
    .command('pkg')
    .description(`lock the catalog packages that the workspace depends on, in ${LOCK_FILE}`)
    .addHelpText(
      'after',
      '\nExamples:\n  plt pkg add threading-lib\n  plt pkg lock --check\n  plt pkg update threading-lib',
    );
  pkg
    .command('lock')
    .description('lock what `deps` and `build-deps` lead to; what is locked already stays as it is')
    .option('--check', 'write nothing and use no network, but fail if the lock is out of date')
    .action(({ check }: { check?: boolean }) =>
      inWorkspace(async (session, { checkLock, relock }) =>
        report(
          check
            ? { lock: await checkLock(session), written: false, changes: [], warnings: [] }
            : await relock(session),
        ),
      ),
    );
  pkg
    .command('update')
    .description('move packages to what their catalogs and sources have now')
    .argument('[name...]', 'default: all')
    .action((update: string[]) =>
      inWorkspace(async (session, { relock }) => report(await relock(session, { update }))),
    );
  pkg
    .command('add')
    .description('add packages to an info file, and lock them')
    .argument('<source...>', "a package's name or URL")
    .option('-b, --build', 'add to `build-deps`, for tests and manuals')
    .option('--at-least <version>', 'ask for this version or a later one')
    .option(...PACKAGE_FLAG)
    .action((sources: string[], flags: { build?: boolean; atLeast?: string; package?: string }) =>
      inWorkspace(async (session, { addDependencies }) =>
        report(
          await addDependencies(session, sources, { ...flags, version: flags.atLeast, cwd: process.cwd() }),
        ),
      ),
    );
  pkg
    .command('remove')
    .description('take packages out of an info file, and out of the lock')
    .argument('<name...>')
    .option(...PACKAGE_FLAG)
    .action((names: string[], flags: { package?: string }) =>
      inWorkspace(async (session, { removeDependencies }) =>
        report(await removeDependencies(session, names, { ...flags, cwd: process.cwd() })),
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

function report({ lock: { packages }, written, changes, warnings }: Relocked): void {
  for (const warning of warnings) console.error(`warning: ${warning}`);
  for (const change of changes) console.log(change);
  const size = `${packages.size} package${packages.size === 1 ? '' : 's'}`;
  console.log(written ? `Wrote ${LOCK_FILE}, with ${size}` : `${LOCK_FILE} is up to date, with ${size}`);
}
