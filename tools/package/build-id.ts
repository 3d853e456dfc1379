import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, readManifest } from './checkout.ts';

/** Names the code of this build, whatever path it was built on. The engine puts it in cache keys. */
export function computeBuildId(sources: string[]): string {
  const hash = createHash('sha256');
  for (const file of [...sources, 'pnpm-lock.yaml']) {
    const content = readFileSync(join(CHECKOUT, file));
    hash.update(`${file}\0${content.length}\0`).update(content);
  }
  return `${readManifest().version}+${hash.digest('hex').slice(0, 16)}`;
}
