import { readFileSync, statSync } from 'node:fs';
import { join } from '@plt/system';
import { errorCode, UserError } from '@plt/user-error';
import { type Info, parseInfo } from './info.ts';
import type { InfoOptions } from './surroundings.ts';

/** In Racket's order of preference. */
export const INFO_FILE_NAMES: readonly string[] = ['info.rkt', 'info.ss'];

/** Racket's `get-info/full`: the info file of a folder, or undefined if it has none. */
export function getInfo(directory: string, options: InfoOptions = {}): Info | undefined {
  for (const name of INFO_FILE_NAMES) {
    const file = join(directory, name);
    const bytes = readIfFile(file);
    if (bytes) return parseInfo(bytes, file, options);
  }
  return undefined;
}

function readIfFile(file: string): Uint8Array | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file) : undefined;
  } catch (error) {
    const code = errorCode(error);
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'ELOOP') return undefined;
    const hint = code === 'EACCES' ? "check the file's permissions" : undefined;
    throw new UserError(`the info file cannot be read (${code})`, { location: { file }, hint });
  }
}
