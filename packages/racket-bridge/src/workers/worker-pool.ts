import { availableParallelism } from 'node:os';
import { UserError } from '@plt/user-error';
import { Worker, type WorkerSetting } from './worker.ts';

/** Each worker takes a few hundred megabytes, and few workspaces have more modules ready at once than this. */
const MOST_BY_DEFAULT = 8;
/** A worker whose heap has grown past this is replaced. */
const HEAP_LIMIT = 1_500_000_000;

/** Workers, started only when there is something to compile, and kept from one build to the next. */
export class WorkerPool {
  readonly size: number;
  readonly #setting: WorkerSetting;
  #workers: (Worker | undefined)[] = [];
  #shutDown = false;

  constructor(setting: WorkerSetting, size = Math.min(availableParallelism(), MOST_BY_DEFAULT)) {
    this.#setting = setting;
    this.size = size;
  }

  get running(): Worker[] {
    return this.#workers.flatMap((worker) => (worker?.alive ? worker : []));
  }

  /** The worker of one lane, started or replaced if need be. */
  take(lane: number): Worker {
    if (this.#shutDown) throw new UserError('the build was interrupted');
    const current = this.#workers[lane];
    if (current?.alive) return current;
    return (this.#workers[lane] = new Worker(this.#setting));
  }

  /** Call only while the lane's worker is idle. */
  async recycleIfLarge(lane: number): Promise<void> {
    const worker = this.#workers[lane];
    if (worker?.alive && worker.bytes > HEAP_LIMIT) await worker.stop();
  }

  async shutDown(): Promise<void> {
    this.#shutDown = true;
    await this.stop();
  }

  async stop(): Promise<void> {
    await Promise.all(this.#workers.splice(0).map((worker) => worker?.stop()));
  }
}
