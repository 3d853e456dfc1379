// The last run of a piece of work, kept to say what has changed since. It vouches for nothing.
import type { Store } from '@plt/result-store';
import { sha1 } from '@plt/workspace-files';
import { inputsOf, isModule, nameOf, type Input, type InputTable } from './input.ts';
import type { CurrentInputs } from './current-inputs.ts';
import type { Miss, Uncacheable } from './reasons.ts';
import type { Trace } from './trace.ts';
import { changedVariable, eachVariable } from './variables.ts';

interface Memo {
  key: Record<string, string>;
  inputs: InputTable;
  /** Of the workspace's modules that it depended on. */
  sources: InputTable;
  /** If it depended on the whole environment. Only here is each kept apart, since a short secret's hash gives it away. */
  variables?: InputTable;
  uncacheable?: Uncacheable;
}

interface Subject {
  name: unknown;
  /** The parts of the key, by words that fit "… has changed". */
  key: Record<string, unknown>;
  module?: string;
  current: CurrentInputs;
  valueOf(input: Input): string | Promise<string>;
}

export class LastRun {
  readonly #store: Pick<Store, 'memo' | 'replaceMemo'>;
  readonly #work: Subject;

  constructor(store: Pick<Store, 'memo' | 'replaceMemo'>, work: Subject) {
    this.#store = store;
    this.#work = work;
  }

  /** `sources` are the workspace's modules that it depended on. */
  replace({ inputs, found, uncacheable }: Trace, sources: string[]): void {
    const { current } = this.#work;
    const last: Memo = {
      key: this.#hashedKey(),
      inputs: { ...inputs, ...found },
      sources: current.tableOf(sources.map((subject) => ({ kind: 'file', subject }))),
      variables: eachVariable(current, inputs),
      uncacheable,
    };
    const memo = Buffer.from(JSON.stringify(last));
    for (const key of this.#memoKeys()) this.#store.replaceMemo(key, memo);
  }

  /** `nearest` is an input that differs in the nearest stored result. */
  async explain(nearest: Input | undefined): Promise<Miss> {
    const { current, module, valueOf } = this.#work;
    const [here, anywhere] = this.#memoKeys();
    const memo = (await this.#store.memo(here)) ?? (await this.#store.memo(anywhere));
    const last = memo && (JSON.parse(memo.toString()) as Memo);
    const otherwise: Miss = nearest ? { kind: 'input', input: nearest } : { kind: last ? 'dropped' : 'new' };
    if (!last) return otherwise;
    if (last.uncacheable?.kind === 'unseen') return { kind: 'unstored', uncacheable: last.uncacheable };
    const key = this.#hashedKey();
    const part = Object.keys({ ...key, ...last.key }).find((each) => key[each] !== last.key[each]);
    let input: Input | undefined;
    for (const each of part === undefined ? inputsOf(last.inputs) : [])
      if (!input && (await valueOf(each)) !== last.inputs[nameOf(each)]) input = each;
    // A stamp changes with any module that it covers, and the one that was edited is the better answer.
    if ((part !== undefined && part === module) || (input && isModule(input)))
      input = current.changedIn(last.sources)[0] ?? input;
    if (input?.kind === 'environment') input = changedVariable(current, last.variables) ?? input;
    if (input) return { kind: 'input', input };
    if (part !== undefined) return { kind: 'key', part: part === module ? `the bytecode of ${part}` : part };
    return last.uncacheable ? { kind: 'unstored', uncacheable: last.uncacheable } : otherwise;
  }

  /** Another checkout may have other files and variables, so its last run says less than this one's. */
  #memoKeys(): [here: unknown, anywhere: unknown] {
    const key = ['last run', this.#work.name];
    return [[...key, this.#work.current.checkout.root], key];
  }

  #hashedKey(): Record<string, string> {
    return Object.fromEntries(
      Object.entries(this.#work.key).map(([part, value]) => [part, sha1(JSON.stringify([value]))]),
    );
  }
}
