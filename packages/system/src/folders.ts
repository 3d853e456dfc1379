import { realpathSync } from 'node:fs';
import { fromNative } from './paths.ts';

/** Without links, and spelt as on the disk, even if that ignores case or has short names such as `RUNNER~1`. */
export function realPath(path: string): string {
  return fromNative(realpathSync.native(path));
}
