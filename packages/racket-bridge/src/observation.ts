import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';
import { fromNative, join } from '@plt/system';
import { sha1 } from '@plt/workspace-files';

export const PATH_KINDS = ['file', 'list', 'kind', 'size', 'mode', 'time', 'link'] as const;
export type PathKind = (typeof PATH_KINDS)[number];

/**
 * What Racket does not fully observe, and no tracer has covered. `network`: any use of it but a server that the run has
 * started itself. `unwatched`: this Racket does not let variables, places and foreign libraries be seen.
 */
export type Effect = 'subprocess' | 'network' | 'place' | 'foreign' | 'variable-names' | 'unwatched';

/** What differs from one run to the next, whatever the inputs. */
export type Chance = 'clock' | 'random';

/** A path whose status a traced program has asked for. */
export interface Status {
  path: string;
  /** In milliseconds. */
  time: number;
  /** `askers`: each process that asked has opened it too. `others`: some process has. */
  openedBy?: 'askers' | 'others';
}

/** What notes.rkt has of what a piece of work used. Paths are absolute. */
export interface Observation {
  /** What was read, listed or probed, each with the value that it had before the work changed it. */
  paths: { kind: PathKind; path: string; value: string }[];
  /** Whether each folder that was listed had a `compiled`, which the value of a `list` leaves out. */
  compiledFolders: Observation['paths'];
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
  /** The files whose `test` or `main` submodule was asked for. */
  testOrMain: string[];
  /** Of a module that was compiled: the files that only its `test` and `main` submodules import. */
  importedByTestOrMain: string[];
  /** A macro went through a hash table whose order follows from addresses in memory. */
  unordered: boolean;
  effects: Effect[];
  /** The folders that it asked the system for, such as the home folder. */
  anchors: string[];
  /** The folders that a path has left by `..`. */
  exited: string[];
  /** The folders that a traced program has changed to. A shell works out `cd ..` for itself, so no `..` shows. */
  entered: string[];
  /** Racket's tables of packages and links, where it consulted them for its own ends. */
  tables: string[];
  /** It looked at the permissions of something that it had made. */
  sawOwnMode: boolean;
  /** Only tests are watched for these. */
  chance: Chance[];
  /** Why no tracer has covered the effects, such as `the tracer was killed`. */
  untraced?: string;
  /** Set if the tracer has seen code that reads variables without telling. */
  traced?: {
    /** `library`: all of that code was in the foreign libraries that Racket's distribution loads. */
    code: 'library' | 'program';
    /** Words that could name a variable, from programs' arguments and from files that the run wrote and read. */
    words: string[];
    /** Those of `written` that it had opened to read before. */
    readFirst: string[];
    times: Status[];
    programs: string[];
  };
  /** The inputs of stored results that it has used in place of work of its own, with the values that they had. */
  inherited?: Record<string, string>;
  /** How tracing may have changed what the run did. A failure may then not be its own. */
  disturbed?: string;
}

const COMPILED = 'compiled';
const TRACEABLE: string[] = ['subprocess', 'place', 'foreign', 'network'] satisfies Effect[];

/** For a file that has not just been changed, the tracer gives a value of this form in place of the hash. */
export const versionOf = ({ ino, ctimeNs }: { ino: bigint; ctimeNs: bigint }): string => `${ino}@${ctimeNs}`;
/** To a microsecond, which a number still holds exactly. */
export const millisecondsOf = (nanoseconds: bigint): number => Number(nanoseconds / 1000n) / 1000;
export const isVersion = (value: string): boolean => /^\d+@\d+$/.test(value);

/** Reads what `notes->report` gives. */
export function parseObservation(report: Datum | undefined): Observation {
  const seen: Observation = {
    paths: [],
    compiledFolders: [],
    written: [],
    own: [],
    found: [],
    variables: [],
    searchedPath: false,
    modules: [],
    testOrMain: [],
    importedByTestOrMain: [],
    unordered: false,
    effects: [],
    anchors: [],
    exited: [],
    entered: [],
    tables: [],
    sawOwnMode: false,
    chance: [],
  };
  const ofTracer: Record<string, string[]> = {
    covered: [],
    unseen: [],
    disturbed: [],
    word: [],
    'read-first': [],
    looked: [],
    opened: [],
    ran: [],
  };
  const lists: Record<string, string[]> = {
    ...ofTracer,
    'test-or-main': seen.testOrMain,
    'imported-by-test-or-main': seen.importedByTestOrMain,
    effect: seen.effects,
    anchor: seen.anchors,
    up: seen.exited,
    entered: seen.entered,
    table: seen.tables,
    chance: seen.chance,
  };
  const times = new Map<string, number>();
  const hashes = new Map<string, string>();
  for (const note of itemsOf(report) ?? []) {
    const [head, subject, value] = itemsOf(note) ?? [];
    const [kind, name] = [symbolName(head), fromNative(textOf(subject) ?? '')];
    const byName = value?.type === 'boolean' && value.value;
    if (kind === 'write') {
      seen.written.push(name);
      if (symbolName(value) !== 'changed') seen.own.push(name);
    } else if (kind === 'variable' && !byName) seen.searchedPath = true;
    else if (kind === 'variable') seen.variables.push(name);
    else if (kind === 'unordered') seen.unordered = true;
    else if (kind === 'own-mode') seen.sawOwnMode = true;
    else if (kind === 'status') times.set(name, millisecondsOf(BigInt(valueOf(value))));
    else if (kind === 'hash') hashes.set(name, valueOf(value));
    else if (kind !== undefined && kind in lists) lists[kind]?.push(name);
    else if (kind === 'library') seen.modules.push({ kind: 'lib', path: name, byName });
    else if (kind === 'module') seen.modules.push({ kind: 'file', path: name, byName });
    else if (kind?.startsWith('was-'))
      seen.found.push({ kind: kind.slice('was-'.length) as PathKind, path: name, value: valueOf(value) });
    else seen.paths.push({ kind: kind as PathKind, path: name, value: valueOf(value) });
    const names = kind === 'list' ? itemsOf(value)?.map(textOf) : undefined;
    if (names)
      seen.compiledFolders.push({
        kind: 'kind',
        path: join(name, COMPILED),
        value: names.includes(COMPILED) ? 'folder' : '',
      });
  }
  for (const read of [...seen.paths, ...seen.found]) read.value = hashes.get(read.value) ?? read.value;
  return withTracing(seen, ofTracer, times);
}

function withTracing(
  seen: Observation,
  {
    covered = [],
    unseen = [],
    disturbed = [],
    word = [],
    'read-first': readFirst = [],
    looked = [],
    opened = [],
    ran: programs = [],
  }: Record<string, string[]>,
  statuses: Map<string, number>,
): Observation {
  const all: string[] = seen.effects;
  const whole = covered.length > 0 && unseen.length === 0;
  const code = (['program', 'library'] as const).find((each) => covered.includes(each));
  const pathsIn = (notes: string[]): Set<string> => new Set(notes.map((note) => note.replace(/^\d+ /, '')));
  const openings = new Set(opened);
  const [read, onlyAsked] = [pathsIn(opened), pathsIn(looked.filter((note) => !openings.has(note)))];
  const times = [...statuses].map(([path, time]): Status => {
    return { path, time, ...(read.has(path) && { openedBy: onlyAsked.has(path) ? 'others' : 'askers' }) };
  });
  return {
    ...seen,
    effects: seen.effects.filter((name: string) => name !== 'traced' && !(whole && TRACEABLE.includes(name))),
    ...(unseen.length > 0 && { untraced: unseen.sort()[0] }),
    ...(code && all.includes('traced') && { traced: { code, words: word, readFirst, times, programs } }),
    ...(disturbed.length > 0 && { disturbed: disturbed.sort()[0] }),
  };
}

function valueOf(value: Datum | undefined): string {
  return textOf(value) ?? listValue((itemsOf(value) ?? []).map((name) => textOf(name) ?? ''));
}

/** The value of a `list` input. */
export function listValue(names: string[]): string {
  return sha1(JSON.stringify(names.filter((name) => name !== COMPILED).sort()));
}
