// `raco setup` on a workspace of packages, as the build to compare with.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import type { Environment } from '../sandbox/environment.ts';
import { listFiles } from './outputs.ts';

/** Links `workspace/pkgs/*` into the folder that `env.PLTADDONDIR` names, and builds nothing. */
export async function registerPackages(workspace: string, env: Environment): Promise<void> {
  const folders = readdirSync(join(workspace, 'pkgs')).map((name) => join(workspace, 'pkgs', name));
  const flags = ['--user', '--batch', '--force', '--deps', 'force', '--no-setup', '--link'];
  await execa('raco', ['pkg', 'install', ...flags, ...folders], { env, extendEnv: false });
}

/** The arguments of `raco`. With one job it also compiles the unused modules of `scribblings` folders. */
export function racoSetupArguments(packages: string[], jobs: number): string[] {
  return ['setup', '--no-docs', '--no-pkg-deps', '--avoid-main', '-j', String(jobs), '--pkgs', ...packages];
}

export function racoLaunchers(addonDir: string): string[] {
  return listFiles(addonDir).flatMap((file) => /^[^/]+\/bin\/(.+)$/.exec(file)?.[1] ?? []);
}
