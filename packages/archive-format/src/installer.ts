import { resolve } from '@plt/system';
import { askForFolder, type Input, type Output, progressLine } from './terminal.ts';
import { unpack, type Unpacked, type UnpackOptions } from './unpack.ts';

export interface InstallerOptions extends UnpackOptions {
  /** Sets up the collections that the archive lists. It is not called when there are none. */
  setup: (collections: string[][]) => unknown;
}

let afterInstall: () => unknown = () => undefined;

/** Sets the function that `runInstaller` calls after each installation, and returns the current one. */
export function onInstallerRun(thunk?: () => unknown): () => unknown {
  return (afterInstall = thunk ?? afterInstall);
}

/** Unpacks an archive and sets up its collections. If `getDirectory` is asked and gives undefined, nothing is done. */
export async function runSingleInstaller(
  file: string,
  getDirectory: UnpackOptions['getTargetDirectory'],
  options: InstallerOptions,
): Promise<Unpacked> {
  const unpacked = await unpack(file, { ...options, getTargetDirectory: getDirectory });
  if (unpacked.collections.length > 0) await options.setup(unpacked.collections);
  return unpacked;
}

/** `runSingleInstaller` with status lines. A terminal also gets progress, and the question of a target folder. */
export async function runInstaller(
  file: string,
  options: InstallerOptions & { input?: Input; output?: Output },
): Promise<Unpacked> {
  const { input = process.stdin, output = process.stdout, getTargetDirectory } = options;
  const progress = progressLine(`Unpacking ${file}`, output);
  const fallback = resolve(options.directory ?? '.');
  const ask: UnpackOptions['getTargetDirectory'] = ({ name }) =>
    input.isTTY && output.isTTY ? askForFolder(name, fallback, { input, output }) : fallback;
  const unpacked = await runSingleInstaller(file, getTargetDirectory ?? ask, {
    onProgress: progress.update,
    onStatus(line) {
      progress.clear();
      output.write(`${line}\n`);
    },
    ...options,
    setup(collections) {
      progress.clear();
      return options.setup(collections);
    },
  }).finally(progress.clear);
  if (!unpacked.cancelled) await afterInstall();
  return unpacked;
}
