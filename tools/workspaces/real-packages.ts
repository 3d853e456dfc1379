// Workspaces of real packages, copied from the installed Racket.
import { copyFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import {
  itemsOf,
  list,
  readAll,
  string,
  symbol,
  symbolName,
  textOf,
  write,
} from '../../packages/sexp/src/index.ts';
import type { Datum } from '../../packages/sexp/src/index.ts';
import type { Environment } from '../sandbox/environment.ts';
import type { RacketInstallation } from './racket-installation.ts';

const small = 'algol60 datalog ds-store-lib eopl lazy make preprocessor racklog slatex swindle'.split(' ');
const more = [
  ...'contract-profile data-enumerate-lib expeditor-lib frtime games optimization-coach realm'.split(' '),
  ...'redex-gui-lib redex-lib redex-pict-lib sgl'.split(' '),
];

export const PACKAGE_SETS = { small, large: [...small, ...more] };
export type SetName = keyof typeof PACKAGE_SETS;

/** Copies the packages' sources to `workspace/pkgs`. */
export function copyPackages(racket: RacketInstallation, packages: string[], workspace: string): void {
  for (const name of packages) {
    cpSync(join(racket.pkgsDir, name), join(workspace, 'pkgs', name), {
      recursive: true,
      dereference: true,
      filter: (path) => basename(path) !== 'compiled',
    });
  }
}

/**
 * Writes to `directory` a configuration of Racket that lacks its own copies of the packages, and gives the
 * variables that select it. `raco setup` would otherwise build both copies, and write into the installation.
 */
export function hidePackages(racket: RacketInstallation, packages: string[], directory: string): Environment {
  const share = join(directory, 'share');
  mkdirSync(share, { recursive: true });
  symlinkSync(racket.pkgsDir, join(share, 'pkgs'));
  copyFileSync(join(racket.shareDir, 'info-cache.rktd'), join(share, 'info-cache.rktd'));

  const links = (itemsOf(readDatum(racket.linksFile)) ?? []).flatMap((link) => {
    const [kind, path, ...rest] = itemsOf(link) ?? [];
    if (!kind || !path) return [];
    const parts = (itemsOf(path) ?? [path]).map(
      (part) => textOf(part) ?? (symbolName(part) === 'up' ? '..' : '.'),
    );
    const target = resolve(dirname(racket.linksFile), ...parts);
    return packages.includes(basename(target)) ? [] : [list([kind, string(target), ...rest])];
  });
  writeFileSync(join(share, 'links.rktd'), write(list(links)));

  const changed = { 'links-file': join(share, 'links.rktd'), 'share-dir': share, 'pkgs-dir': racket.pkgsDir };
  return ownConfiguration(racket, directory, changed);
}

/** Writes to `directory` a copy of Racket's configuration with these paths, and gives the variables that select it. */
export function ownConfiguration(
  racket: RacketInstallation,
  directory: string,
  paths: Record<string, string> = {},
): Environment {
  mkdirSync(directory, { recursive: true });
  // `raco setup` copies man pages there when a package adds to one of Racket's own collections.
  const changed = { ...paths, 'man-dir': join(directory, 'man') };
  const config = readDatum(join(racket.configDir, 'config.rktd'));
  const entries: [Datum, Datum][] = [
    ...(config?.type === 'hash' ? config.entries : []).filter(
      ([key]) => !((symbolName(key) ?? '') in changed),
    ),
    ...Object.entries(changed).map(([key, path]): [Datum, Datum] => [symbol(key), string(path)]),
  ];
  writeFileSync(join(directory, 'config.rktd'), write({ type: 'hash', kind: 'hash', entries }));
  return { PLTCONFIGDIR: directory };
}

function readDatum(file: string): Datum | undefined {
  return readAll(readFileSync(file, 'utf8'), file)[0];
}
