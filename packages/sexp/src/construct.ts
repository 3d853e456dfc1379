import type { Datum, DatumOf } from './datum.ts';
import { equalityKey } from './write.ts';

/** Racket's `list*`: the items in front of `tail`, which is spliced in if it is a list. */
export function prepend(items: Datum[], tail: Datum): Datum {
  if (items.length === 0) return tail;
  if (tail.type !== 'list') return { type: 'list', items, tail };
  return { type: 'list', items: items.concat(tail.items), ...(tail.tail && { tail: tail.tail }) };
}

/** The `car` and `cdr` of a pair; undefined for anything else. */
export function splitPair(datum: Datum): [Datum, Datum] | undefined {
  if (datum.type !== 'list') return undefined;
  const [first, ...rest] = datum.items;
  return first && [first, datum.tail ? prepend(rest, datum.tail) : { type: 'list', items: rest }];
}

/** A hash table, in which the last entry for a key wins. */
export function hashTable(kind: DatumOf<'hash'>['kind'], entries: [Datum, Datum][]): DatumOf<'hash'> {
  const byContent = (key: Datum): boolean =>
    kind === 'hash' || kind === 'hashalw' || !('items' in key && key.items.length > 0);
  const table = new Map(
    entries.map((entry) => [byContent(entry[0]) ? equalityKey(entry[0]) : entry[0], entry]),
  );
  return { type: 'hash', kind, entries: [...table.values()] };
}
