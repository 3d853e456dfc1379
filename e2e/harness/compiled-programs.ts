// Each new store would have our own Racket programs compiled for it, which takes longer than most tests' own work.
import { cpSync, existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { execa } from 'execa';
import { isolatedEnvironment, type Environment } from '../../tools/sandbox/environment.ts';
import { writeFiles } from '../../tools/workspaces/write-files.ts';
import { base, info } from './sources.ts';

const storeOf = (env: Environment): string =>
  env.PLT_STORE ?? join(env.NX_CACHE_DIRECTORY ?? '', 'plt-store');

/** Has each of the programs run once, and gives the store that then has their bytecode. */
export async function compilePrograms(installation: string, folder: string): Promise<string> {
  const env = isolatedEnvironment(folder);
  const cwd = join(folder, 'workspace');
  writeFiles(cwd, {
    'collects/first-run/info.rkt': info(
      `(define install-collection "install.rkt") (define scribblings '(("first.scrbl")))`,
    ),
    'collects/first-run/install.rkt': base('(provide installer) (define (installer top) (void))'),
    'collects/first-run/first.scrbl': '#lang scribble/base',
    'collects/first-run/traced.rkt': base('(require racket/system) (system "true")'),
    'pkgs/first-package/info.rkt': info(`(define deps '("base"))`),
    'pkgs/first-package/main.rkt': base('(module+ test)'),
  });
  for (const args of [
    ['ci', '-j', '1'],
    ['exec', '--cache', '--', 'true'],
  ])
    await execa(join(installation, 'node_modules/.bin/plt'), args, { cwd, env, extendEnv: false });
  return storeOf(env);
}

export function copyPrograms(store: string, env: Environment): void {
  const target = storeOf(env);
  if (isAbsolute(target) && !existsSync(target)) cpSync(store, target, { recursive: true });
}
