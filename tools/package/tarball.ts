import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { assemblePackage } from './assemble.ts';
import { readManifest } from './checkout.ts';

/** Writes the self-contained npm package to the file `tarball`. */
export async function writeTarball(tarball: string): Promise<void> {
  mkdirSync(dirname(tarball), { recursive: true });
  const staged = mkdtempSync(`${tarball}-`);
  try {
    await assemblePackage(staged, { types: true });
    await execa('npm', ['pack', '.', '--pack-destination', '.'], { cwd: staged });
    const { name, version } = readManifest();
    renameSync(join(staged, `${name}-${version}.tgz`), tarball);
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}
