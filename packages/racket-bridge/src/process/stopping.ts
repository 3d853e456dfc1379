// What must happen when this process ends or is told to stop.

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const pending = new Set<() => void>();
const runPending = (): void => pending.forEach((cleanUp) => cleanUp());

/** Calls `cleanUp` as this process exits, unless the result has been called. Any number of them need one listener. */
export function atExit(cleanUp: () => void): () => void {
  if (pending.size === 0) process.on('exit', runPending);
  pending.add(cleanUp);
  return () => {
    pending.delete(cleanUp);
    if (pending.size === 0) process.off('exit', runPending);
  };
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
  const names = signal ? [] : STOP_SIGNALS;
  const forget = atExit(stop);
  signal?.addEventListener('abort', stop);
  for (const name of names) process.once(name, die);
  try {
    return await work();
  } finally {
    forget();
    signal?.removeEventListener('abort', stop);
    for (const name of names) process.off(name, die);
  }
}
