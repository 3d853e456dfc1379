// Which of the pool's workers gets a module, and what one does while it has none. A seat is one of the pool's lanes.
import type { Worker, WorkerPool } from '@plt/racket-bridge';
import type { Freshness } from './freshness.ts';
import { namespaceOf } from './namespace.ts';
import { expectedImports, expectedThroughStale, preload } from './preload.ts';

/** A chain keeps two workers busy in turn. More would only take memory. */
const PRELOADING_SEATS = 2;

export class Seats {
  readonly #freshness: Freshness;
  readonly #pool: WorkerPool;
  /** Each with the modules that it has preloaded for. */
  readonly #free = new Map<number, string[]>();

  constructor(freshness: Freshness, pool: WorkerPool) {
    this.#freshness = freshness;
    this.#pool = pool;
    for (let seat = 0; seat < pool.size; seat++) this.#free.set(seat, []);
  }

  workerFor(file: string, seat: number): Worker {
    const { inputs, placement } = this.#freshness;
    return this.#pool.take(seat, { variables: inputs.variablesFor(file), mode: placement.mode });
  }

  /** The free seat whose worker has loaded most of what the module imports. */
  take(file: string): number {
    const keys = this.#free.size > 1 ? expectedImports(file, this.#freshness) : [];
    const fitness = (seat: number): number => {
      const worker = this.#pool.lastOf(seat);
      if (this.#free.get(seat)?.includes(file)) return keys.length + 1;
      return worker ? keys.filter((key) => namespaceOf(worker).has(key)).length : -1;
    };
    const seats = [...this.#free.keys()].map((seat) => ({ seat, fit: fitness(seat) }));
    const seat = seats.sort((a, b) => b.fit - a.fit || a.seat - b.seat)[0]?.seat ?? 0;
    this.#free.delete(seat);
    return seat;
  }

  async release(seat: number): Promise<void> {
    await this.#pool.recycle(seat);
    this.#free.set(seat, []);
  }

  /** Has a free worker load what these modules, which are still waiting, will import. */
  prepareFor(files: string[]): void {
    const [first] = files;
    const seat = [...this.#free.keys()].find((each) => each < PRELOADING_SEATS);
    if (first === undefined || seat === undefined || this.#freshness.placement.mode) return;
    if (this.#free.get(seat)?.includes(first)) return;
    this.#free.set(seat, files);
    const imports = files.flatMap((file) => expectedThroughStale(file, this.#freshness));
    preload(this.workerFor(first, seat), imports, this.#freshness);
  }
}
