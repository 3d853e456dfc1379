// executors.json and generators.json name TypeScript sources. The published copies name the bundled files.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { CHECKOUT } from './checkout.ts';

const PLUGIN = 'packages/nx-plugin-plt';
const SOURCE_REFERENCE = /^\.\/src\/(?<path>[^#]+)(?<exportName>#.*)?$/;

/** Writes one of the two files and its schemas to `outDir`, and gives the entry points that it names. */
export function publishRegistry(kind: 'executors' | 'generators', outDir: string): Record<string, string> {
  const file = join(CHECKOUT, PLUGIN, `${kind}.json`);
  const entries: Record<string, string> = {};

  const publish = (_key: string, value: unknown): unknown => {
    const { path, exportName = '' } =
      (typeof value === 'string' && SOURCE_REFERENCE.exec(value)?.groups) || {};
    if (path === undefined) return value;
    const source = posix.join(PLUGIN, 'src', path);
    const flatName = path.replaceAll('/', '-');
    if (path.endsWith('.json')) {
      copyFileSync(join(CHECKOUT, source), join(outDir, flatName));
      return `./${flatName}`;
    }
    const name = posix.basename(flatName, '.ts');
    entries[name] = source;
    return `./${name}.js${exportName}`;
  };

  const registry: unknown = existsSync(file)
    ? JSON.parse(readFileSync(file, 'utf8'), publish)
    : { [kind]: {} };
  writeFileSync(join(outDir, `${kind}.json`), `${JSON.stringify(registry, null, 2)}\n`);
  return entries;
}
