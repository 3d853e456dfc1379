// Work that has both failed and passed on the same inputs is flaky, and no pass of it is reused until they change. So
// each verdict leaves a mark in the store: an entry that has the run's inputs, and no result.
import type { Question, Store } from '@plt/result-store';
import { nameOf, TODAY } from './input.ts';
import type { Trace } from './trace.ts';

export type Verdict = 'passed' | 'failed';

export class Verdicts {
  readonly #store: Pick<Store, 'find'>;
  readonly #key: string;
  readonly #current: Question['current'];

  constructor(store: Pick<Store, 'find'>, key: string, current: Question['current']) {
    this.#store = store;
    this.#key = key;
    this.#current = current;
  }

  /** Whether a run has failed on the inputs as they are now. Only where chance has a part is the remote asked. */
  async hasFailed({ chance }: Pick<Trace, 'chance'>): Promise<boolean> {
    const question = { key: ['failed', this.#key], current: this.#current, novel: !chance };
    return (await this.#store.find(question)).found !== undefined;
  }

  /** Leaves the marks of a run. Says whether the store then has both for its inputs. */
  async add({ inputs: read, found, chance }: Trace, verdicts: Verdict[]): Promise<boolean> {
    const inputs = { ...found, ...read };
    Reflect.deleteProperty(inputs, nameOf(TODAY));
    const current: Question['current'] = (name) => inputs[name] ?? this.#current(name);
    const has = async (verdict: Verdict): Promise<boolean> => {
      const isOwn = verdicts.includes(verdict);
      const lookup = await this.#store.find({
        key: [verdict, this.#key],
        current,
        novel: isOwn || !chance,
      });
      // A pass that owes nothing to chance is its own mark.
      if (isOwn && (chance || verdict === 'failed')) await lookup.save({ inputs, result: null });
      return isOwn || lookup.found !== undefined;
    };
    return (await Promise.all([has('passed'), has('failed')])).every(Boolean);
  }
}
