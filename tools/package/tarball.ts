import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { assemblePackage } from './assemble.ts';
import { BUNDLE_FOLDER, readManifest } from './checkout.ts';

/** Writes the self-contained npm package to the file `tarball`, and lets `withBundle` use the same build. */
export async function writeTarball(
  tarball: string,
  withBundle?: (folder: string) => Promise<void>,
): Promise<void> {
  mkdirSync(dirname(tarball), { recursive: true });
  const staged = mkdtempSync(`${tarball}-`);
  try {
    await assemblePackage(staged, { types: true });
    await execa('npm', ['pack', '.', '--pack-destination', '.'], { cwd: staged });
    const { name, version } = readManifest();
    renameSync(join(staged, `${name}-${version}.tgz`), tarball);
    await withBundle?.(join(staged, BUNDLE_FOLDER));
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}
