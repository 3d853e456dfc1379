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

/** `text` with one more entry at the end of `field`, which is defined if it was not. */
export function withDependency(
  text: string,
  file: string,
  field: string,
  { source, version }: { source: string; version?: string },
): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const name = write(string(source));
  const entry = version === undefined ? name : `(${name} #:version ${write(string(version))})`;
  const { forms, enclosed } = definitionsIn(text, file);
  const found = listOf(text, file, forms, field);
  if (!found) {
    const definition = `(define ${field} '(${entry}))`;
    const last = forms.at(-1);
    if (enclosed && last) return insert(text, endOf(text, last), newline + indentOf(text, last) + definition);
    if (enclosed) throw uneditable(text, file, field, undefined);
    return `${text}${text.endsWith('\n') ? '' : newline}${definition}${newline}`;
  }
  const written = found.quoted || version === undefined ? entry : `'${entry}`;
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
