import { type Datum, decodeText, itemsOf } from '@plt/sexp';
import type { Location, UserError } from '@plt/user-error';
import { Evaluator } from './evaluator.ts';
import { readDefinitions } from './module-form.ts';
import { excerpt, Fault, Source } from './source.ts';
import { type InfoOptions, surroundingsOf } from './surroundings.ts';

/** An evaluated info file. A field that is absent gives undefined; one that is faulty throws a `UserError`. */
export interface Info {
  file: string;
  /** The names of the fields, in the file's order. */
  fields: string[];
  /** The environment variables that the fields depend on, sorted. */
  envReads: string[];
  get(field: string): Datum | undefined;
  /** A field that must be a string or a path. */
  string(field: string): string | undefined;
  /** A field that must be a list of strings or paths. */
  strings(field: string): string[] | undefined;
  /** Where a field is defined; just the file if it is absent. */
  location(field: string): Location;
  /** An error placed at a field's definition. */
  error(field: string, reason: string, hint?: string): UserError;
}

/** Evaluates an info file's bytes. Throws a `UserError` if the file as a whole is malformed. */
export function parseInfo(bytes: Uint8Array, file: string, options: InfoOptions = {}): Info {
  const source = new Source(decodeText(bytes, file), file);
  const definitions = readDefinitions(source);
  const envReads = new Set<string>();
  const evaluator = new Evaluator(definitions, surroundingsOf(file, options, envReads));
  const fields = new Map<string, { at: number | undefined; result: Datum | Fault }>();
  for (const definition of definitions) {
    const { name, at, role } = definition;
    const result = evaluator.define(definition);
    if (role !== 'variable' && !fields.has(name)) fields.set(name, { at, result });
  }

  const error: Info['error'] = (field, reason, hint) => source.error(fields.get(field)?.at, reason, hint);
  const get: Info['get'] = (field) => {
    const result = fields.get(field)?.result;
    if (result instanceof Fault) throw source.error(result.at, result.reason, result.hint);
    return result;
  };
  return {
    file,
    fields: [...fields.keys()],
    envReads: [...envReads].sort(),
    get,
    string: (field) => asString(field, get(field), error),
    strings: (field) => asStrings(field, get(field), error),
    location: (field) => source.locate(fields.get(field)?.at),
    error,
  };
}

function isText(datum: Datum): datum is Datum & { value: string } {
  return datum.type === 'string' || datum.type === 'path';
}

function asString(field: string, value: Datum | undefined, error: Info['error']): string | undefined {
  if (!value || isText(value)) return value?.value;
  throw error(field, `\`${field}\` must be a string, but is ${excerpt(value)}`);
}

function asStrings(field: string, value: Datum | undefined, error: Info['error']): string[] | undefined {
  if (!value) return undefined;
  const items = itemsOf(value);
  if (items?.every(isText)) return items.map((item) => item.value);
  const hint = isText(value) ? `write (define ${field} '(${excerpt(value)}))` : undefined;
  throw error(field, `\`${field}\` must be a list of strings, but is ${excerpt(value)}`, hint);
}
