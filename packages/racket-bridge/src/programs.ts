import { mkdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeStateFolder, sha1, STATE_FOLDER } from '@plt/collection-graph';

export const PROGRAMS_FOLDER = `${STATE_FOLDER}/racket`;
const BOOT = new URL('./boot.rkt', import.meta.url);

/**
 * Racket's arguments to run one of our programs from bytecode that is kept in the workspace. A program stands
 * beside the code that names it, as `new URL('./NAME.rkt', import.meta.url)`, in the sources and in the bundle.
 */
export function programArguments(root: string, { identity }: { identity: string }, program: URL): string[] {
  const source = fileURLToPath(program);
  const version = sha1(identity + readFileSync(source, 'utf8')).slice(0, 12);
  makeStateFolder(root);
  mkdirSync(join(root, PROGRAMS_FOLDER), { recursive: true });
  const bytecode = join(root, PROGRAMS_FOLDER, `${basename(source, '.rkt')}-${version}.zo`);
  return ['-u', fileURLToPath(BOOT), source, bytecode];
}
