import { existsSync } from 'node:fs';
import { LOCK_FILE, planetDirectory } from '@plt/planet-client';
import { boolean, bytes, list, type Datum } from '@plt/sexp';
import { join, realPath } from '@plt/system';
import { STATE_FOLDER } from '@plt/workspace-files';
import { localeFor } from './locale.ts';

export type Environment = NodeJS.ProcessEnv;

/** A private add-on folder, in which the workspace's collections are registered as linked packages. */
export const ADDON_FOLDER = `${STATE_FOLDER}/addon`;

/** Without a server, Racket would ask the public one for a package that is not locked. Its error shows this. */
const NO_PLANET_SERVER = 'run-plt-planet-lock:';

/** What makes the workspace visible to Racket. */
export function workspaceVariables(root: string, env: Environment): Record<string, string> {
  const addon = join(root, ADDON_FOLDER);
  return {
    PLTADDONDIR: addon,
    // Remembers where the user's own packages are.
    PLT_USER_ADDON_DIR: env.PLT_USER_ADDON_DIR ?? env.PLTADDONDIR ?? '',
    ...localeFor(root, env),
    // Another PLaneT folder would hide the locked packages.
    ...(env.PLTPLANETDIR && existsSync(join(root, LOCK_FILE)) && { PLTPLANETDIR: planetDirectory(addon) }),
  };
}

export function workspaceEnvironment(root: string, env: Environment): Environment {
  // Racket takes its current folder from PWD. Reached through a link, a module would be loaded under two names.
  const folder = env.PWD && existsSync(env.PWD) ? { PWD: realPath(env.PWD) } : {};
  return {
    ...env,
    ...folder,
    PLTPLANETURL: env.PLTPLANETURL || NO_PLANET_SERVER,
    ...workspaceVariables(root, env),
  };
}

/** The environment as it was before `plt exec`, `plt env` or a launcher changed it. */
export function userEnvironment(env: Environment): Environment {
  return { ...env, PLTADDONDIR: (env.PLT_USER_ADDON_DIR ?? env.PLTADDONDIR) || undefined };
}

/** Racket or the system reads such a variable as the process starts, so it cannot be changed afterwards. */
export const isReadAtStart = (name: string): boolean => /^(PLT|LD_|LC_|LANG|TZ$|XDG_|HOME$|PATH$)/.test(name);

export function differingVariables(a: Environment, b: Environment): string[] {
  return Object.keys({ ...a, ...b }).filter((name) => a[name] !== b[name]);
}

/** A list of `(NAME VALUE)`, as `environment-variables-set!` takes them. */
export function variableTable(env: Environment, names: string[]): Datum {
  return list(
    names.map((name) => {
      const value = env[name];
      return list([bytes(name), value === undefined ? boolean(false) : bytes(value)]);
    }),
  );
}
