import { posix } from 'node:path';
import { itemsOf, symbolName, write, type Datum } from '@plt/sexp';

/** What a module path names: a file of a collection, a path from the requiring file, or a PLaneT request. */
export interface Target {
  kind: 'lib' | 'file' | 'planet';
  path: string;
}

const COLLECTION_PATH = /^[\w+%-]+(\/[\w+%.-]+)*$/;

/** Undefined where the datum names no other file, as with `'name` and `(submod "." test)`. */
export function targetOf(datum: Datum | undefined): Target | undefined {
  if (datum?.type === 'symbol') return COLLECTION_PATH.test(datum.name) ? library(datum.name) : undefined;
  if (datum?.type === 'string') return /^\.{0,2}$/.test(datum.value) ? undefined : file(datum.value);
  const [head, ...parts] = itemsOf(datum) ?? [];
  const [first, ...rest] = parts.map((part) => (part.type === 'string' ? part.value : undefined));
  switch (symbolName(head)) {
    case 'submod':
      return targetOf(parts[0]);
    case 'file':
      return first ? file(first) : undefined;
    case 'planet':
      return datum && { kind: 'planet', path: write(datum) };
    case 'lib':
      if (!first || rest.includes(undefined)) return undefined;
      if (rest.length > 0) return library([...rest, first].join('/'));
      return library(first.includes('.') && !first.includes('/') ? `mzlib/${first}` : first);
    default:
      return undefined;
  }
}

export function library(name: string): Target {
  const path = !name.includes('/') ? `${name}/main.rkt` : posix.extname(name) ? name : `${name}.rkt`;
  return { kind: 'lib', path };
}

function file(path: string): Target {
  return { kind: 'file', path };
}

/** The files that can stand for a module's path. Racket takes `.ss` and `.rkt` as one name, and prefers `.rkt`. */
export function spellings(path: string): string[] {
  if (path.endsWith('.rkt')) return [path, `${path.slice(0, -4)}.ss`];
  return path.endsWith('.ss') ? [`${path.slice(0, -3)}.rkt`, path] : [path];
}
