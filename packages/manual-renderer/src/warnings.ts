// A manual's warnings, each at its place. The places are looked up anew each time, since a comment can move them.
import { closure } from '@plt/collection-graph';
import { locate } from '@plt/sexp';
import { type Location } from '@plt/user-error';
import { compareText } from '@plt/workspace-files';
import { count, type Inputs, LIBRARY } from '@plt/workspace-session';
import { describeRepeated, describeUndocumented, describeUnresolved, subjectOf } from './keys.ts';
import { findMentions, formsIn, isTag, type Form, type Role, type Subject } from './mentions.ts';
import { UNDOCUMENTED, type Manual } from './plan.ts';
import type { Pages } from './renderer.ts';
import { readForms } from './scribble-forms.ts';

/** In the order of their places. */
export interface Warnings {
  /** Broken references, and what is defined twice. */
  references: Warning[];
  exports: Warning[];
  /** These never fail `--strict`. */
  remarks: Warning[];
}

export interface Warning {
  location: Location;
  text: string;
}

/** `serializable-struct` exports these for racket/serialize alone. */
const GENERATED_NAME = /^deserialize-info:/;

/** `shared` has the keys that another manual defines too, each with that one's source. */
export function warningsOf(
  inputs: Inputs,
  manual: Manual,
  pages: Pages,
  shared: [key: string, other: string][],
): Warnings {
  const sources = new Sources(inputs, manual);
  const at = (text: string | undefined, places: () => Location[]): Warning[] =>
    text === undefined ? [] : places().map((location) => ({ location, text }));
  const unresolved = pages.unresolved.flatMap(([key, file]) => {
    const subject = subjectOf(key);
    const places = sources.find(subject, 'use', file || manual.source);
    // Each use of a tag has to be mended, but one definition mends all uses of a name.
    return at(describeUnresolved(key), () => (isTag(subject) ? places : places.slice(0, 1)));
  });
  const repeated = pages.repeated.flatMap((key) =>
    at(describeRepeated(key), () => sources.definitionsOf(subjectOf(key)).slice(-1)),
  );
  const elsewhere = shared.flatMap(([key, other]) =>
    at(describeRepeated(key, other), () => sources.definitionsOf(subjectOf(key)).slice(0, 1)),
  );
  const mentioned = new Set(pages.unresolved.map(([key]) => key));
  const listed = new Set<string>();
  const exports = pages.undocumented.flatMap((key) => {
    const subject = subjectOf(key);
    if (mentioned.has(key) || [manual.undocumented].flat().includes(subject.word)) return [];
    if (GENERATED_NAME.test(subject.word)) return [];
    const file = inputs.moduleOf(LIBRARY + subject.library) ?? manual.source;
    const [location = { file }] = sources.find(subject, 'export', file);
    // The modules that pass a name on lead to the same place.
    const identity = JSON.stringify([subject.word, location]);
    if (listed.has(identity)) return [];
    listed.add(identity);
    return { location, text: describeUndocumented(key) };
  });
  const isChecked = manual.undocumented !== undefined;
  return {
    references: inOrder([...unresolved, ...repeated, ...elsewhere]),
    exports: isChecked ? inOrder(exports) : [],
    remarks: [
      ...(isChecked || exports.length === 0 ? [] : [describeCount(manual, exports.length)]),
      ...(pages.unpublished.length === 0 ? [] : [describeUnpublished(pages.unpublished)]),
    ].map((text) => ({ location: { file: manual.source }, text })),
  };
}

/** Where the manual refers to a key. */
export function placeOfUse(inputs: Inputs, manual: Manual, key: string): Location {
  return new Sources(inputs, manual).find(subjectOf(key), 'use', manual.source)[0] ?? { file: manual.source };
}

const describeCount = ({ location }: Manual, exports: number): string =>
  `${count(exports, 'undocumented export')}; to list and check them, add (define ${UNDOCUMENTED} '()) to ${location.file}`;

const describeUnpublished = (packages: string[]): string =>
  `references to ${packages.map((name) => `\`${name}\``).join(', ')} are plain text, since only the public ` +
  "catalog's packages have manuals on a known site; the option `docsSite` names another";

class Sources {
  readonly #inputs: Inputs;
  readonly #manual: Manual;
  readonly #read = new Map<string, { text: string; forms?: Form[] }>();

  constructor(inputs: Inputs, manual: Manual) {
    this.#inputs = inputs;
    this.#manual = manual;
  }

  /** The places in `file`; else in a file that it loads, such as one with a macro; else just the file. */
  find(subject: Subject, role: Role, file: string): Location[] {
    const [sure, possible] = this.#mentions(file, subject, role);
    if (sure.length > 0) return sure;
    for (const other of this.#loadedBy(file)) {
      // An included section has warnings of its own.
      const [found] =
        other.endsWith('.scrbl') && possible.length > 0 ? [] : this.#mentions(other, subject, role);
      if (found?.length) return found;
    }
    return possible.length > 0 ? possible.slice(0, 1) : [{ file }];
  }

  definitionsOf(subject: Subject): Location[] {
    const { source } = this.#manual;
    const all = this.#loadedBy(source).map((file) => this.#mentions(file, subject, 'definition'));
    const places = [0, 1].map((tier) => all.flatMap((tiers) => tiers[tier] ?? []));
    return places.find((each) => each.length > 0) ?? [{ file: source }];
  }

  #loadedBy(file: string): string[] {
    const { modules } = this.#inputs.workspace;
    return [...closure([file], (each) => (modules.get(each)?.links ?? []).flatMap(({ to }) => to ?? []))];
  }

  #mentions(file: string, subject: Subject, role: Role): [Location[], Location[]] {
    const { tree } = this.#inputs.workspace;
    const source = this.#read.get(file) ?? {
      text: tree.has(file) ? Buffer.from(tree.read(file)).toString() : '',
    };
    this.#read.set(file, source);
    const { text } = source;
    if (!isTag(subject) && !text.includes(subject.word)) return [[], []];
    const forms = (source.forms ??= formsIn(readForms(text, file)));
    const located = (offsets: number[]): Location[] => offsets.map((at) => locate(text, at, file));
    const [sure, possible] = findMentions(forms, subject, role);
    return [located(sure), located(possible)];
  }
}

function inOrder(warnings: Warning[]): Warning[] {
  const order = ({ location: a, text }: Warning, { location: b, text: other }: Warning): number =>
    compareText(a.file, b.file) ||
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0) ||
    compareText(text, other);
  return warnings
    .sort(order)
    .filter((each, index) => index === 0 || order(warnings[index - 1] ?? each, each) !== 0);
}
