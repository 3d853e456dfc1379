import { isIgnoredFolder, sha1 } from '@plt/collection-graph';
import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';

export const PATH_KINDS = ['file', 'list', 'kind', 'size', 'mode', 'time', 'link'] as const;
export type PathKind = (typeof PATH_KINDS)[number];

/**
 * `network`: any use of it but a server that the run has started itself. `unwatched`: this Racket does not let variables,
 * places and foreign libraries be seen.
 */
export type Effect = 'subprocess' | 'network' | 'place' | 'foreign' | 'variable-names' | 'unwatched';

/** What notes.rkt has of what a piece of work used. Paths are absolute. */
export interface Observation {
  /** What was read, listed or probed, each with the value that it had before the work changed it. */
  paths: { kind: PathKind; path: string; value: string }[];
  /** What was written, made or deleted. */
  written: string[];
  /** Those of `written` that were new, or were emptied, so that all that they hold now is the work's. */
  own: string[];
  /** What a write found, where it kept the old content or could have failed on it, as in appending. */
  found: Observation['paths'];
  variables: string[];
  /** PATH was used to look for programs. That alone does not put it among `variables`. */
  searchedPath: boolean;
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
    own: [],
    found: [],
    variables: [],
    searchedPath: false,
    modules: [],
    effects: [],
  };
  for (const note of itemsOf(report) ?? []) {
    const [head, subject, value] = itemsOf(note) ?? [];
    const [kind, name] = [symbolName(head), textOf(subject) ?? ''];
    const byName = value?.type === 'boolean' && value.value;
    if (kind === 'write') {
      seen.written.push(name);
      if (symbolName(value) !== 'changed') seen.own.push(name);
    } else if (kind === 'variable' && !byName) seen.searchedPath = true;
    else if (kind === 'variable') seen.variables.push(name);
    else if (kind === 'effect') seen.effects.push(name as Effect);
    else if (kind === 'library') seen.modules.push({ kind: 'lib', path: name, byName });
    else if (kind === 'module') seen.modules.push({ kind: 'file', path: name, byName });
    else if (kind?.startsWith('was-'))
      seen.found.push({ kind: kind.slice('was-'.length) as PathKind, path: name, value: valueOf(value) });
    else seen.paths.push({ kind: kind as PathKind, path: name, value: valueOf(value) });
  }
  return seen;
}

function valueOf(value: Datum | undefined): string {
  return textOf(value) ?? listValue((itemsOf(value) ?? []).map((name) => textOf(name) ?? ''));
}

/** The value of a `list` input. */
export function listValue(names: string[]): string {
  return sha1(JSON.stringify(names.filter((name) => !isIgnoredFolder(name)).sort()));
}
