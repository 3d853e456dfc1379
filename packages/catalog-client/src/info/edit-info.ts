// Edits `deps` and `build-deps` as text, so that the rest of the file stays as it was written.
import { locate, Reader, string, symbolName, textOf, write, type Datum } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { parseSource } from '../source.ts';

/** A field's list, as it is written. */
interface WrittenList {
  entries: Datum[];
  /** The entries are data, and not expressions. */
  quoted: boolean;
  /** Where an entry goes if there is none. */
  start: number;
}

interface Wish {
  source: string;
  version?: string;
}

/** `text` with one more entry at the end of `field`. An entry for that package is changed in its place instead. */
export function withDependency(text: string, file: string, field: string, wish: Wish): string {
  const found = listOf(text, file, definitionsIn(text, file).forms, field);
  const { name } = parseSource(wish.source);
  const present = found?.entries.filter((each) => name !== undefined && nameOf(each) === name) ?? [];
  if (!found || present.length === 0)
    return appended(text, file, field, entryText(write(string(wish.source)), wish));
  return present.reduceRight((edited, entry) => amended(edited, file, field, found, entry, wish), text);
}

/** `text` with the package's entries moved from one field to the end of another, as they are written. */
export function withMovedDependency(
  text: string,
  file: string,
  from: string,
  to: string,
  name: string,
): string {
  const found = listOf(text, file, definitionsIn(text, file).forms, from);
  const entry = found?.entries.find((each) => nameOf(each) === name);
  if (!found || !entry) return text;
  const datum = constantOf(text, file, from, found, entry);
  const moved = appended(cut(text, entry), file, to, text.slice(datum.at, endOf(text, datum)));
  return withMovedDependency(moved, file, from, to, name);
}

const entryText = (source: string, { version }: Wish): string =>
  version === undefined ? source : `(${source} #:version ${write(string(version))})`;

/** A bare name keeps the entry's source, and no version keeps its bound. */
function amended(
  text: string,
  file: string,
  field: string,
  list: WrittenList,
  entry: Datum,
  wish: Wish,
): string {
  const datum = constantOf(text, file, field, list, entry);
  const [first = datum, ...options] = partsOf(datum);
  const source =
    parseSource(wish.source).kind === 'name'
      ? text.slice(first.at, endOf(text, first))
      : write(string(wish.source));
  if (wish.version === undefined) return replace(text, first, source);
  if (first === datum) return replace(text, entry, `${list.quoted ? '' : "'"}${entryText(source, wish)}`);
  const keyword = options.findIndex((each) => each.type === 'keyword' && each.name === 'version');
  const bound = options.length === 1 || keyword >= 0 ? options[keyword + 1] : undefined;
  const version = write(string(wish.version));
  return bound
    ? replace(replace(text, bound, version), first, source)
    : replace(text, first, `${source} #:version ${version}`);
}

/** The entry as data. One that is computed is refused. */
function constantOf(text: string, file: string, field: string, { quoted }: WrittenList, entry: Datum): Datum {
  const datum = !quoted && headOf(entry) === 'quote' ? partsOf(entry)[1] : entry;
  const isAtom = ({ type }: Datum): boolean => type !== 'list';
  if (
    datum?.type === 'string' ||
    (datum && partsOf(datum)[0]?.type === 'string' && partsOf(datum).every(isAtom))
  )
    return datum;
  throw uneditable(text, file, field, entry);
}

/** `field` is defined if it was not. `entry` is a string or a list, as data. */
function appended(text: string, file: string, field: string, entry: string): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const { forms, enclosed } = definitionsIn(text, file);
  const found = listOf(text, file, forms, field);
  if (!found) {
    const definition = `(define ${field} '(${entry}))`;
    const last = forms.at(-1);
    if (enclosed && last) return insert(text, endOf(text, last), newline + indentOf(text, last) + definition);
    if (enclosed) throw uneditable(text, file, field, undefined);
    return `${text}${text.endsWith('\n') ? '' : newline}${definition}${newline}`;
  }
  const written = found.quoted || entry.startsWith('"') ? entry : `'${entry}`;
  const last = found.entries.at(-1);
  if (!last) return insert(text, found.start, found.quoted ? written : ` ${written}`);
  const end = endOf(text, last);
  if (!hasOwnLine(text, last)) return insert(text, end, ` ${written}`);
  // A comment stays beside the entry that it is about.
  const comment = /^[ \t]*;[^\r\n]*/.exec(text.slice(end))?.[0] ?? '';
  return insert(text, end + comment.length, newline + indentOf(text, last) + written);
}

/** `text` without the entries of `field` that name the package. */
export function withoutDependency(text: string, file: string, field: string, name: string): string {
  const found = listOf(text, file, definitionsIn(text, file).forms, field);
  const entry = found?.entries.find((each) => nameOf(each) === name);
  return entry ? withoutDependency(cut(text, entry), file, field, name) : text;
}

function cut(text: string, entry: Datum): string {
  const [before, after] = [text.slice(0, entry.at), text.slice(endOf(text, entry))];
  if (/\n[ \t]*$/.test(before) && /^[ \t]*\r?\n/.test(after))
    return before.replace(/[ \t]*$/, '') + after.replace(/^[ \t]*\r?\n/, '');
  if (/^\s*;/.test(after)) return before + after.replace(/^[ \t]+/, '');
  if (!/^\s*[)\]}]/.test(after) && /[([{\s]$/.test(before)) return before + after.trimStart();
  // A bracket that is pulled up behind a comment would become part of it.
  return (/;[^\n]*$/.test(before.trimEnd()) ? before : before.trimEnd()) + after;
}

export function definitionsIn(text: string, file: string): { forms: Datum[]; enclosed: boolean } {
  const reader = new Reader(text, { file });
  const enclosed = !reader.readLanguage();
  const forms: Datum[] = [];
  for (let form = reader.read(); form; form = reader.read()) forms.push(form);
  if (!enclosed) return { forms, enclosed };
  const body = partsOf(forms[0]).slice(3);
  return { forms: headOf(body[0]) === '#%module-begin' ? partsOf(body[0]).slice(1) : body, enclosed };
}

function listOf(text: string, file: string, forms: Datum[], field: string): WrittenList | undefined {
  const definition = forms.find(
    (form) => headOf(form) === 'define' && symbolName(partsOf(form)[1]) === field,
  );
  if (!definition) return undefined;
  const [head, ...rest] = partsOf(partsOf(definition)[2]);
  if (head && symbolName(head) === 'list') return { entries: rest, quoted: false, start: endOf(text, head) };
  const [list] = rest;
  if (['quote', 'quasiquote'].includes(symbolName(head) ?? '') && list?.type === 'list' && !list.tail)
    return { entries: list.items, quoted: true, start: (list.at ?? 0) + 1 };
  throw uneditable(text, file, field, definition);
}

export function nameOf(entry: Datum | undefined): string | undefined {
  const [first, second] = partsOf(entry);
  if (first) return nameOf(first.type === 'symbol' ? second : first);
  const source = textOf(entry);
  return source && parseSource(source).name;
}

export const partsOf = (datum: Datum | undefined): Datum[] => (datum?.type === 'list' ? datum.items : []);
export const headOf = (datum: Datum | undefined): string | undefined => symbolName(partsOf(datum)[0]);
export const insert = (text: string, at: number, added: string): string =>
  text.slice(0, at) + added + text.slice(at);
const replace = (text: string, datum: Datum, written: string): string =>
  text.slice(0, datum.at) + written + text.slice(endOf(text, datum));
const lineBefore = (text: string, { at = 0 }: Datum): string =>
  text.slice(text.lastIndexOf('\n', at) + 1, at);
const hasOwnLine = (text: string, datum: Datum): boolean =>
  lineBefore(text, datum).trim() === '' || endsLine(text, datum);
const endsLine = (text: string, datum: Datum): boolean =>
  /^[ \t]*(;|\r?\n)/.test(text.slice(endOf(text, datum)));
export const indentOf = (text: string, datum: Datum): string => lineBefore(text, datum).replace(/\S/g, ' ');

export function endOf(text: string, { at }: Datum): number {
  const reader = new Reader(text, { file: '', start: at });
  reader.read();
  return reader.offset;
}

function uneditable(text: string, file: string, field: string, definition: Datum | undefined): UserError {
  return new UserError(`\`${field}\` is not written as a plain list, so it cannot be edited for you`, {
    location: locate(text, definition?.at ?? 0, file),
    hint: 'make the change by hand',
  });
}
