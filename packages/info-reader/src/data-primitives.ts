import { boolean, type Datum, equalityKey, hashTable, list, prepend, splitPair, string } from '@plt/sexp';
import { Call, type Primitives } from './call.ts';

export const DATA_PRIMITIVES: Primitives = {
  list: { arity: [0, Infinity], run: (call) => list(call.each((index) => call.datum(index))) },
  'list*': { arity: [1, Infinity], run: (call) => ontoLast(call, (index) => [call.datum(index)]) },
  append: { arity: [0, Infinity], run: (call) => ontoLast(call, (index) => call.list(index)) },
  cons: { arity: [2, 2], run: (call) => prepend([call.datum(0)], call.datum(1)) },
  car: { arity: [1, 1], run: (call) => call.pair(0)[0] },
  cdr: { arity: [1, 1], run: (call) => call.pair(0)[1] },
  reverse: { arity: [1, 1], run: (call) => list(call.list(0).toReversed()) },
  'equal?': {
    arity: [2, 2],
    run: (call) => boolean(equalityKey(call.datum(0)) === equalityKey(call.datum(1))),
  },
  'string-append': {
    arity: [0, Infinity],
    run: (call) => string(call.each((index) => call.of('string', index).value).join('')),
  },
  hash: { arity: [0, Infinity], run: (call) => hashTable('hash', entriesFrom(call, 0)) },
  'make-immutable-hash': { arity: [0, 1], run: makeImmutableHash },
  'hash-set': { arity: [3, 3], run: (call) => extend(call, entriesFrom(call, 1)) },
  'hash-set*': { arity: [1, Infinity], run: (call) => extend(call, entriesFrom(call, 1)) },
  'hash-remove': { arity: [2, 2], run: hashRemove },
  'hash-clear': { arity: [1, 1], run: (call) => hashTable(call.of('hash', 0).kind, []) },
  'hash-update': { arity: [3, 4], run: hashUpdate },
};

function ontoLast(call: Call, items: (index: number) => Datum[]): Datum {
  const last = call.count - 1;
  return last < 0
    ? list([])
    : prepend(call.each((index) => (index < last ? items(index) : [])).flat(), call.datum(last));
}

function entriesFrom(call: Call, first: number): [Datum, Datum][] {
  const entries: [Datum, Datum][] = [];
  for (let index = first; index < call.count; index += 2)
    entries.push([call.datum(index), call.datum(index + 1)]);
  return entries;
}

function makeImmutableHash(call: Call): Datum {
  const pairs = call.count > 0 ? call.list(0) : [];
  return hashTable(
    'hash',
    pairs.map((pair) => splitPair(pair) ?? call.refuse(0, 'a list of pairs')),
  );
}

function extend(call: Call, added: [Datum, Datum][]): Datum {
  const { kind, entries } = call.of('hash', 0);
  return hashTable(kind, entries.concat(added));
}

function entryFor(call: Call): [Datum, Datum] | undefined {
  const wanted = equalityKey(call.datum(1));
  return call.of('hash', 0).entries.find(([key]) => equalityKey(key) === wanted);
}

function hashRemove(call: Call): Datum {
  const { kind, entries } = call.of('hash', 0);
  const removed = entryFor(call);
  return hashTable(
    kind,
    entries.filter((entry) => entry !== removed),
  );
}

function hashUpdate(call: Call): Datum {
  const fallback = (): Datum => {
    const value = call.count > 3 ? call.value(3) : call.refuse(1, 'a key of the table');
    return value.type === 'procedure' ? Call.apply(value, [], call.surroundings) : value;
  };
  const updated = Call.apply(call.value(2), [entryFor(call)?.[1] ?? fallback()], call.surroundings);
  return extend(call, [[call.datum(1), updated]]);
}
