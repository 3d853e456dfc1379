// Most people's Racket is not laid out as Debian's: all of it is in one folder, with bytecode beside the sources.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { getInfo } from '../../packages/info-reader/src/index.ts';
import { itemsOf, list, readAll, textOf, write, type Datum } from '../../packages/sexp/src/index.ts';
import type { Environment } from '../sandbox/environment.ts';
import { findRacketInstallation, type RacketInstallation } from './racket-installation.ts';
import { writeFiles } from './write-files.ts';

const PLACES = `(displayln (find-executable-path (find-system-path 'exec-file))) (display (find-collects-dir))`;
const MINIMAL = ['base', 'racket-lib'];

/**
 * Copies the Racket on PATH to `home` as a minimal in-place installation, with `userPackages` and what they need in
 * user scope. Gives the variables that select it.
 */
export async function minimalRacket(
  home: string,
  userPackages: string[],
  env: Environment,
): Promise<Environment> {
  const racket = await findRacketInstallation(env);
  const query = ['-l', 'racket/base', '-l', 'setup/dirs', '-e', PLACES];
  const [executable = '', collects = ''] = (
    await execa('racket', query, { env, extendEnv: false })
  ).stdout.split('\n');
  copyWithBytecode(racket, collects, join(home, 'collects'));
  const needed = new Set(userPackages);
  for (const name of needed) for (const other of dependenciesOf(racket, name)) needed.add(other);
  const user = join(home, 'addon', racket.version);
  install(racket, MINIMAL, join(home, 'share'), join(home, 'share'));
  install(
    racket,
    [...needed].filter((name) => !MINIMAL.includes(name)),
    user,
    join(user, 'share'),
  );
  writeFiles(home, { 'etc/config.rktd': '#hash()' });
  // The executable holds the places of its folders, so a script tells it others.
  const script = `#!/bin/sh\nexec '${executable}' -X '${home}/collects' -G '${home}/etc' -E "$0" "$@"\n`;
  writeFiles(home, { 'bin/racket': script });
  await execa('chmod', ['+x', join(home, 'bin/racket')]);
  return { PATH: `${join(home, 'bin')}${delimiter}${env.PATH}`, PLTADDONDIR: join(home, 'addon') };
}

function copyWithBytecode({ compiledRoots }: RacketInstallation, from: string, to: string): void {
  for (const folder of [from, ...compiledRoots.map((root) => join(root, from))].filter((path) =>
    existsSync(path),
  ))
    cpSync(folder, to, { recursive: true, dereference: true, preserveTimestamps: true });
}

function dependenciesOf({ pkgsDir }: RacketInstallation, name: string): string[] {
  return (itemsOf(getInfo(join(pkgsDir, name))?.get('deps')) ?? [])
    .flatMap((entry) => textOf(itemsOf(entry)?.[0] ?? entry) ?? [])
    .filter((other) => existsSync(join(pkgsDir, other)));
}

/** Copies the packages to `scope/pkgs`, with their rows of the installation's tables, whose paths are relative. */
function install(racket: RacketInstallation, names: string[], scope: string, share: string): void {
  for (const name of names) copyWithBytecode(racket, join(racket.pkgsDir, name), join(scope, 'pkgs', name));
  const read = (file: string): Datum | undefined => readAll(readFileSync(file, 'utf8'), file)[0];
  const isChosen = (path: Datum | undefined): boolean =>
    names.includes((itemsOf(path) ?? []).flatMap((part) => textOf(part) ?? [])[1] ?? '');
  const rows = (file: string, column: number): string =>
    write(list((itemsOf(read(file)) ?? []).filter((row) => isChosen(itemsOf(row)?.[column]))));
  const table = read(join(racket.pkgsDir, 'pkgs.rktd'));
  const entries = (table?.type === 'hash' ? table.entries : []).filter(([name]) =>
    names.includes(textOf(name) ?? ''),
  );
  writeFiles(scope, {
    'links.rktd': rows(racket.linksFile, 1),
    'pkgs/pkgs.rktd': write({ type: 'hash', kind: 'hash', entries }),
  });
  const infos = rows(join(racket.shareDir, 'info-cache.rktd'), 0);
  writeFiles(share, { 'info-cache.rktd': share === scope ? infos : infos.replaceAll('(rel ', '(rel up ') });
}
