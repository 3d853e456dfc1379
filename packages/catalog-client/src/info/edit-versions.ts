// Edits `version`, and the bounds in `deps` and `build-deps`, as text.
import { locate, string, symbolName, write, type Datum } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { definitionsIn, endOf, headOf, indentOf, insert, nameOf, partsOf } from './edit-info.ts';

/** `text` with this `version`, which is defined at the end if it was not. */
export function withVersion(text: string, file: string, version: string): string {
  const { forms, enclosed } = definitionsIn(text, file);
  const definition = definitionOf(forms, 'version');
  if (definition) {
    const value = partsOf(definition)[2];
    if (value?.type === 'string') return replace(text, value, version);
    throw computed(text, file, '`version`', definition);
  }
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const added = `(define version ${write(string(version))})`;
  if (!enclosed) return `${text}${text.endsWith('\n') ? '' : newline}${added}${newline}`;
  const last = forms.at(-1);
  if (last) return insert(text, endOf(text, last), newline + indentOf(text, last) + added);
  throw computed(text, file, '`version`', undefined);
}

/** `text` with this bound in each entry that names the package and has one. */
export function withBound(text: string, file: string, name: string, version: string): string {
  const { forms } = definitionsIn(text, file);
  const definitions = ['deps', 'build-deps'].flatMap((field) => definitionOf(forms, field) ?? []);
  const bounds = definitions
    .flatMap((definition) => entriesIn(partsOf(definition)[2]))
    .flatMap((entry) => {
      const [source, ...options] = elementsOf(entry);
      if (source?.type !== 'string' || nameOf(source) !== name) return [];
      const keyword = options.findIndex(isVersionKeyword);
      return (keyword >= 0 ? options[keyword + 1] : options.length === 1 ? options[0] : undefined) ?? [];
    });
  // A bound that is the package's own `version` moves with that.
  const written = bounds.filter((bound) => !isOwnVersion(bound));
  if (bounds.length === 0 || written.some(({ type }) => type !== 'string'))
    throw computed(text, file, `the bound on \`${name}\``, written[0] ?? definitions[0]);
  return written
    .sort((a, b) => (b.at ?? 0) - (a.at ?? 0))
    .reduce((edited, bound) => replace(edited, bound, version), text);
}

function definitionOf(forms: Datum[], field: string): Datum | undefined {
  return forms.find((form) => headOf(form) === 'define' && symbolName(partsOf(form)[1]) === field);
}

function entriesIn(expression: Datum | undefined): Datum[] {
  return headOf(expression) === 'append'
    ? partsOf(expression).slice(1).flatMap(entriesIn)
    : elementsOf(expression);
}

/** Of a list that is quoted, made with `list`, or part of a quoted one. */
function elementsOf(datum: Datum | undefined): Datum[] {
  const head = headOf(datum) ?? '';
  if (['quote', 'quasiquote', 'unquote'].includes(head)) return elementsOf(partsOf(datum)[1]);
  return partsOf(datum).slice(head === 'list' ? 1 : 0);
}

const unwrapped = (datum: Datum, head: string): Datum | undefined =>
  headOf(datum) === head ? partsOf(datum)[1] : datum;
const isOwnVersion = (datum: Datum): boolean => symbolName(unwrapped(datum, 'unquote')) === 'version';

function isVersionKeyword(datum: Datum): boolean {
  const keyword = unwrapped(datum, 'quote');
  return keyword?.type === 'keyword' && keyword.name === 'version';
}

function replace(text: string, datum: Datum, version: string): string {
  return text.slice(0, datum.at) + write(string(version)) + text.slice(endOf(text, datum));
}

function computed(text: string, file: string, subject: string, datum: Datum | undefined): UserError {
  return new UserError(`${subject} is not written as a plain string, so it cannot be edited for you`, {
    location: locate(text, datum?.at ?? 0, file),
    hint: 'write it as one, such as "1.0"',
  });
}
