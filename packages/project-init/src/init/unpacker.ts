// The code of the script that one-file.ts writes: it unpacks the bundle once, and starts it.
import { lstatSync, mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { pathToFileURL } from 'node:url';
import { writeAtomically } from '@plt/atomic-file';
import { userCacheFolder } from '@plt/result-store';
import { basename, dirname, join, resolve } from '@plt/system';
import { describeError, isUserFault, UserError } from '@plt/user-error';
import type { Packed } from './one-file.ts';

declare const PACKED: Packed;

/** Apart from the store, which is trimmed, and which workflows upload. */
const FOLDER = 'nx-plugin-plt-command';

/**
 * Each file appears whole or not at all, and every start writes those that are missing. So it is safe to start two at
 * once, to kill one, and to delete any part of the folder between runs.
 */
function unpackIn(parent: string): string {
  const { id, sizes, data } = PACKED;
  const folder = resolve(parent, id);
  let whole: Buffer | undefined;
  let offset = 0;
  for (const [name, size] of sizes) {
    const file = join(folder, name);
    if (statSync(file, { throwIfNoEntry: false })?.size !== size) {
      whole ??= process.getBuiltinModule('node:zlib').brotliDecompressSync(Buffer.from(data, 'base64'));
      writeAtomically(file, whole.subarray(offset, offset + size));
    }
    offset += size;
  }
  return folder;
}

/** Anyone can write to the temporary folder, so code is run only from a part of it that is closed to others. */
function privateTemporaryFolder(): string {
  const user = process.getuid?.();
  const folder = join(tmpdir(), user === undefined ? FOLDER : `${FOLDER}-${user}`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stat = lstatSync(folder);
  if (user !== undefined && (!stat.isDirectory() || stat.uid !== user || (stat.mode & 0o077) !== 0))
    throw new UserError(`${folder} is open to other users`);
  return folder;
}

function unpack(): string {
  const faults: string[] = [];
  for (const parent of [() => join(userCacheFolder(process.env), FOLDER), privateTemporaryFolder]) {
    try {
      return unpackIn(parent());
    } catch (error) {
      if (!isUserFault(error)) throw error;
      faults.push(error.message);
    }
  }
  throw new UserError(`plt has no folder to unpack itself in: ${faults.join('; ')}`, {
    hint: 'set TMPDIR to a folder of your own that can be written to',
  });
}

async function start(): Promise<void> {
  if (!process.features.require_module)
    throw new UserError(`plt needs Node 20.19, or 22.12 or later, but this is ${process.version}`);
  // plt starts a NAME.process.js with `process.execPath`, which in the executable leads back here.
  const [, , first = ''] = process.argv;
  const isOwnProcess = first.endsWith('.process.js') && basename(dirname(first)) === PACKED.id;
  if (isOwnProcess) process.argv.splice(1, 1);
  const command = basename(process.argv0, '.exe') === 'setup-plt' ? 'setup-plt.js' : 'plt.js';
  const program = isOwnProcess ? first : join(unpack(), command);
  const load = createRequire(program)('./import.cjs') as (url: string) => Promise<unknown>;
  await load(pathToFileURL(program).href);
}

start().catch((error: unknown) => {
  console.error(describeError(error));
  process.exitCode = 1;
});
