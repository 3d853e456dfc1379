// Spare cores run a slow manual's examples ahead of its renderer; see docs/examples-ahead.rkt for the other side.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fromJson, parseObservation, RacketProcess, type Start } from '@plt/racket-bridge';
import type { Session, Task } from '@plt/workspace-session';
import type { Examples } from './examples.ts';
import { messageOf } from './renderer-messages.ts';

/** A worker takes about this long to load a manual. So one is asked for each time that examples have taken as long. */
const MILLISECONDS_PER_WORKER = 3000;

export interface WorkerSetting {
  start(): Promise<Start>;
  /** That of the renderer. */
  request: object;
  pool: Required<Task>['pool'];
}

export class ExampleWorkers {
  readonly #scheduler: Session['scheduler'];
  readonly #examples: Examples;
  readonly #setting: WorkerSetting;
  readonly #stopping = new AbortController();
  readonly #stopped = new Promise((resolve) => this.#stopping.signal.addEventListener('abort', resolve));
  readonly #workers: Promise<void>[] = [];
  #milliseconds = 0;
  /** A worker has ended, and another would find no more to do. */
  #isExhausted = false;

  constructor({ scheduler }: Session, examples: Examples, setting: WorkerSetting) {
    this.#scheduler = scheduler;
    this.#examples = examples;
    this.#setting = setting;
  }

  /** The renderer has spent this long on examples that were not stored, and has come to another. */
  addTime(milliseconds: number): void {
    this.#milliseconds += milliseconds;
    const wanted = Math.min(
      Math.floor(this.#milliseconds / MILLISECONDS_PER_WORKER),
      this.#setting.pool.limit - 1,
    );
    if (this.#workers.length >= wanted) return;
    // All other work goes first.
    const task = { rank: -1, pool: this.#setting.pool };
    const worker = this.#scheduler.runIfSpare(task, this.#stopped, () => this.#work());
    // A fault shows in `ended`.
    worker.catch(() => undefined);
    this.#workers.push(worker);
  }

  /** Nothing that a worker tells from now on is stored. */
  stop(): void {
    this.#stopping.abort();
  }

  async ended(): Promise<void> {
    await Promise.all(this.#workers);
  }

  async #work(): Promise<void> {
    const { signal } = this.#stopping;
    const isStopped = (): boolean => signal.aborted;
    if (this.#isExhausted || isStopped()) return;
    // The renderer prints what the manual does, and meets any fault for itself.
    const racket = new RacketProcess(
      { ...(await this.#setting.start()), signal },
      { onLine: () => undefined },
    );
    const send = (value: unknown): void => racket.send('value', fromJson(value));
    const attributed = new Set<string>();
    try {
      send({ ...this.#setting.request, runsAhead: true });
      for await (const reply of racket.replies()) {
        const { example, claim, examples, loading } = messageOf(reply);
        if (example !== undefined) send(await this.#examples.peek(example));
        else if (claim !== undefined) send(await this.#examples.claim(claim));
        else if (examples && loading) {
          // If the renderer has had an effect by now, its message is waiting to be read.
          await nextTurn();
          if (!isStopped()) await this.#examples.save(examples, parseObservation(loading), attributed);
        }
      }
    } finally {
      this.#isExhausted = true;
      await racket.stop();
    }
  }
}
