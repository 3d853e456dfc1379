import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeStateFolder, sha1 } from '@plt/collection-graph';
import { PROGRAMS_FOLDER } from '../state-files.ts';
import type { Toolchain } from './toolchain.ts';

/** One of the Racket programs that stand beside this file, in the sources and in the bundle. */
export function programFile(name: string): string {
  return fileURLToPath(new URL(`./${name}.rkt`, import.meta.url));
}

/** Racket's arguments to run one of our programs from bytecode that is kept in the workspace. */
export function programArguments(root: string, toolchain: Toolchain, name: string): string[] {
  const version = sha1(toolchain.identity + readFileSync(programFile(name), 'utf8')).slice(0, 12);
  makeStateFolder(root);
  mkdirSync(join(root, PROGRAMS_FOLDER), { recursive: true });
  return ['-u', programFile('boot'), programFile(name), join(root, PROGRAMS_FOLDER, `${name}-${version}.zo`)];
}
