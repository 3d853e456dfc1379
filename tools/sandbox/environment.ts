import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';

export type Environment = Record<string, string | undefined>;

const INHERITED = ['LANG', 'LC_ALL', 'TZ', 'TMPDIR', 'USER', 'LOGNAME', 'SHELL'];

/**
 * The whole environment for Nx and Racket in tests, the demo and the benchmark. They keep their state under
 * `stateDir`, reach no server and ask no questions.
 */
export function isolatedEnvironment(stateDir: string): Environment {
  const home = join(stateDir, 'home');
  const emptyCatalog = join(stateDir, 'empty-catalog');
  for (const folder of [home, emptyCatalog]) mkdirSync(folder, { recursive: true });
  return {
    ...Object.fromEntries(INHERITED.map((name) => [name, process.env[name]])),
    PATH: systemPath(),
    HOME: home,
    // Racket looks in the password file for the home folder unless it is told.
    PLTUSERHOME: home,
    PLTPLANETURL: 'http://127.0.0.1:9/',
    // Without it, Racket's own setting names the public catalog.
    PLT_CATALOGS: pathToFileURL(emptyCatalog).href,
    NX_CACHE_DIRECTORY: join(stateDir, 'nx-cache'),
    NX_WORKSPACE_DATA_DIRECTORY: join(stateDir, 'nx-data'),
    NX_DAEMON: 'false',
    NX_NO_CLOUD: 'true',
    NX_TUI: 'false',
    NX_INTERACTIVE: 'false',
    // Keeps Nx from fetching its newest version for hints about editors and agents.
    NX_USE_LOCAL: 'true',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_AUTHOR_NAME: 'test',
    GIT_AUTHOR_EMAIL: 'test@example.invalid',
    GIT_COMMITTER_NAME: 'test',
    GIT_COMMITTER_EMAIL: 'test@example.invalid',
  };
}

/** For npm and pnpm: the user's registry settings, but with every cache and store under `stateDir`. */
export function installerEnvironment(stateDir: string): Environment {
  const home = join(stateDir, 'installer-home');
  mkdirSync(home, { recursive: true });
  const foreign = /^(NX_|PLT|XDG_|VITEST|NODE_ENV$|INIT_CWD$|npm_(?!config_(.*registry|.*proxy|cafile)$))/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !foreign.test(name))),
    PATH: systemPath(),
    HOME: home,
    NX_DAEMON: 'false',
    NX_NO_CLOUD: 'true',
    npm_config_userconfig: process.env.npm_config_userconfig ?? join(homedir(), '.npmrc'),
    npm_config_cache: join(home, '.npm'),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
  };
}

/** npm puts the checkout's own tools on PATH, where they would stand in for the installed ones. */
function systemPath(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.filter((folder) => !folder.includes('node_modules')).join(delimiter);
}
