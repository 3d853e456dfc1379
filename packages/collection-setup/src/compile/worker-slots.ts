// Which of the pool's workers gets a module, and what one does while it has none.
import type { Worker, WorkerPool } from '@plt/racket-bridge';
import type { Freshness } from './freshness.ts';
import { loadedBy } from './loaded-modules.ts';
import { expectedImports, expectedThroughStale, preload } from './preload.ts';

/** A chain keeps two workers busy in turn. More would only take memory. */
const PRELOADING_SLOTS = 2;

export class WorkerSlots {
  readonly #freshness: Freshness;
  readonly #pool: WorkerPool;
  readonly #fresh: boolean;
  /** Each with the modules that it has preloaded for. */
  readonly #free = new Map<number, string[]>();

  /** With `fresh`, every module is compiled in a new process. */
  constructor(freshness: Freshness, pool: WorkerPool, { fresh = false } = {}) {
    this.#fresh = fresh;
    this.#freshness = freshness;
    this.#pool = pool;
    for (let slot = 0; slot < pool.size; slot++) this.#free.set(slot, []);
  }

  workerFor(file: string, slot: number): Worker {
    const { inputs, placement } = this.#freshness;
    return this.#pool.take(slot, {
      variables: inputs.variablesFor(file),
      mode: placement.mode,
      fresh: this.#fresh,
    });
  }

  /** The free slot whose worker has loaded most of what the module imports. */
  take(file: string): number {
    const keys = this.#free.size > 1 ? expectedImports(file, this.#freshness) : [];
    const fitness = (slot: number): number => {
      const worker = this.#pool.lastOf(slot);
      if (this.#free.get(slot)?.includes(file)) return keys.length + 1;
      return worker ? keys.filter((key) => loadedBy(worker).has(key)).length : -1;
    };
    const slots = [...this.#free.keys()].map((slot) => ({ slot, fit: fitness(slot) }));
    const slot = slots.sort((a, b) => b.fit - a.fit || a.slot - b.slot)[0]?.slot ?? 0;
    this.#free.delete(slot);
    return slot;
  }

  async release(slot: number): Promise<void> {
    await this.#pool.recycle(slot);
    this.#free.set(slot, []);
  }

  /** Has a free worker load what these modules, which are still waiting, will import. */
  prepareFor(files: string[]): void {
    const [first] = files;
    const slot = [...this.#free.keys()].find((each) => each < PRELOADING_SLOTS);
    if (first === undefined || slot === undefined || this.#fresh || this.#freshness.placement.mode) return;
    if (this.#free.get(slot)?.includes(first)) return;
    this.#free.set(slot, files);
    const imports = files.flatMap((file) => expectedThroughStale(file, this.#freshness));
    preload(this.workerFor(first, slot), imports, this.#freshness);
  }
}
