// Finds and ends the processes that one of ours has started.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { killGroup } from '@plt/system';

/** A detached process leads a group and a session. A subprocess can leave both, and on Linux is found all the same. */
export type Reach = 'process' | 'group' | 'session';

interface Running {
  pid: number;
  name: string;
  parent: number;
  session: number;
}

/** The name that tracer-processes.rkt gives the tracer. It adopts the daemons that leave the test's session. */
const TRACER = 'plt-tracer';
/** A process that was told to end gets this long to do so. */
const GRACE_MILLISECONDS = 200;
const LOOK_MILLISECONDS = 20;

/** If the leader `hasEnded` and its number is in use, its session has ended too, and the number is another's. */
export function killTree(
  leader: number,
  reach: Reach,
  { hasEnded = false, signal = 'SIGKILL' }: { hasEnded?: boolean; signal?: NodeJS.Signals } = {},
): void {
  // Windows finds a tree only from its leader. What a test has left ends with its job: see windows-job.rkt.
  if (hasEnded && (process.platform === 'win32' || signalled(leader, 0))) return;
  const all = reach === 'session' ? allRunning() : [];
  const doomed = new Set(all.filter(({ session }) => session === leader).map(({ pid }) => pid));
  for (const pid of doomed) for (const other of all) if (other.parent === pid) doomed.add(other.pid);
  if (reach === 'process') signalled(leader, signal);
  else killGroup(leader, signal);
  for (const pid of doomed) signalled(pid, signal);
}

/** Whether a leader that has ended has left a process running. With an `argument` that only it had, daemons count too. */
export async function hasLeftProcess(leader: number, argument?: string): Promise<boolean> {
  const isLeft = (): boolean => {
    if (process.platform !== 'linux') return process.platform !== 'win32' && signalled(-leader, 0);
    const all = allRunning();
    const tracer = all.find(
      ({ pid, name }) =>
        name === TRACER && argument && readOf(pid, 'cmdline')?.split('\0').includes(argument),
    );
    return all.some(({ session, parent }) => session === leader || parent === tracer?.pid);
  };
  for (const end = performance.now() + GRACE_MILLISECONDS; isLeft(); await setTimeout(LOOK_MILLISECONDS))
    if (performance.now() > end) return true;
  return false;
}

/** Empty except on Linux. */
function allRunning(): Running[] {
  const names = process.platform === 'linux' ? readdirSync('/proc') : [];
  return names.flatMap((entry) => {
    const stat = /^\d+$/.test(entry) ? readOf(Number(entry), 'stat') : undefined;
    const [, name = '', state, parent, session] = /\((.*)\) (\S) (\d+) \d+ (\d+) /s.exec(stat ?? '') ?? [];
    return state === undefined || state === 'Z'
      ? []
      : { pid: Number(entry), name, parent: Number(parent), session: Number(session) };
  });
}

function readOf(pid: number, file: 'stat' | 'cmdline'): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return undefined;
  }
}

/** False if there is no such process. The signal 0 only asks. */
function signalled(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}
