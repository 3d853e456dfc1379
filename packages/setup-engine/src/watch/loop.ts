// What every watch shares: waiting for changes, letting them end, and stopping cleanly.
import { setTimeout as sleep } from 'node:timers/promises';
import { resolve } from '@plt/system';
import { sortedSet, statIfPresent } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { watchFiles } from './file-watcher.ts';

export interface LoopOptions {
  /** Looks for changes at intervals, where the system does not report them. */
  poll?: boolean;
  /** Ends the watch. Default: SIGINT, SIGTERM or SIGHUP does. */
  signal?: AbortSignal;
  prepare?: Prepare;
}

/** Makes what a round needs, such as generated sources. After `failed`, the round is skipped. */
export type Prepare = (round: Round) => Promise<'unchanged' | 'changed' | 'failed'>;

export interface Round {
  first: boolean;
  /** `prepare` has changed something for this round. */
  prepared?: boolean;
  /** The paths that the system has reported since the last round began. Their content may be as it was. */
  touched: string[];
  /** Aborted when the watch is told to end. */
  signal: AbortSignal;
  /** Also watches these files, which lie outside the workspace or in a folder that is passed over. */
  include(files: string[]): void;
  /** Starts another round, as a report of this path would. */
  wake(path: string): void;
  /** Ends the watch. */
  end(): void;
}

/** How long the files must be still before a round starts: after a save, and after a burst such as a checkout. */
const QUIET_MILLISECONDS = { save: 12, burst: 150, emptied: 300 };
const BURST_FILES = 4;

/** Runs `work` at once, and again after each change, until the watch is told to end or `work` throws. */
export async function watchLoop(
  session: Session,
  { poll = false, signal, prepare }: LoopOptions,
  work: (round: Round) => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  const end = (): void => stop.abort();
  const changes = new Changes(session.root, stop.signal, poll);
  const signals = signal ? [] : ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const name of signals) process.on(name, end);
  signal?.addEventListener('abort', end);
  stop.signal.addEventListener('abort', () => void session.workers.interrupt());
  let fault: unknown;
  try {
    const watcher = await watchFiles(session, {
      poll,
      onChange: (path) => changes.add(path),
      onError: (error) => {
        fault ??= error;
        end();
      },
    });
    const round = {
      signal: stop.signal,
      include: watcher.include,
      wake: (path: string) => changes.add(path),
      end,
    };
    try {
      for (let first = true, touched: string[] = []; !stop.signal.aborted;) {
        session.events.forgetWarnings();
        const outcome = await prepare?.({ ...round, first, touched });
        if (outcome !== 'failed') {
          await work({ ...round, first, touched, prepared: outcome === 'changed' });
          [first, touched] = [false, []];
        }
        touched = sortedSet([...touched, ...(await changes.next())]);
      }
    } finally {
      await Promise.all([watcher.close(), session.close()]);
    }
  } finally {
    for (const name of signals) process.off(name, end);
  }
  if (fault) throw fault;
}

class Changes {
  readonly #root: string;
  readonly #signal: AbortSignal;
  readonly #poll: boolean;
  readonly #touched = new Set<string>();
  #events = 0;
  #wake = (): void => undefined;

  constructor(root: string, signal: AbortSignal, poll: boolean) {
    this.#root = root;
    this.#signal = signal;
    this.#poll = poll;
    signal.addEventListener('abort', () => this.#wake());
  }

  add(path: string): void {
    this.#touched.add(path);
    this.#events++;
    this.#wake();
  }

  /** Waits for changes, and then for them to end. A change made during a round is already waiting here. */
  async next(): Promise<string[]> {
    while (this.#touched.size === 0 && !this.#signal.aborted)
      await new Promise<void>((wake) => (this.#wake = wake));
    for (let seen = -1; seen !== this.#events && !this.#signal.aborted;) {
      seen = this.#events;
      await sleep(QUIET_MILLISECONDS[this.#touched.size >= BURST_FILES || this.#poll ? 'burst' : 'save']);
      if (this.#isAnyEmpty()) await sleep(QUIET_MILLISECONDS.emptied);
    }
    const touched = [...this.#touched].sort();
    this.#touched.clear();
    return touched;
  }

  /** Many editors empty a file before they write it. */
  #isAnyEmpty(): boolean {
    return [...this.#touched].some((path) => statIfPresent(resolve(this.#root, path))?.size === 0);
  }
}
