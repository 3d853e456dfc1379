import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';

export const PATH_KINDS = ['file', 'list', 'kind', 'size', 'mode', 'link'] as const;
export type PathKind = (typeof PATH_KINDS)[number];

/** `unwatched`: this Racket does not let variables, places and foreign libraries be seen. */
export type Effect =
  'subprocess' | 'network' | 'listen' | 'place' | 'foreign' | 'variable-names' | 'unwatched';

/** What observe.rkt saw a piece of work use. Paths are absolute. */
export interface Observation {
  /** What was read, listed or probed, each with the value that it had then. */
  paths: { kind: PathKind; path: string; value: string }[];
  /** What was written, made or deleted. */
  written: string[];
  variables: string[];
  /**
   * Collection paths and files that were to be loaded, whether or not they exist. What those import is not all here.
   * One that is not `byName` was asked for by a module, as an import or relative to itself.
   */
  modules: { kind: 'lib' | 'file'; path: string; byName: boolean }[];
  effects: Effect[];
}

/** Reads what `notes->report` gives. */
export function parseObservation(report: Datum | undefined): Observation {
  const seen: Observation = {
    paths: [],
    written: [],
    variables: [],
    modules: [],
    effects: [],
  };
  for (const note of itemsOf(report) ?? []) {
    const [head, subject, value] = itemsOf(note) ?? [];
    const [kind, name] = [symbolName(head), textOf(subject) ?? ''];
    const byName = value?.type === 'boolean' && value.value;
    if (kind === 'write') seen.written.push(name);
    else if (kind === 'variable') seen.variables.push(name);
    else if (kind === 'effect') seen.effects.push(name as Effect);
    else if (kind === 'library') seen.modules.push({ kind: 'lib', path: name, byName });
    else if (kind === 'module') seen.modules.push({ kind: 'file', path: name, byName });
    else seen.paths.push({ kind: kind as PathKind, path: name, value: textOf(value) ?? '' });
  }
  return seen;
}
