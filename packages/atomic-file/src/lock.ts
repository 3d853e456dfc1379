// A lock is a folder holding one empty file named after its owner. Renaming a folder fails while the
// destination has an entry, and a dead owner's entry is removed by name, so no two processes can both win.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '@plt/user-error';
import { readIfPresent, temporaryName } from './write.ts';

const RETRY_MS = 25;

/** Runs `work` while no other holder of the lock at `path` does. A killed holder's lock is taken over at once. */
export async function withLock<Result>(
  path: string,
  work: () => Result | Promise<Result>,
  onWait?: (ownerPid: number) => void,
): Promise<Result> {
  const self = identify(process.pid) ?? String(process.pid);
  let announced = false;
  while (!claim(path, self)) {
    const [owner] = readdirSync(path);
    if (owner === undefined) continue;
    const pid = Number.parseInt(owner, 10);
    if (identify(pid) !== owner) {
      rmSync(join(path, owner), { recursive: true, force: true });
      continue;
    }
    if (!announced) onWait?.(pid);
    announced = true;
    await sleep(RETRY_MS);
  }
  try {
    return await work();
  } finally {
    rmSync(join(path, self), { force: true });
  }
}

export function isLocked(path: string): boolean {
  return (
    existsSync(path) && readdirSync(path).some((owner) => identify(Number.parseInt(owner, 10)) === owner)
  );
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
    if (errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

/** Names a live process. On Linux the name has its start time, because process ids are reused. */
function identify(pid: number): string | undefined {
  if (!(pid > 0)) return undefined;
  try {
    if (process.platform !== 'linux') return process.kill(pid, 0) && String(pid);
    const status = readIfPresent(`/proc/${pid}/stat`)?.toString();
    const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
    return fields && fields[0] !== 'Z' ? `${pid}-${fields[19]}` : undefined;
  } catch (error) {
    return errorCode(error) === 'EPERM' ? String(pid) : undefined;
  }
}
