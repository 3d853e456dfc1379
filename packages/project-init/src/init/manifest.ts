import { parse } from 'jsonc-parser';
import type { Tree } from './tree.ts';

export const PLUGIN = 'nx-plugin-plt';
export const MANIFEST = 'package.json';

export interface PackageManager {
  /** Any one of them shows that the workspace uses it. */
  lockfiles: string[];
  /** Installs what is locked, on a machine that has only Node. */
  install: string;
  /** Runs an installed command. */
  run: string;
}

const MANAGERS: PackageManager[] = [
  {
    lockfiles: ['pnpm-lock.yaml'],
    install: 'corepack enable && pnpm install --frozen-lockfile',
    run: 'pnpm exec',
  },
  { lockfiles: ['yarn.lock'], install: 'corepack enable && yarn install', run: 'yarn' },
  { lockfiles: ['package-lock.json', 'npm-shrinkwrap.json'], install: 'npm ci', run: 'npx' },
];
const UNLOCKED: PackageManager = { lockfiles: [], install: 'npm install', run: 'npx' };

export function packageManager(tree: Tree): PackageManager {
  return MANAGERS.find(({ lockfiles }) => lockfiles.some((file) => tree.exists(file))) ?? UNLOCKED;
}

/** How package.json asks for a package, if it does. */
export function specifierOf(tree: Tree, name: string): { field: string; specifier: string } | undefined {
  const manifest = Object(parse(tree.read(MANIFEST, 'utf-8') ?? '{}')) as Record<string, unknown>;
  for (const field of ['devDependencies', 'dependencies']) {
    const specifier = (Object(manifest[field]) as Record<string, unknown>)[name];
    if (typeof specifier === 'string') return { field, specifier };
  }
  return undefined;
}
