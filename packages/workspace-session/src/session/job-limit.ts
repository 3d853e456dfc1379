// `-j` of `plt ci`: one limit for the steps that run side by side.
import { setTimeout } from 'node:timers/promises';

/** Work that waits no longer than this keeps its place, which it could be long in getting back. */
const BRIEF_MILLISECONDS = 50;

/** Waits for other work without counting against the limit. */
export type WaitFor = <Result>(other: Promise<Result>) => Promise<Result>;

export class JobLimit {
  readonly #waiting: (() => void)[] = [];
  readonly #isLimited: boolean;
  #free: number;

  constructor(jobs = Infinity) {
    this.#free = jobs;
    this.#isLimited = jobs < Infinity;
  }

  /** Work that needs the result of other limited work must use `waitFor`, or neither might ever end. */
  async run<Result>(work: (waitFor: WaitFor) => Promise<Result>): Promise<Result> {
    if (!this.#isLimited) return work((other) => other);
    await this.#take();
    try {
      return await work(this.#waitFor);
    } finally {
      this.#release();
    }
  }

  readonly #waitFor: WaitFor = async (other) => {
    const ended = Promise.allSettled([other]);
    if (!(await Promise.race([ended, setTimeout(BRIEF_MILLISECONDS)]))) {
      this.#release();
      await ended;
      await this.#take();
    }
    return other;
  };

  async #take(): Promise<void> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  #release(): void {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#free++;
  }
}
