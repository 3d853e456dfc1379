// An input is one thing that a result rests on. Its name, `KIND:SUBJECT`, means the same in any checkout, and its value
// is a hash or a word. Names are made and taken apart here alone.
import { PATH_KINDS, type PathKind } from '@plt/racket-bridge';

export type Input =
  /** A path from the workspace root, an absolute one, or `//PLACE/PATH` (see places.ts). A `tree` is all beneath it. */
  | { kind: PathKind | 'tree'; subject: string }
  | { kind: 'variable'; subject: string }
  /** `program` and `library`: the variables that traced code of that kind may read; see variables.ts. */
  | { kind: 'environment'; subject: 'names' | 'values' | 'program' | 'library' }
  /** Where PATH has a program of this name. */
  | { kind: 'program'; subject: string }
  /** By the key of an import, or as `//PLACE/PATH` in Racket's own folders: its bytecode, with all that it requires. */
  | { kind: 'module'; subject: string }
  /** The folders that supply a collection. */
  | { kind: 'collection'; subject: string }
  /** The package that has a module path. */
  | { kind: 'package'; subject: string }
  /** The answer to a question that the step was asked, such as where a manual's link leads. */
  | { kind: 'answer'; subject: string }
  /** `run` holds until the next command sets the workspace up. */
  | { kind: 'checkout'; subject: 'path' | 'run' };

export const CHECKOUT_PATH: Input = { kind: 'checkout', subject: 'path' };

/** All that `setup/xref` can tell about the workspace's manuals. */
export const MANUALS: Input = { kind: 'answer', subject: 'manuals' };

/** Values by the inputs' names. */
export type InputTable = Record<string, string>;

export const nameOf = ({ kind, subject }: Input): string => `${kind}:${subject}`;

/** A name of another build's may have a kind that is not ours. It then has no present value. */
export function inputOf(name: string): Input {
  const colon = name.indexOf(':');
  return { kind: name.slice(0, colon), subject: name.slice(colon + 1) } as Input;
}

export const inputsOf = (table: InputTable = {}): Input[] => Object.keys(table).map(inputOf);

export function isAboutPath(input: Input): input is Extract<Input, { kind: PathKind | 'tree' }> {
  return input.kind === 'tree' || PATH_KINDS.includes(input.kind as PathKind);
}

/** The file or folder that an input is about, if it is named by a path of its own. */
export function pathOf(input: Input): string | undefined {
  return isAboutPath(input) && !input.subject.startsWith('//') ? input.subject : undefined;
}

export const pathsOf = (table?: InputTable, kinds?: Input['kind'][]): string[] => [
  ...new Set(
    inputsOf(table).flatMap((input) => ((kinds?.includes(input.kind) ?? true) && pathOf(input)) || []),
  ),
];

/** Whether an input is about where a build runs, and not about the sources. */
export function isCircumstance({ kind }: Input): boolean {
  return kind === 'variable' || kind === 'environment' || kind === 'program' || kind === 'checkout';
}

/** In a user's words, such as `the environment variable MODE`. */
export function describeInput({ kind, subject }: Input): string {
  const path = subject
    .replace(/^\/\/checkout\//, '')
    .replace(/^\/\/home\//, '~/')
    .replace(/^\/\/([A-Z_]+)\//, '$$$1/')
    .replace(/^\/\/[^/]*\//, 'the installed ');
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
    module: path.replace(/^lib:/, ''),
    collection: `the place of the collection ${subject}`,
    package: `the package of ${subject}`,
    answer: subject === MANUALS.subject ? 'what the manuals define' : `what it links to (${subject})`,
    checkout: 'the checkout',
  };
  return words[kind] ?? subject;
}
