// An application whose dependencies are real packages, which come from a catalog and not from the installation.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  list,
  readAll,
  string,
  symbol,
  symbolName,
  textOf,
  write,
  type Datum,
} from '../../packages/sexp/src/index.ts';
import type { Environment } from '../sandbox/environment.ts';
import type { PackageServer } from './package-server.ts';
import type { RacketInstallation } from './racket-installation.ts';
import { copyPackages, hidePackages } from './real-packages.ts';
import { writeFiles } from './write-files.ts';

/** Each package, and the module of it that the application imports. */
export const DEPENDENCIES: Record<string, string> = {
  algol60: 'algol60/algol60',
  datalog: 'datalog',
  'ds-store-lib': 'ds-store',
  eopl: 'eopl',
  lazy: 'lazy',
  make: 'make',
  preprocessor: 'preprocessor/mzpp',
  racklog: 'racklog',
  slatex: 'slatex/slatex-wrapper',
  swindle: 'swindle/main',
};

export function applicationFiles(packages: string[]): Record<string, string> {
  const deps = ['base', ...packages].map((name) => `"${name}"`).join(' ');
  const imports = packages.map((name) => `(only-in ${DEPENDENCIES[name]})`).join(' ');
  return {
    'app/info.rkt': `#lang info\n(define deps '(${deps}))\n`,
    'app/main.rkt': `#lang racket/base\n(require ${imports})\n(displayln "ready")\n`,
  };
}

/** Lists the packages in the server's catalog, by turns in a git repository at `url` and in an archive. */
export function publishPackages(
  racket: RacketInstallation,
  packages: string[],
  server: PackageServer,
  url = server.url,
): void {
  const copies = join(server.folder, '../copies');
  copyPackages(racket, packages, copies);
  for (const [index, name] of packages.entries()) {
    const folder = join(copies, 'pkgs', name);
    const { source, checksum } =
      index % 2 === 0 ? server.commit(name, folder) : server.archive(`${name}.tgz`, folder);
    server.list(name, { source: source.replace(server.url, url), checksum });
  }
  rmSync(copies, { recursive: true });
}

/** As `hidePackages`, and also takes them off the list by which `raco pkg` would think them installed. */
export function uninstallPackages(
  racket: RacketInstallation,
  packages: string[],
  directory: string,
): Environment {
  const env = hidePackages(racket, packages, directory);
  const rewrite = (
    from: string,
    to: string,
    change: (key: Datum, value: Datum) => Datum | undefined,
  ): void => {
    const [table] = readAll(readFileSync(from, 'utf8'), from);
    const entries = (table?.type === 'hash' ? table.entries : []).flatMap(
      ([key, value]): [Datum, Datum][] => {
        const changed = change(key, value);
        return changed ? [[key, changed]] : [];
      },
    );
    writeFiles(directory, { [to]: write({ type: 'hash', kind: 'hash', entries }) });
  };
  rewrite(join(racket.pkgsDir, 'pkgs.rktd'), 'pkgs/pkgs.rktd', (key, entry) => {
    const name = textOf(key) ?? '';
    if (packages.includes(name) || entry.type !== 'prefab') return undefined;
    const link = list([symbol('static-link'), string(join(racket.pkgsDir, name))]);
    return { ...entry, fields: entry.fields.with(0, link) };
  });
  rewrite(join(directory, 'config.rktd'), 'config.rktd', (key, value) =>
    symbolName(key) === 'pkgs-dir'
      ? string(join(directory, 'pkgs'))
      : symbolName(key) === 'catalogs'
        ? list([])
        : value,
  );
  return env;
}
