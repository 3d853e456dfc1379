import { type Datum, symbolName, textOf } from './datum.ts';
import { write } from './write.ts';

export type Json = string | number | boolean | Json[] | { [key: string]: Json };

/** A datum as JSON, for people and scripts. Symbols become strings; what JSON lacks is given as Racket writes it. */
export function toJson(datum: Datum): Json {
  switch (datum.type) {
    case 'boolean':
    case 'char':
      return datum.value;
    case 'number':
      return fitsJson(datum.value, datum.text) ? datum.value : datum.text;
    case 'list':
      return datum.tail ? [...datum.items.map(toJson), '.', toJson(datum.tail)] : datum.items.map(toJson);
    case 'vector':
      return datum.items.map(toJson);
    case 'hash':
      return Object.fromEntries(datum.entries.map(([key, value]) => [asText(key), toJson(value)]));
    default:
      return asText(datum);
  }
}

function fitsJson(value: number, text: string): boolean {
  return /[.e]/.test(text) ? Number.isFinite(value) : !text.includes('/') && Number.isSafeInteger(value);
}

function asText(datum: Datum): string {
  return symbolName(datum) ?? textOf(datum) ?? write(datum);
}
