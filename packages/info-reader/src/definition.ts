import type { Datum } from '@plt/sexp';

export interface Definition {
  name: string;
  expression: Datum;
  at: number | undefined;
  /** A field is visible to `get`, a variable to later expressions. A module's definitions are both. */
  role: 'field' | 'variable' | 'both';
}
