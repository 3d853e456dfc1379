import type { Message as Reply } from '@plt/racket-bridge';
import { symbolName, toJson, type Datum } from '@plt/sexp';
import type { ExamplesReport } from './examples.ts';
import type { Pages, Targets } from './renderer.ts';

/** A reply from render-docs.rkt. */
export interface Message {
  targets?: Targets;
  others?: Targets;
  ask?: string;
  /** The history of an evaluator, for which it wants the stored answers. */
  example?: string;
  /** The history of an evaluator that a worker would like to run. */
  claim?: string;
  /** The manual is about to change something outside its process. */
  effect?: true;
  examples?: ExamplesReport | false;
  /** The observation as it was when the manual had been loaded. */
  loading?: Datum;
  /** An example has given another answer than the stored one, and the renderer has ended. */
  distrust?: true;
  pages?: Pages;
  observation?: Datum;
  error?: string;
}

export function messageOf({ kind, fields }: Reply): Message {
  const message: Record<string, unknown> = {};
  for (let at = 0; at < fields.length; at += 2) {
    const [name, value] = [symbolName(fields[at - 1]) ?? kind, fields[at]];
    message[name] = name === 'observation' || name === 'loading' || !value ? value : toJson(value);
  }
  return message;
}
