import { inputsOf, pathOf, type Action, type InputTable, type Trace } from '../../action/index.ts';
import type { Attempt } from './attempt.ts';
import type { Pass } from './passes.ts';

interface Kept {
  key: string;
  verdict: Attempt['verdict'];
  trace: Trace;
}

/** A watch keeps every result, failures too, so that a save runs only the files that it reaches. */
export class Memory {
  /** The last round has been reported, and all was set up in it. */
  isSettled = false;
  /** Only the tests themselves can have changed any file, so even what was not seen whole stands. */
  isQuiet = false;
  readonly #kept = new Map<string, Kept & { settled: InputTable }>();

  get hasResults(): boolean {
    return this.#kept.size > 0;
  }

  recall(file: string, { key, present }: Action<Pass>): Kept | undefined {
    const kept = this.#kept.get(file);
    if (kept?.key !== key) return undefined;
    const { inputs, unseen, declared, obstacle } = kept.trace;
    const isKnown = (!unseen || declared) && obstacle?.kind !== 'bytecode';
    return (isKnown || this.isQuiet) && present.changedIn({ ...inputs, ...kept.settled }).length === 0
      ? kept
      : undefined;
  }

  /** What the tests have `written` themselves is no reason for another round. */
  keep(
    file: string,
    { key, present }: Action<Pass>,
    kept: Omit<Kept, 'key'>,
    written: ReadonlySet<string>,
  ): void {
    const { inputs, left = {} } = kept.trace;
    const before = this.#kept.get(file);
    const own = inputsOf(inputs).filter((input) => written.has(pathOf(input) ?? ''));
    const earlier = before?.trace === kept.trace ? before.settled : left;
    const settled = { ...earlier, ...present.tableOf(own) };
    this.#kept.set(file, { ...kept, key, settled });
  }
}
