// A process id alone names no owner: ids are reused, and containers that share a checkout each have their own.
// So an owner is PID-START-PLACE, and where that cannot be checked, it counts as alive while it touches its file.
import { hash } from 'node:crypto';
import { readFileSync, readlinkSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename } from '@plt/system';
import { errorCode } from '@plt/user-error';

export const HEARTBEAT_MS = 2000;
const SILENCE_MS = 30_000;

export function ownName(): string {
  return [process.pid, startOf(process.pid) ?? '', place()].join('-');
}

export function isAlive(
  ownerFile: string,
  silence: number = SILENCE_MS,
  owner: string = basename(ownerFile),
): boolean {
  const [id = '', start, where = place()] = owner.split('-');
  if (where === place()) {
    if (!isRunning(Number(id))) return false;
    const actual = startOf(Number(id));
    if (actual !== undefined) return actual === start;
  }
  return Date.now() - (statSync(ownerFile, { throwIfNoEntry: false })?.mtimeMs ?? 0) < silence;
}

export function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** When the process started, where the system tells. */
function startOf(pid: number): string | undefined {
  const status = ifReadable(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
}

/** Stands for the set of processes whose ids this one can see. */
function place(): string {
  return hash('sha1', `${hostname()} ${ifReadable(() => readlinkSync('/proc/self/ns/pid'))}`).slice(0, 12);
}

function ifReadable(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
