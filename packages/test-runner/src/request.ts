import { writeFileSync } from 'node:fs';
import { requestLine } from '@plt/racket-bridge';
import { hashTable, symbol, type Datum } from '@plt/sexp';

/** Leaves what our Racket programs read with `read-request`. */
export function writeRequest(base: string, fields: Record<string, Datum>): void {
  const entries = Object.entries(fields).map(([name, value]): [Datum, Datum] => [symbol(name), value]);
  writeFileSync(`${base}.request`, requestLine('run', hashTable('hasheq', entries)));
}
