// A new repository's workflow has to install this package, which may have come from a tarball that is long gone.
import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readIfPresent } from '@plt/atomic-file';
import type { Environment } from '@plt/racket-bridge';
import { MANIFEST, PLUGIN } from './manifest.ts';

/** Packs the installation that is running as `file`, whose folder must be new. Says whether it could. */
export async function packOwnTarball(file: string, env: Environment): Promise<boolean> {
  // The bundle is in dist/package/.
  const installed = fileURLToPath(new URL('../..', import.meta.url));
  const { name } = JSON.parse(readIfPresent(join(installed, MANIFEST))?.toString() ?? '{}') as {
    name?: string;
  };
  if (name !== PLUGIN) return false;
  const folder = dirname(file);
  mkdirSync(folder);
  const { execa } = await import('execa');
  const flags = ['--ignore-scripts', '--offline', '--no-update-notifier', '--pack-destination', folder];
  const { failed } = await execa('npm', ['pack', ...flags], {
    cwd: installed,
    env,
    extendEnv: false,
    reject: false,
  });
  const [packed] = failed ? [] : readdirSync(folder);
  if (packed !== undefined) renameSync(join(folder, packed), file);
  return packed !== undefined;
}
