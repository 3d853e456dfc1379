// The one queue for all work that keeps a core busy: modules, tests, manuals, checks and executables. A task is put in
// it when what it waits for is done. Tasks start under one limit, longest path first.
import { setTimeout as delay } from 'node:timers/promises';

export interface Task {
  /** The expected milliseconds from its start to the end of all that waits for it. */
  rank: number;
  /**
   * At most `limit` tasks of this name run at once. A limit above the scheduler's is the user's wish for more than one
   * task on a core, and raises the scheduler's for these tasks.
   */
  pool?: { name: string; limit: number };
}

/** Waits for other work without counting against the limit. */
export type WaitFor = <Result>(other: Promise<Result>) => Promise<Result>;

interface Queued extends Task {
  isSpare?: boolean;
  start(): void;
}

/** Work that waits no longer than this keeps its place, which it could be long in getting back. */
const BRIEF_MILLISECONDS = 50;
/** Between two modules a place is free for a moment. It is spare once it has been free for this long. */
const SPARE_MILLISECONDS = 150;

export class Scheduler {
  readonly limit: number;
  /** Highest rank last, and among equals the first to come. */
  readonly #queue: Queued[] = [];
  readonly #running = new Set<Queued>();
  /** The highest limit that any task has had. */
  #most: number;
  #willLook = false;
  #becomingSpare: NodeJS.Timeout | undefined;

  constructor(limit: number) {
    this.limit = limit;
    this.#most = limit;
  }

  /** Work that needs the result of another task must use `waitFor`, or neither might ever end. */
  async run<Result>(task: Task, work: (waitFor: WaitFor) => Promise<Result>): Promise<Result> {
    let place = await this.#take(task);
    const waitFor: WaitFor = async (other) => {
      const ended = Promise.allSettled([other]);
      if (!(await Promise.race([ended, delay(BRIEF_MILLISECONDS)]))) {
        this.#release(place);
        await ended;
        place = await this.#take(task);
      }
      return other;
    };
    try {
      return await work(waitFor);
    } finally {
      this.#release(place);
    }
  }

  /**
   * For work that could also wait for the end of the build, and is cheaper then. It starts only if its path is longer
   * than that of a task that waits, or if a place is spare. One place is always left to the build. Unless it has
   * started when `over` settles, it is dropped.
   */
  runIfSpare(task: Task, over: Promise<unknown>, work: () => Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const queued: Queued = {
        ...task,
        isSpare: true,
        start: () =>
          void work()
            .finally(() => this.#release(queued))
            .then(resolve, reject),
      };
      const drop = (): void => {
        const index = this.#queue.indexOf(queued);
        if (index < 0) return;
        this.#queue.splice(index, 1);
        resolve();
      };
      this.#add(queued);
      over.then(drop, drop);
    });
  }

  #take(task: Task): Promise<Queued> {
    return new Promise((resolve) => {
      const queued: Queued = { ...task, start: () => resolve(queued) };
      this.#add(queued);
    });
  }

  #add(task: Queued): void {
    let [low, high] = [0, this.#queue.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#queue[middle]?.rank ?? 0) < task.rank) low = middle + 1;
      else high = middle;
    }
    this.#queue.splice(low, 0, task);
    this.#most = Math.max(this.#most, task.pool?.limit ?? 0);
    this.#lookSoon();
  }

  #release(task: Queued): void {
    this.#running.delete(task);
    this.#lookSoon();
  }

  /** The tasks that become ready together are all in the queue before one is chosen. */
  #lookSoon(): void {
    if (this.#willLook) return;
    this.#willLook = true;
    setImmediate(() => {
      this.#willLook = false;
      this.#startSome(false);
    });
  }

  #startSome(isSpare: boolean): void {
    for (let index = this.#next(isSpare); index >= 0; index = this.#next(isSpare)) {
      const [task] = this.#queue.splice(index, 1) as [Queued];
      this.#running.add(task);
      task.start();
    }
    if (this.#next(true) >= 0) {
      this.#becomingSpare ??= setTimeout(() => {
        this.#becomingSpare = undefined;
        this.#startSome(true);
      }, SPARE_MILLISECONDS);
    } else {
      clearTimeout(this.#becomingSpare);
      this.#becomingSpare = undefined;
    }
  }

  #next(isSpare: boolean): number {
    if (this.#running.size >= this.#most) return -1;
    const running = [...this.#running];
    const spares = running.filter((task) => task.isSpare).length;
    const mayFill = isSpare || this.#queue.some((task) => !task.isSpare);
    return this.#queue.findLastIndex((task) => {
      const { name, limit: own = this.limit } = task.pool ?? {};
      const limit = Math.max(this.limit, own);
      if (running.length >= limit || (task.isSpare && (!mayFill || spares >= limit - 1))) return false;
      return name === undefined || running.filter(({ pool }) => pool?.name === name).length < own;
    });
  }
}
