import { availableParallelism } from 'node:os';
import { UserError } from '@plt/user-error';
import type { Environment } from '../environment.ts';
import { Worker, type WorkerSetting } from './worker.ts';

/** Each worker takes a few hundred megabytes, and few workspaces have more modules ready at once than this. */
const MOST_BY_DEFAULT = 8;
/** A worker whose heap has grown past this is replaced. */
const HEAP_LIMIT = 1_500_000_000;
const VARIANTS_KEPT = 3;

/** What cannot change in a running worker. */
export interface Variant {
  /** Laid over the pool's environment. */
  variables?: Environment;
  mode?: WorkerSetting['mode'];
}

/** Workers, started only when there is something to compile, and kept from one build to the next. */
export class WorkerPool {
  readonly size: number;
  #setting: WorkerSetting;
  /** Each lane's workers by their variant, the last used last. */
  readonly #lanes: Map<string, Worker>[] = [];
  #shutDown = false;

  constructor(setting: WorkerSetting, size = Math.min(availableParallelism(), MOST_BY_DEFAULT)) {
    this.#setting = setting;
    this.size = size;
  }

  get running(): Worker[] {
    return this.#lanes.flatMap((workers) => [...workers.values()]).filter(({ alive }) => alive);
  }

  /** The worker that the lane has used last, if that is running. */
  lastOf(lane: number): Worker | undefined {
    return [...(this.#lanes[lane]?.values() ?? [])].findLast(({ alive }) => alive);
  }

  /** The worker of one lane, started or replaced if need be. */
  take(lane: number, { variables = {}, mode }: Variant = {}): Worker {
    if (this.#shutDown) throw new UserError('the build was interrupted');
    const workers = (this.#lanes[lane] ??= new Map());
    const name = JSON.stringify([variables, mode]);
    const known = workers.get(name);
    const worker = known?.alive ? known : new Worker({ ...this.#setting, variables, mode });
    workers.delete(name);
    workers.set(name, worker);
    return worker;
  }

  /** Call only while all lanes are idle. */
  moveTo(env: Environment): void {
    this.#setting = { ...this.#setting, env };
    for (const worker of this.running) worker.moveTo(env);
  }

  /** Ends the lane's workers that are too large or too many. Call only while the lane is idle. */
  async recycle(lane: number): Promise<void> {
    const workers = [...(this.#lanes[lane]?.values() ?? [])].filter(({ alive }) => alive).reverse();
    for (const [age, worker] of workers.entries())
      if (worker.bytes > HEAP_LIMIT || age >= VARIANTS_KEPT) await worker.stop();
  }

  async shutDown(): Promise<void> {
    this.#shutDown = true;
    await this.stop();
  }

  async stop(): Promise<void> {
    const workers = this.#lanes.splice(0).flatMap((lane) => [...lane.values()]);
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
