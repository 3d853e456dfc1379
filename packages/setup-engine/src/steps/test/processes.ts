import { readdirSync, readFileSync } from 'node:fs';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** How a test's process ended. */
export interface Exit {
  code?: number;
  signal?: string;
}

export interface TestProcess {
  /** Undefined if the process was lost with the server that forked it. */
  ended: Promise<Exit | undefined>;
  /** Ends it and all that it has started. */
  kill(): void;
}

/** Each test leads a session. A subprocess can leave the test's group, and on Linux is found all the same. */
export function killSession(leader: number, { thorough }: { thorough: boolean }): void {
  const names = thorough && process.platform === 'linux' ? readdirSync('/proc') : [];
  const all = names.flatMap((name) => (/^\d+$/.test(name) ? (familyOf(Number(name)) ?? []) : []));
  const doomed = new Set(all.filter(({ session }) => session === leader).map(({ pid }) => pid));
  for (const pid of doomed) for (const other of all) if (other.parent === pid) doomed.add(other.pid);
  for (const pid of [process.platform === 'win32' ? leader : -leader, ...doomed]) kill(pid);
}

function familyOf(pid: number): { pid: number; parent: number; session: number } | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [, parent, , session] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return { pid, parent: Number(parent), session: Number(session) };
  } catch {
    return undefined;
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
