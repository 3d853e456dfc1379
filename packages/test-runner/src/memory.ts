import { type Action, type Input, inputsOf, type InputTable, pathOf, type Trace } from '@plt/action-cache';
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
  /** Only the tests themselves can have changed any file, so even what was not fully observed stands. */
  isQuiet = false;
  /** A hash of the coverage that was last reported. */
  coverage: string | undefined;
  readonly #kept = new Map<string, Kept & { settled: InputTable }>();

  get hasResults(): boolean {
    return this.#kept.size > 0;
  }

  /** The next round is reported, and runs each file that has no stored pass. */
  forget(): void {
    this.#kept.clear();
    this.isSettled = false;
  }

  recall(file: string, { key, current }: Action<Pass>): Kept | undefined {
    const kept = this.#kept.get(file);
    if (kept?.key !== key) return undefined;
    const { inputs, unseen, declared, uncacheable } = kept.trace;
    const isKnown = (!unseen || declared) && uncacheable?.kind !== 'bytecode';
    return (isKnown || this.isQuiet) && current.changedIn({ ...inputs, ...kept.settled }).length === 0
      ? kept
      : undefined;
  }

  /** What the tests have `written` themselves is no reason for another round. A later change to an output is one. */
  keep(
    file: string,
    { key, current }: Action<Pass>,
    { verdict, trace }: Omit<Kept, 'key'>,
    written: ReadonlySet<string>,
  ): void {
    const before = this.#kept.get(file);
    const isNew = before?.trace !== trace;
    const isWritten = (input: Input): boolean => written.has(pathOf(input, current.places) ?? '');
    const outputs = Object.keys(trace.outputs ?? {}).map((subject): Input => ({ kind: 'file', subject }));
    const own = [
      ...inputsOf(trace.inputs).filter(isWritten),
      ...outputs.filter((each) => isNew || isWritten(each)),
    ];
    const settled = { ...(isNew ? trace.left : before.settled), ...current.tableOf(own) };
    this.#kept.set(file, { key, verdict, trace, settled });
  }
}
