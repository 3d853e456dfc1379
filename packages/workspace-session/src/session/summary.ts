// What a job has done and found. Each step adds to it, whichever front has asked for the step.
import { count } from './report.ts';

export type Kind = 'module' | 'installer' | 'package' | 'test file' | 'manual' | 'task';

export interface Item {
  kind: Kind;
  name: string;
  /** Work is skipped for a failure of other work. */
  outcome: 'done' | 'reused' | 'failed' | 'skipped';
  milliseconds?: number;
  /** For a test file: its checks, counted as `raco test` counts them. */
  tests?: { collection: string; failed: number; total: number };
  /** A pass that rests on the clock or on random numbers. */
  dated?: boolean;
}

/** It is JSON, since Nx's tasks may each run in a process of their own. */
export interface Findings {
  items: Item[];
  /** Each of these begins with its place, if it has one. */
  failures: string[];
  warnings: string[];
  /** The job was to run tests. */
  expectsTests?: boolean;
}

export const NO_TEST = 'no test was run';

export const describeDated = (files: number): string =>
  `${count(files, 'file')} used the clock or random numbers, and will be reused only today`;

export const outcomeFrom = (failed: boolean, reused: boolean = false): Item['outcome'] =>
  failed ? 'failed' : reused ? 'reused' : 'done';

export class Summary {
  readonly #items = new Map<string, Item>();
  readonly #failures = new Set<string>();
  readonly #warnings = new Set<string>();
  #expectsTests = false;

  get findings(): Findings {
    return {
      items: [...this.#items.values()],
      failures: [...this.#failures],
      warnings: [...this.#warnings],
      expectsTests: this.#expectsTests,
    };
  }

  expectTests(): void {
    this.#expectsTests = true;
  }

  /** Work that one step of the job has done stays done, though a later step finds its result. */
  note(item: Item): void {
    const key = `${item.kind} ${item.name}`;
    if (item.outcome !== 'reused' || !this.#items.has(key)) this.#items.set(key, item);
  }

  fail(text: string): void {
    this.#failures.add(text);
  }

  /** The text is without the word "warning". */
  warn(text: string): void {
    this.#warnings.add(text);
  }

  add({ items, failures, warnings, expectsTests }: Findings): void {
    if (expectsTests) this.expectTests();
    for (const item of items) this.note(item);
    for (const text of failures) this.#failures.add(text);
    for (const text of warnings) this.#warnings.add(text);
  }
}
