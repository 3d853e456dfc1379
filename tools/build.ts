// Builds dist/package; with --types its declarations too. --tarball writes dist/nx-plugin-plt.tgz instead, and
// --executable writes dist/plt-PLATFORM-ARCH as well.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildBundle } from './package/assemble.ts';
import { BUNDLE_FOLDER, CHECKOUT } from './package/checkout.ts';

const TARBALL = 'dist/nx-plugin-plt.tgz';

async function buildExecutable(bundle: string): Promise<void> {
  const { isNodeSelfContained, writeExecutable } = await import('./package/executable.ts');
  if (isNodeSelfContained())
    console.log(`Wrote dist/${await writeExecutable(join(CHECKOUT, 'dist'), bundle)}`);
  else
    console.warn(
      'warning: wrote no executable, since this Node needs shared libraries\n  hint: use a Node from nodejs.org',
    );
}

const flag = { type: 'boolean' } as const;
const { values } = parseArgs({ options: { types: flag, tarball: flag, executable: flag } });
const withBundle = values.executable ? buildExecutable : undefined;
try {
  if (values.tarball)
    await (await import('./package/tarball.ts')).writeTarball(join(CHECKOUT, TARBALL), withBundle);
  else {
    await buildBundle(CHECKOUT, { types: values.types ?? false });
    await withBundle?.(join(CHECKOUT, BUNDLE_FOLDER));
  }
  console.log(`Wrote ${values.tarball ? TARBALL : BUNDLE_FOLDER}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
