// Walks the graph of stale modules. Each is looked for in the store once its imports are done, and else becomes a task
// of the scheduler. A worker that needs a module which no task has begun compiles it itself. It touches no file.
import { EventEmitter, once } from 'node:events';
import type { Answer } from '@plt/racket-bridge';
import type { Schedule } from './schedule.ts';

/** One worker's thread of work: a module, and above it those that it turned out to need. */
export interface Thread {
  stack: string[];
  /** A module that another thread is busy with. */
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
  compile(file: string, thread: Thread, settle: Settle): Promise<void>;
  /** The module has to be compiled, and this many others wait for it. */
  queued(file: string, dependents: number): void;
  /** A thread has nothing to do, and these modules come next. */
  idle(coming: string[]): void;
  /** The thread's stack is empty. */
  release(thread: Thread): Promise<void>;
  settled(file: string): void;
}

/** Queues the task, which starts sooner the longer the path that waits for it. */
export type Enqueue = (rank: number, task: () => Promise<void>) => Promise<void>;

/** How many modules of a chain an idle worker prepares for. */
const LOOK_AHEAD = 2;

export class ModuleWalk {
  readonly #schedule: Schedule;
  readonly #work: ModuleWork;
  readonly #enqueue: Enqueue;
  readonly #pending = new Set<Promise<void>>();
  readonly #running = new Map<string, Thread>();
  /** Those of the running modules that a worker has. */
  readonly #compiling = new Set<string>();
  /** The modules that are being looked for in the store, which takes no thread. */
  readonly #screening = new Map<string, Promise<void>>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #queued = 0;
  #stopped = false;
  #fault: unknown;

  constructor(schedule: Schedule, work: ModuleWork, enqueue: Enqueue) {
    this.#enqueue = enqueue;
    this.#schedule = schedule;
    this.#work = work;
  }

  /** Starts no more modules. */
  stop(): void {
    this.#stopped = true;
  }

  async run(): Promise<void> {
    this.#screenUnblocked();
    while (this.#pending.size > 0) await Promise.all(this.#pending);
    if (this.#fault) throw this.#fault;
  }

  #awaitLater(work: Promise<void>): Promise<void> {
    const ended: Promise<void> = work
      .catch((error: unknown) => {
        this.#fault ??= error;
        this.stop();
      })
      .finally(() => this.#pending.delete(ended));
    this.#pending.add(ended);
    return ended;
  }

  #screenUnblocked(): void {
    for (const file of this.#stopped ? [] : this.#schedule.takeUnblocked())
      this.#screening.set(file, this.#awaitLater(Promise.resolve().then(() => this.#screen(file))));
  }

  async #screen(file: string): Promise<void> {
    const work = this.#work;
    if (this.#running.has(file)) return;
    if (work.stateOf(file) || work.review(file).current || (await work.restore(file, [file])))
      return this.#finish(file);
    if (this.#stopped) return;
    const { rank, dependents } = this.#schedule.placeOf(file);
    work.queued(file, dependents);
    this.#queued++;
    void this.#awaitLater(this.#enqueue(rank, () => this.#take(file)));
  }

  async #take(file: string): Promise<void> {
    this.#queued--;
    const thread: Thread = { stack: [] };
    if (!this.#stopped && !this.#running.has(file)) await this.#settle(file, thread);
    await this.#work.release(thread);
    this.#lookAhead();
  }

  #lookAhead(): void {
    if (this.#queued > 0 || this.#stopped) return;
    this.#work.idle([...this.#compiling].flatMap((each) => this.#schedule.following(each, LOOK_AHEAD)));
  }

  async #settle(file: string, thread: Thread): Promise<Answer> {
    while (this.#screening.has(file)) {
      await this.#screening.get(file);
      this.#screening.delete(file);
    }
    if (this.#running.has(file)) {
      if (this.#wouldDeadlock(file, thread)) return 'cycle';
      thread.waitingFor = file;
      while (this.#running.has(file)) await once(this.#events, 'change');
      thread.waitingFor = undefined;
    } else if (!this.#work.stateOf(file)) {
      this.#running.set(file, thread);
      thread.stack.push(file);
      // After a fault of the whole build, no other thread may go on waiting for this module.
      await this.#bringUpToDate(file, thread).finally(() => {
        thread.stack.pop();
        this.#running.delete(file);
        this.#events.emit('change');
      });
      this.#finish(file);
    }
    return this.#work.stateOf(file) ?? 'failed';
  }

  async #bringUpToDate(file: string, thread: Thread): Promise<void> {
    const work = this.#work;
    const settle: Settle = (other) => this.#settle(other, thread);
    // A module whose imports come out as they were needs no compiling.
    for (;;) {
      const { current, pending } = work.review(file);
      if (current) return;
      if (pending === undefined || work.stateOf(pending) || (await settle(pending)) !== 'ok') break;
    }
    if (await work.restore(file, thread.stack, settle)) return;
    const compiling = work.compile(file, thread, settle);
    this.#compiling.add(file);
    this.#lookAhead();
    await compiling.finally(() => this.#compiling.delete(file));
  }

  #finish(file: string): void {
    this.#schedule.finish(file);
    this.#work.settled(file);
    this.#screenUnblocked();
  }

  #wouldDeadlock(file: string, thread: Thread): boolean {
    let other = this.#running.get(file);
    while (other && other !== thread) other = this.#running.get(other.waitingFor ?? '');
    return other === thread;
  }
}
