import { lstatSync, renameSync, rmSync } from 'node:fs';

/** In milliseconds, before each further try. */
const PAUSES = [5, 20, 50, 100, 300, 500, 1000];
/** After this many tries, a file that is still open is moved aside. */
const PATIENCE = 2;

const isBusy = (error: unknown): boolean =>
  ['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '');

/**
 * Renames a file or folder, in place of any file of that name. Windows refuses while another process, such as a virus
 * scanner, has either open. It does let a file that Racket or Node has open be moved and deleted.
 */
export function renameOver(from: string, to: string, platform = process.platform, rename = renameSync): void {
  if (platform !== 'win32') return rename(from, to);
  for (const [tries, pause] of PAUSES.entries()) {
    const isFile = lstatSync(to, { throwIfNoEntry: false })?.isFile();
    try {
      return isFile && tries >= PATIENCE ? replaceOpenFile(from, to, rename) : rename(from, to);
    } catch (error) {
      if (!isBusy(error) || isFile === false) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  rename(from, to);
}

function replaceOpenFile(from: string, to: string, rename: typeof renameSync): void {
  const aside = from.replace(/(\.tmp)?$/, 'old.tmp');
  rename(to, aside);
  try {
    rename(from, to);
  } catch (error) {
    rename(aside, to);
    throw error;
  }
  removeIfFree(aside);
}

/** For scratch files. Windows, NFS and FUSE keep a folder for as long as a dying process has a file in it open. */
export function removeIfFree(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    if (!isBusy(error) && (error as NodeJS.ErrnoException).code !== 'ENOTEMPTY') throw error;
  }
}
