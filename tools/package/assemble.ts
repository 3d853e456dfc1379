import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundle } from './bundle.ts';
import { BUNDLE_FOLDER, CHECKOUT, readManifest } from './checkout.ts';
import { NOTICES, thirdPartyNotices } from './notices.ts';

export interface BuildOptions {
  /** Also emit the type declarations, which takes several times as long as the rest. */
  types: boolean;
}

/** Builds the bundle of the package at `packageRoot`. A failed build leaves the previous one in place. */
export async function buildBundle(packageRoot: string, { types }: BuildOptions): Promise<void> {
  const target = join(packageRoot, BUNDLE_FOLDER);
  mkdirSync(dirname(target), { recursive: true });
  const scratch = mkdtempSync(`${target}-`);
  const staged = join(scratch, 'new');
  try {
    writeFileSync(join(staged, NOTICES), thirdPartyNotices(await bundle(staged)));
    if (types) (await import('./declarations.ts')).emitDeclarations(join(staged, 'types'));
    if (existsSync(target)) renameSync(target, join(scratch, 'old'));
    renameSync(staged, target);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Lays out in `packageRoot` what a user finds in `node_modules/nx-plugin-plt`. */
export async function assemblePackage(packageRoot: string, options: BuildOptions): Promise<void> {
  await buildBundle(packageRoot, options);
  const manifest = { ...readManifest(), scripts: undefined, devDependencies: undefined };
  writeFileSync(join(packageRoot, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  for (const file of ['README.md', 'LICENSE', ...manifest.files.filter((path) => path !== BUNDLE_FOLDER)]) {
    if (existsSync(join(CHECKOUT, file)))
      cpSync(join(CHECKOUT, file), join(packageRoot, file), { recursive: true });
  }
}
