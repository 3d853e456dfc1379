import { copyFileSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';

/** Sets nx-preload.cjs up in `folder`, and gives the value of NODE_OPTIONS that loads it. */
export function writeNxPreload(folder: string, installation: string): string {
  const preload = join(folder, 'nx-preload.cjs');
  const nx = realpathSync(join(installation, 'node_modules/nx'));
  mkdirSync(folder, { recursive: true });
  copyFileSync(new URL('./nx-preload.cjs', import.meta.url), preload);
  writeFileSync(join(folder, 'installed'), nx.replace(/(?<=\/node_modules\/).*/, ''));
  writeFileSync(join(folder, 'cache'), serialize(new Map()));
  return `--require ${JSON.stringify(preload)}`;
}
