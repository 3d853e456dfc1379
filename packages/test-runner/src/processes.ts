import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** How a test's process ended. */
export interface Exit {
  code?: number;
  signal?: string;
  /** A process that it has started is still running. */
  leftProcess?: boolean;
}

export interface TestProcess {
  /** Undefined if the process was lost with the server that forked it. */
  ended: Promise<Exit | undefined>;
  /** Ends it and all that it has started. */
  kill(): void;
}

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

/** Each test leads a session. A subprocess can leave the test's group, and on Linux is found all the same. */
export function killSession(leader: number, { thorough }: { thorough: boolean }): void {
  const all = thorough ? allRunning() : [];
  const doomed = new Set(all.filter(({ session }) => session === leader).map(({ pid }) => pid));
  for (const pid of doomed) for (const other of all) if (other.parent === pid) doomed.add(other.pid);
  for (const pid of [process.platform === 'win32' ? leader : -leader, ...doomed]) kill(pid);
}

/** Whether a test that has ended has left a process running. `argument` is one that only this test's Racket had. */
export async function hasLeftProcess(leader: number, argument: string): Promise<boolean> {
  const isLeft = (): boolean => {
    if (process.platform !== 'linux') return process.platform !== 'win32' && exists(-leader);
    const all = allRunning();
    const tracer = all.find(
      ({ pid, name }) => name === TRACER && readOf(pid, 'cmdline')?.split('\0').includes(argument),
    );
    return all.some(({ session, parent }) => session === leader || parent === tracer?.pid);
  };
  for (const end = performance.now() + GRACE_MILLISECONDS; isLeft(); await setTimeout(LOOK_MILLISECONDS))
    if (performance.now() > end) return true;
  return false;
}

/** Ends what a test has left running. If its number is in use, its session has ended and the number is another's. */
export function killLeftProcesses(leader: number): void {
  if (!exists(leader)) killSession(leader, { thorough: true });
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

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

export function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** Calls `stop` if `signal` is aborted during the work, or if this process is ended. */
export async function stoppingWith<Result>(
  signal: AbortSignal | undefined,
  stop: () => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const die = (name: NodeJS.Signals): void => {
    stop();
    process.kill(process.pid, name);
  };
  const names = signal ? [] : SIGNALS;
  signal?.addEventListener('abort', stop);
  process.once('exit', stop);
  for (const name of names) process.once(name, die);
  try {
    return await work();
  } finally {
    signal?.removeEventListener('abort', stop);
    process.off('exit', stop);
    for (const name of names) process.off(name, die);
  }
}
