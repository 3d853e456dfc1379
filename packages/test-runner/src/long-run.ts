// What happens while one file keeps running.

export interface Watch {
  /** The milliseconds of its last run. */
  expected: number | undefined;
  /** Whether an earlier file cannot run alone until this one ends. */
  holdsUp: (() => boolean) | undefined;
  notice(text: string): void;
}

/** A file is named after this long, and again after twice as long, and so on. */
const LONG_SECONDS = 10;
/** It gives way after this long at the earliest, or after three times its last run. */
const PATIENCE_SECONDS = 30;

/** Aborts the work if it is to give way. */
export async function watchingTime<Result>(
  { expected = 0, holdsUp, notice }: Watch,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const stopping = new AbortController();
  let seconds = 0;
  const timer = setInterval(() => {
    seconds += LONG_SECONDS;
    if (seconds >= Math.max(PATIENCE_SECONDS, (3 * expected) / 1000) && holdsUp?.()) {
      notice(`is stopped after ${seconds} s, and starts again once the files before it have run`);
      stopping.abort();
    } else if (Number.isInteger(Math.log2(seconds / LONG_SECONDS)))
      notice(`is still running, after ${seconds} s`);
  }, LONG_SECONDS * 1000);
  return work(stopping.signal).finally(() => clearInterval(timer));
}
