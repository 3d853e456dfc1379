import type { Datum } from './datum.ts';

/** How deep a datum may nest, so that any code can walk one by recursion. */
export const MAX_DEPTH = 1000;

export interface Extent {
  /** Its values and characters, with a shared part counted each time that it appears. */
  size: number;
  depth: number;
}

/** How much work it takes to walk a datum. `known` saves measuring a shared part twice. */
export function measure(datum: Datum, known: WeakMap<Datum, Extent>): Extent {
  let extent = known.get(datum);
  if (extent) return extent;
  extent = { size: 1 + textLength(datum), depth: 1 };
  for (const part of partsOf(datum)) {
    const { size, depth } = measure(part, known);
    extent.size += size;
    extent.depth = Math.max(extent.depth, depth + 1);
  }
  known.set(datum, extent);
  return extent;
}

function textLength(datum: Datum): number {
  if (datum.type === 'number') return datum.text.length;
  if (datum.type === 'regexp') return datum.source.length;
  if ('name' in datum) return datum.name.length;
  return 'value' in datum && datum.type !== 'boolean' ? datum.value.length : 0;
}

function partsOf(datum: Datum): Datum[] {
  switch (datum.type) {
    case 'list':
      return datum.tail ? [...datum.items, datum.tail] : datum.items;
    case 'vector':
      return datum.items;
    case 'box':
      return [datum.content];
    case 'hash':
      return datum.entries.flat();
    case 'prefab':
      return [datum.key, ...datum.fields];
    default:
      return [];
  }
}
