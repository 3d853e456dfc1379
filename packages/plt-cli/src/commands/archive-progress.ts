import { progressLine, type ReadOptions } from '@plt/archive-format';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs `work` under a progress line. A signal lets it remove its temporary files before the process ends. */
export async function withProgress<Result>(
  label: string,
  work: (options: Pick<ReadOptions, 'signal' | 'onProgress'>) => Promise<Result>,
): Promise<Result> {
  const progress = progressLine(label);
  const stop = new AbortController();
  const abort = (signal: NodeJS.Signals): void => stop.abort(signal);
  for (const signal of SIGNALS) process.once(signal, abort);
  try {
    return await work({ signal: stop.signal, onProgress: progress.update });
  } finally {
    progress.clear();
    for (const signal of SIGNALS) process.off(signal, abort);
    if (stop.signal.aborted) process.kill(process.pid, stop.signal.reason as NodeJS.Signals);
  }
}
