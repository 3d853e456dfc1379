// Builds dist/package; with --types its declarations too; with --tarball, dist/nx-plugin-plt.tgz instead.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildBundle } from './package/assemble.ts';
import { BUNDLE_FOLDER, CHECKOUT } from './package/checkout.ts';

const TARBALL = 'dist/nx-plugin-plt.tgz';

const { values } = parseArgs({ options: { types: { type: 'boolean' }, tarball: { type: 'boolean' } } });
try {
  if (values.tarball) await (await import('./package/tarball.ts')).writeTarball(join(CHECKOUT, TARBALL));
  else await buildBundle(CHECKOUT, { types: values.types ?? false });
  console.log(`Wrote ${values.tarball ? TARBALL : BUNDLE_FOLDER}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
