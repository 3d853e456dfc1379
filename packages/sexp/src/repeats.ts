import type { Cursor } from './cursor.ts';
import type { Datum } from './datum.ts';
import { type Extent, MAX_DEPTH, measure } from './measure.ts';

const MAX_REPEATED = 2_000_000;

/** The syntax that repeats a datum, `#0#` and `#9(x)`, with a bound on how far a short text can grow. */
export class Repeats {
  readonly #cursor: Cursor;
  readonly #labels = new Map<number, Datum | 'unfinished'>();
  readonly #extents = new WeakMap<Datum, Extent>();
  #repeated = 0;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
  }

  /** Labels last for one top-level datum. */
  forgetLabels(): void {
    if (this.#labels.size > 0) this.#labels.clear();
  }

  define(label: number, at: number, read: () => Datum): Datum {
    if (this.#labels.has(label)) throw this.#cursor.error(`\`#${label}=\` appears twice`, at);
    this.#labels.set(label, 'unfinished');
    const datum = read();
    this.#labels.set(label, datum);
    return datum;
  }

  lookUp(label: number, at: number, depth: number): Datum {
    const datum = this.#labels.get(label);
    if (!datum) throw this.#cursor.error(`\`#${label}#\` has no \`#${label}=\` before it`, at);
    if (datum === 'unfinished') throw this.#cursor.error('a value that contains itself is not supported', at);
    if (depth + measure(datum, this.#extents).depth > MAX_DEPTH) {
      throw this.#cursor.error(`values are nested more than ${MAX_DEPTH} deep`, at);
    }
    this.#spend(datum, 1, at);
    return datum;
  }

  /** Fills a vector up to its stated length with its last item. */
  fill(items: Datum[], length: number, zero: Datum, at: number): Datum[] {
    const missing = length - items.length;
    if (missing < 0) throw this.#cursor.error(`a vector of length ${length} has ${items.length} items`, at);
    const last = items.at(-1) ?? zero;
    this.#spend(last, missing, at);
    return items.concat(new Array<Datum>(missing).fill(last));
  }

  #spend(datum: Datum, copies: number, at: number): void {
    this.#repeated += copies * measure(datum, this.#extents).size;
    if (this.#repeated > MAX_REPEATED) throw this.#cursor.error('repeated values grow too large to read', at);
  }
}
