// An input is one thing that a result rests on. Its name, `KIND:SUBJECT`, means the same in any checkout, and its value
// is a hash or a word. Names are made and taken apart here alone.
import { PATH_KINDS, type PathKind } from '@plt/racket-bridge';

export type Input =
  /** A path from the workspace root, an absolute one, or `//PLACE/PATH` (see places.ts). A `tree` is all beneath it. */
  | { kind: PathKind | 'tree'; subject: string }
  | { kind: 'variable'; subject: string }
  /** `program` and `library`: the variables that traced code of that kind may read; see variables.ts. */
  | { kind: 'environment'; subject: 'names' | 'program' | 'library' }
  /** Where PATH has a program of this name. */
  | { kind: 'program'; subject: string }
  /** By the key of an import, or as `//PLACE/PATH` in Racket's own folders: its bytecode, with all that it requires. */
  | { kind: 'module'; subject: string }
  /** The same, less the `test` and `main` submodules that it does not require. */
  | { kind: 'import'; subject: string }
  /** Parts of that, for compiling: the interfaces of it and of all that it requires, or its own bytecode alone. */
  | { kind: 'interface' | 'code'; subject: string }
  /** The folders that supply a collection. */
  | { kind: 'collection'; subject: string }
  /** The package that has a module path. */
  | { kind: 'package'; subject: string }
  /** The answer to a question that the step was asked, such as where a manual's link leads. */
  | { kind: 'answer'; subject: string }
  /** Which of some paths are newer than which. The subject is a JSON list of them; see time-order.ts. */
  | { kind: 'order'; subject: string }
  | { kind: 'machine'; subject: 'umask' | 'day' }
  /**
   * `path`: the result holds it. `name`: the run knew it by its name. `characters`: those in its path that a shell or a
   * URL treats specially. `run` holds until the next command sets the workspace up.
   */
  | { kind: 'checkout'; subject: 'path' | 'name' | 'characters' | 'run' };

export const CHECKOUT_PATH: Input = { kind: 'checkout', subject: 'path' };

/** It stands in for what no input can: the clock, and random numbers. */
export const TODAY: Input = { kind: 'machine', subject: 'day' };

/** All that `setup/xref` can tell about the workspace's manuals. */
export const MANUALS: Input = { kind: 'answer', subject: 'manuals' };

/** Values by the inputs' names. */
export type InputTable = Record<string, string>;

export const nameOf = ({ kind, subject }: Input): string => `${kind}:${subject}`;

/** A name of another build's may have a kind that is not ours. It then has no current value. */
export function inputOf(name: string): Input {
  const colon = name.indexOf(':');
  return { kind: name.slice(0, colon), subject: name.slice(colon + 1) } as Input;
}

export const inputsOf = (table: InputTable = {}): Input[] => Object.keys(table).map(inputOf);

export const isModule = ({ kind }: Input): boolean =>
  ['module', 'import', 'interface', 'code'].includes(kind);

/** The keys of the modules among some inputs. */
export const modulesIn = (table: InputTable): string[] =>
  inputsOf(table).flatMap((input) => (isModule(input) ? input.subject : []));

export function isAboutPath(input: Input): input is Extract<Input, { kind: PathKind | 'tree' }> {
  return input.kind === 'tree' || PATH_KINDS.includes(input.kind as PathKind);
}

/** The file or folder that an input is about, if it is named by a path of its own or lies in one of the user's `places`. */
export function pathOf(input: Input, places?: UsersPlaces): string | undefined {
  if (!isAboutPath(input)) return undefined;
  return input.subject.startsWith('//') ? places?.usersPathOf(input.subject) : input.subject;
}

interface UsersPlaces {
  usersPathOf(subject: string): string | undefined;
}

export const pathsOf = (table: InputTable, places: UsersPlaces, kinds?: Input['kind'][]): string[] => [
  ...new Set(
    inputsOf(table).flatMap(
      (input) => ((kinds?.includes(input.kind) ?? true) && pathOf(input, places)) || [],
    ),
  ),
];

/** Whether an input is about where a build runs, and not about the sources. */
export function isCircumstance({ kind }: Input): boolean {
  return ['variable', 'environment', 'program', 'checkout', 'machine', 'order'].includes(kind);
}

/** In a user's words, such as `the environment variable MODE`. */
export function describeInput({ kind, subject }: Input): string {
  const path = describePath(subject);
  const module = path.replace(/^lib:/, '');
  const words: Record<Input['kind'], string> = {
    file: path,
    kind: path,
    size: path,
    tree: path,
    link: `the link ${path}`,
    list: `the folder ${path}`,
    mode: `the mode of ${path}`,
    time: `the time of ${path}`,
    variable: `the environment variable ${subject}`,
    environment: subject === 'names' ? 'the list of environment variables' : 'the environment',
    program: `the place of ${subject} on PATH`,
    module,
    import: module,
    interface: module,
    code: module,
    collection: `the place of the collection ${subject}`,
    package: `the package of ${subject}`,
    answer: subject === MANUALS.subject ? 'what the manuals define' : `what it links to (${subject})`,
    order: `the order of the times of ${kind === 'order' ? someOf(JSON.parse(subject) as string[]) : ''}`,
    machine: `the ${subject}`,
    checkout: 'the checkout',
  };
  return words[kind] ?? subject;
}

function describePath(subject: string): string {
  return subject
    .replace(/^\/\/checkout\//, '')
    .replace(/^\/\/home(?=\/|$)/i, '~')
    .replace(/^\/\/temp-dir(?=\/|$)/, '$$TMPDIR')
    .replace(/^\/\/([A-Z_]+)(?=\/|$)/, '$$$1')
    .replace(/^\/\/[^/]*\//, 'the installed ');
}

function someOf(subjects: string[]): string {
  const shown = subjects.slice(0, subjects.length > 4 ? 3 : -1).map(describePath);
  const rest = subjects.length - shown.length;
  return `${shown.join(', ')} and ${rest > 1 ? `${rest} other files` : describePath(subjects.at(-1) ?? '')}`;
}
