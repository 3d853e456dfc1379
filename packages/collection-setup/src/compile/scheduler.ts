// Decides when each stale module is looked for in the store or compiled, and by which job. It touches no file.
import { EventEmitter, once } from 'node:events';
import type { Answer } from '@plt/racket-bridge';
import type { Schedule } from './schedule.ts';

/** One worker's thread of work: a module, and above it those that it turned out to need. */
export interface Job {
  stack: string[];
  /** A module that another job is busy with. */
  waitingFor?: string;
}

/** Brings a module up to date, on behalf of the one that asks. */
export type Settle = (file: string) => Promise<Answer>;

export interface ModuleWork {
  /** Undefined while it is neither current nor failed. */
  stateOf(file: string): 'ok' | 'failed' | undefined;
  /** Takes the module as current if it is. If it is not, gives an import that could still come out as it was. */
  review(file: string): { current: boolean; pending?: string };
  /** Takes it from the store. Without `settle`, only a result whose imports are settled can be found. */
  restore(file: string, stack: string[], settle?: Settle): Promise<boolean>;
  compile(file: string, job: Job, settle: Settle): Promise<void>;
  /** The module has to be compiled, and this many others wait for it. */
  queued(file: string, dependents: number): void;
  /** A job has nothing to do, and these modules come next. */
  idle(coming: string[]): void;
  /** The job's stack is empty. */
  release(job: Job): Promise<void>;
  settled(file: string): void;
}

/** How many modules of a chain an idle worker prepares for. */
const LOOK_AHEAD = 2;

export class Scheduler {
  readonly #schedule: Schedule;
  readonly #work: ModuleWork;
  readonly #running = new Map<string, Job>();
  /** Those of the running modules that a worker has. */
  readonly #compiling = new Set<string>();
  /** The modules that are being looked for in the store, which takes no job. */
  readonly #screening = new Map<string, Promise<void>>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #stopped = false;
  #fault: unknown;

  constructor(schedule: Schedule, work: ModuleWork) {
    this.#schedule = schedule;
    this.#work = work;
  }

  /** Starts no more modules. */
  stop(): void {
    this.#stopped = true;
    this.#events.emit('change');
  }

  async run(jobs: number): Promise<void> {
    const count = Math.min(jobs, this.#schedule.remaining);
    this.#screenUnblocked();
    await Promise.all(Array.from({ length: count }, () => this.#take({ stack: [] }))).finally(() =>
      this.stop(),
    );
    await Promise.all(this.#screening.values());
    if (this.#fault) throw this.#fault;
  }

  #screenUnblocked(): void {
    for (const file of this.#stopped ? [] : this.#schedule.takeUnblocked()) {
      const screening = Promise.resolve()
        .then(() => this.#screen(file))
        .catch((error: unknown) => {
          this.#fault ??= error;
          this.stop();
        });
      this.#screening.set(file, screening);
    }
  }

  async #screen(file: string): Promise<void> {
    const work = this.#work;
    if (this.#running.has(file)) return;
    if (work.stateOf(file) || work.review(file).current || (await work.restore(file, [file])))
      return this.#finish(file);
    const dependents = this.#schedule.offer(file);
    if (!this.#stopped) work.queued(file, dependents);
    this.#events.emit('change');
  }

  async #take(job: Job): Promise<void> {
    const schedule = this.#schedule;
    while (schedule.remaining > 0 && !this.#stopped) {
      const file = schedule.next();
      if (file === undefined) {
        this.#work.idle([...this.#compiling].flatMap((each) => schedule.following(each, LOOK_AHEAD)));
        await once(this.#events, 'change');
      } else if (!this.#running.has(file)) await this.#settle(file, job);
      await this.#work.release(job);
    }
  }

  async #settle(file: string, job: Job): Promise<Answer> {
    while (this.#screening.has(file)) {
      await this.#screening.get(file);
      this.#screening.delete(file);
    }
    if (this.#running.has(file)) {
      if (this.#wouldDeadlock(file, job)) return 'cycle';
      job.waitingFor = file;
      while (this.#running.has(file)) await once(this.#events, 'change');
      job.waitingFor = undefined;
    } else if (!this.#work.stateOf(file)) {
      this.#running.set(file, job);
      job.stack.push(file);
      await this.#bringUpToDate(file, job);
      job.stack.pop();
      this.#running.delete(file);
      this.#finish(file);
    }
    return this.#work.stateOf(file) ?? 'failed';
  }

  async #bringUpToDate(file: string, job: Job): Promise<void> {
    const work = this.#work;
    const settle: Settle = (other) => this.#settle(other, job);
    // A module whose imports come out as they were needs no compiling.
    for (;;) {
      const { current, pending } = work.review(file);
      if (current) return;
      if (pending === undefined || work.stateOf(pending) || (await settle(pending)) !== 'ok') break;
    }
    if (await work.restore(file, job.stack, settle)) return;
    const compiling = work.compile(file, job, settle);
    this.#compiling.add(file);
    this.#events.emit('change');
    await compiling.finally(() => this.#compiling.delete(file));
  }

  #finish(file: string): void {
    this.#schedule.finish(file);
    this.#work.settled(file);
    this.#screenUnblocked();
    this.#events.emit('change');
  }

  #wouldDeadlock(file: string, job: Job): boolean {
    let other = this.#running.get(file);
    while (other && other !== job) other = this.#running.get(other.waitingFor ?? '');
    return other === job;
  }
}
