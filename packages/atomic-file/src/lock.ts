// A lock is a folder holding one empty file named after its owner. Renaming a folder fails while the
// destination has an entry, and a dead owner's entry is removed by name, so no two processes can both win.
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { HEARTBEAT_MS, isAlive, ownName } from './lock-owner.ts';
import { temporaryName } from './write.ts';

const RETRY_MS = 25;

/** Runs `work` while no other holder of the lock at `path` does. A killed holder's lock is taken over. */
export async function withLock<Result>(
  path: string,
  work: () => Result | Promise<Result>,
  onWait?: (ownerPid: number) => void,
): Promise<Result> {
  const self = ownName();
  let announced = false;
  while (!claim(path, self)) {
    const [owner] = ownersOf(path);
    if (owner === undefined || !isAlive(join(path, owner))) {
      release(path, owner);
      continue;
    }
    const pid = Number.parseInt(owner, 10);
    // A wait for other work of this process is no news.
    if (!announced && pid !== process.pid) {
      onWait?.(pid);
      announced = true;
    }
    await sleep(RETRY_MS);
  }
  const heartbeat = setInterval(() => touch(join(path, self)), HEARTBEAT_MS).unref();
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    release(path, self);
  }
}

export function isLocked(path: string): boolean {
  return ownersOf(path).some((owner) => isAlive(join(path, owner)));
}

function claim(path: string, owner: string): boolean {
  const staged = temporaryName(path);
  mkdirSync(staged, { recursive: true });
  try {
    writeFileSync(join(staged, owner), '');
    renameSync(staged, path);
    return true;
  } catch (error) {
    rmSync(staged, { recursive: true, force: true });
    const taken = ['ENOTEMPTY', 'EEXIST', ...(process.platform === 'win32' ? ['EPERM'] : [])];
    if (taken.includes(errorCode(error) ?? '')) return false;
    throw error;
  }
}

/** The folder goes too, since Windows renames nothing onto a folder, even an empty one. */
function release(path: string, owner: string | undefined): void {
  if (owner !== undefined) rmSync(join(path, owner), { recursive: true, force: true });
  try {
    rmdirSync(path);
  } catch (error) {
    // Another process has claimed it meanwhile, or has removed it.
    if (!['ENOTEMPTY', 'EEXIST', 'ENOENT'].includes(errorCode(error) ?? '')) throw error;
  }
}

function ownersOf(path: string): string[] {
  try {
    return readdirSync(path);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  }
}

function touch(file: string): void {
  try {
    utimesSync(file, new Date(), new Date());
  } catch {
    // The lock's folder has been deleted with the rest of the derived files.
  }
}
