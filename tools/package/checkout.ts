import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Manifest {
  name: string;
  version: string;
  license?: string;
  exports: Record<string, unknown>;
  bin: Record<string, string>;
  files: string[];
  scripts?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Where the root manifest expects the bundle, in the checkout and in an installed package alike. */
export const BUNDLE_FOLDER = 'dist/package';

export function readManifest(directory: string = CHECKOUT): Manifest {
  return JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8')) as Manifest;
}

/** Every file under a package's `src`, sorted, relative to the checkout and with forward slashes. */
export function listSources(): string[] {
  return readdirSync(join(CHECKOUT, 'packages'))
    .map((name) => join(CHECKOUT, 'packages', name, 'src'))
    .filter((directory) => existsSync(directory))
    .flatMap((directory) => readdirSync(directory, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map((entry) => relative(CHECKOUT, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
    .filter((file) => !file.includes('/compiled/'))
    .sort();
}
