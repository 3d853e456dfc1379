import { components } from '@plt/collection-graph';

interface Item {
  file: string;
  waitingFor: number;
  dependents: Item[];
  /** The estimated time from its start to the end of the longest chain that follows it. */
  rank: number;
}

export interface Expectations {
  /** The modules that are not current, and that this one is likely to need. */
  needsOf(file: string): string[];
  millisecondsOf(file: string): number;
  /** Of the other work that waits for it, such as running it as a test. */
  millisecondsAfter?(file: string): number;
}

/**
 * The order in which to take up stale modules: each after those that it is expected to need, longest chain first.
 * It is only a guess. What a module really needs is found out, and seen to, while it compiles.
 */
export class Schedule {
  readonly #items = new Map<string, Item>();
  readonly #unblocked: Item[] = [];

  constructor(stale: Iterable<string>, { needsOf, millisecondsOf, millisecondsAfter }: Expectations) {
    const expected = new Map<string, string[]>();
    const expect = (file: string): string[] => {
      const known = expected.get(file) ?? needsOf(file);
      expected.set(file, known);
      return known;
    };
    for (const file of components(stale, expect).flat()) {
      // Within a cycle, a module waits only for those that come before it.
      const needs = [...new Set(expect(file))].flatMap((need) => this.#items.get(need) ?? []);
      const item: Item = { file, waitingFor: needs.length, dependents: [], rank: 0 };
      for (const need of needs) need.dependents.push(item);
      this.#items.set(file, item);
    }
    for (const item of [...this.#items.values()].reverse()) {
      item.rank =
        millisecondsOf(item.file) +
        item.dependents.reduce((most, { rank }) => Math.max(most, rank), millisecondsAfter?.(item.file) ?? 0);
      if (item.waitingFor === 0) this.#unblocked.push(item);
    }
  }

  /** How many modules have yet to finish. */
  get remaining(): number {
    return this.#items.size;
  }

  /** The modules that have stopped waiting for others since the last call. */
  takeUnblocked(): string[] {
    return this.#unblocked.splice(0).map(({ file }) => file);
  }

  /** The start of the longest chain of modules that wait for this one. */
  following(file: string, count: number): string[] {
    const chain: string[] = [];
    for (let item = this.#items.get(file); item && chain.length < count;) {
      item = item.dependents.reduce<Item | undefined>((a, b) => (a && a.rank >= b.rank ? a : b), undefined);
      if (item) chain.push(item.file);
    }
    return chain;
  }

  /** Says whether the module was on the schedule. */
  finish(file: string): boolean {
    const item = this.#items.get(file);
    for (const dependent of item?.dependents ?? [])
      if (--dependent.waitingFor === 0) this.#unblocked.push(dependent);
    return this.#items.delete(file);
  }

  /** The module's rank, and how many others wait for it. */
  placeOf(file: string): { rank: number; dependents: number } {
    const item = this.#items.get(file);
    return { rank: item?.rank ?? 0, dependents: item?.dependents.length ?? 0 };
  }
}
