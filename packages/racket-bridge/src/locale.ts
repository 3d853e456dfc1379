import { existsSync } from 'node:fs';

/**
 * Racket reads its arguments, and makes paths of strings, by the locale. Where that is C or is not installed, as in
 * most containers, it could not name a file under a folder such as `café`.
 */
export function localeFor(root: string, env: NodeJS.ProcessEnv): { LC_ALL?: string } {
  if (process.platform !== 'linux' || !/\P{ASCII}/u.test(`${root}${env.HOME}`)) return {};
  const name = env.LC_ALL || env.LC_CTYPE || env.LANG || 'C';
  const isInstalled = ['locale-archive', name.replace(/utf-8/i, 'utf8')].some((entry) =>
    existsSync(`/usr/lib/locale/${entry}`),
  );
  return /utf-?8/i.test(name) && isInstalled ? {} : { LC_ALL: 'C.UTF-8' };
}
