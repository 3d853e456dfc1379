/** A Racket value. `at` is its offset, in UTF-16 units, in the text it was read from. */
export type Datum = (
  | { type: 'symbol'; name: string }
  | { type: 'keyword'; name: string }
  | { type: 'string'; value: string }
  | { type: 'bytes'; value: Uint8Array }
  | { type: 'char'; value: string }
  | { type: 'boolean'; value: boolean }
  // `text` is how Racket reads the number back; `value` is the nearest double, or NaN for a complex number.
  | { type: 'number'; value: number; text: string }
  // `tail` is set only for an improper list, and is never itself a list.
  | { type: 'list'; items: Datum[]; tail?: Datum }
  | { type: 'vector'; items: Datum[] }
  | { type: 'box'; content: Datum }
  | { type: 'hash'; kind: 'hash' | 'hasheq' | 'hasheqv' | 'hashalw'; entries: [Datum, Datum][] }
  | { type: 'prefab'; key: Datum; fields: Datum[] }
  | { type: 'regexp'; syntax: 'rx' | 'px'; bytes: boolean; source: string }
  // Paths have no written form; evaluating an info file can make one.
  | { type: 'path'; value: string }
) & { at?: number };

export type DatumOf<Type extends Datum['type']> = Extract<Datum, { type: Type }>;

export const symbol = (name: string): Datum => ({ type: 'symbol', name });
export const string = (value: string): Datum => ({ type: 'string', value });
export const boolean = (value: boolean): Datum => ({ type: 'boolean', value });
export const integer = (value: number): Datum => ({ type: 'number', value, text: String(value) });
export const list = (items: Datum[]): Datum => ({ type: 'list', items });
export const bytes = (value: string | Uint8Array): Datum => ({
  type: 'bytes',
  value: typeof value === 'string' ? Buffer.from(value) : value,
});

/** The name of a symbol; undefined for anything else. */
export function symbolName(datum: Datum | undefined): string | undefined {
  return datum?.type === 'symbol' ? datum.name : undefined;
}

/** The text of a string, a path or a UTF-8 byte string; undefined for anything else. */
export function textOf(datum: Datum | undefined): string | undefined {
  if (datum?.type === 'string' || datum?.type === 'path') return datum.value;
  return datum?.type === 'bytes' ? Buffer.from(datum.value).toString() : undefined;
}

/** The elements of a proper list; undefined for anything else. */
export function itemsOf(datum: Datum | undefined): Datum[] | undefined {
  return datum?.type === 'list' && !datum.tail ? datum.items : undefined;
}
