import { availableParallelism } from 'node:os';
import { UserError } from '@plt/user-error';
import type { Environment } from '../environment.ts';
import type { WorkerSetting } from './worker-process.ts';
import { Worker } from './worker.ts';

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
  fresh?: boolean;
}

/**
 * Workers, started only when there is something to compile, and kept from one build to the next. The pool has `size`
 * slots, each of which compiles one module at a time.
 */
export class WorkerPool {
  readonly size: number;
  /** Racket's arguments for the modes that have a program of their own. */
  readonly programs = new Map<Variant['mode'], string[]>();
  #setting: WorkerSetting;
  /** Each slot's workers by their variant, the last used last. */
  readonly #slots: Map<string, Worker>[] = [];
  #shutDown = false;

  constructor(setting: WorkerSetting, size = Math.min(availableParallelism(), MOST_BY_DEFAULT)) {
    this.#setting = setting;
    this.size = size;
  }

  get running(): Worker[] {
    return this.#slots.flatMap((workers) => [...workers.values()]).filter(({ alive }) => alive);
  }

  /** The worker that the slot has used last, if that is running. */
  lastOf(slot: number): Worker | undefined {
    return [...(this.#slots[slot]?.values() ?? [])].findLast(({ alive }) => alive);
  }

  /** The worker of one slot, started or replaced if need be. */
  take(slot: number, { variables = {}, mode, fresh = false }: Variant = {}): Worker {
    if (this.#shutDown) throw new UserError('the build was interrupted');
    const workers = (this.#slots[slot] ??= new Map());
    const name = JSON.stringify([variables, mode, fresh]);
    const known = workers.get(name);
    const program = this.programs.get(mode) ?? this.#setting.program;
    const worker = known?.alive ? known : new Worker({ ...this.#setting, program, variables, mode, fresh });
    workers.delete(name);
    workers.set(name, worker);
    return worker;
  }

  /** Call only while all slots are idle. */
  moveTo(env: Environment): void {
    this.#setting = { ...this.#setting, env };
    for (const worker of this.running) worker.moveTo(env);
  }

  /** Ends the slot's workers that are too large or too many. Call only while the slot is idle. */
  async recycle(slot: number): Promise<void> {
    const workers = [...(this.#slots[slot]?.values() ?? [])].filter(({ alive }) => alive).reverse();
    for (const [age, worker] of workers.entries())
      if (worker.bytes > HEAP_LIMIT || age >= VARIANTS_KEPT) await worker.stop();
  }

  async shutDown(): Promise<void> {
    this.#shutDown = true;
    await this.stop();
  }

  async stop(): Promise<void> {
    const workers = this.#slots.splice(0).flatMap((slot) => [...slot.values()]);
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
