import { homedir } from 'node:os';
import { join, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';

const DEFAULT_LIMIT = '5G';

/** A relative path in either variable starts from the workspace root, as Nx takes its own. */
export function storeFolder(root: string, env: NodeJS.ProcessEnv): string {
  if (env.PLT_STORE) return resolve(root, env.PLT_STORE);
  if (env.NX_CACHE_DIRECTORY) return resolve(root, env.NX_CACHE_DIRECTORY, 'plt-store');
  return join(userCacheFolder(env), 'nx-plugin-plt');
}

export function userCacheFolder(env: NodeJS.ProcessEnv, platform = process.platform): string {
  const home = env.HOME || homedir();
  if (platform === 'win32') return env.LOCALAPPDATA || join(home, 'AppData', 'Local');
  return env.XDG_CACHE_HOME || join(home, platform === 'darwin' ? 'Library/Caches' : '.cache');
}

export function sizeLimit(env: NodeJS.ProcessEnv): number {
  return parseSize(env.PLT_STORE_LIMIT || DEFAULT_LIMIT, 'PLT_STORE_LIMIT');
}

/** Bytes, from a text such as `500M` or `2 GB`. `source` names where it was given. */
export function parseSize(text: string, source: string): number {
  const [, number, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?\s*$/i.exec(text) ?? [];
  if (number === undefined)
    throw new UserError(`${source} must be a size, but it is "${text}"`, {
      hint: 'write one such as 500M or 2G',
    });
  return Math.floor(Number(number) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(unit.toLowerCase()));
}
