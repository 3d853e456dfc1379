import { decodeText, list, Reader, symbol, symbolName, type Datum } from '@plt/sexp';
import { UserError } from '@plt/user-error';
import { withoutAtExpressions } from './at-expressions.ts';
import {
  mayRefer,
  recordRunUse,
  refer,
  referToLanguage,
  scanForm,
  scanModuleLanguage,
  type Scan,
} from './scan-forms.ts';

/** Languages that wrap the one named after them. */
const META_LANGUAGES = new Set(['at-exp', 'errortrace', '2d', 'debug', 'sweet-exp']);
const TEXT_LANGUAGES = /^(2d|sweet-exp|reader|scribble|pollen|r6rs)(\/|$)/;
/** Languages whose whole body is the specs of a `require`. */
const REQUIRE_LANGUAGES = new Set(['reprovide', 'scheme/private/provider']);
/** Languages in which even an atom at the top level is known to be an S-expression. */
const SEXP_LANGUAGES =
  /^(racket|scheme|typed|mzscheme|s-exp|info|setup|r5rs|lazy|eopl|plai|htdp|swindle)(\/|$)/;
const EMBEDDED_FORM =
  /[([](require|include-section|include|lazy-require)\s|@(require|include-section|include)\[/g;
/** A manual that has one of these runs its examples. */
const EVALUATION = /[@([](examples|interaction[\w-]*|make-base-eval[\w-]*|make-evaluator)[\s[]/;
/** Each failed read can run to the end of the file, so there is a limit. */
const MOST_FAILURES = 50;
/** Of a longer file only the start is scanned, since a string cannot hold much more. */
const MOST_BYTES = 2 ** 28;

/** Finds what a source file refers to. Never fails: reporting a malformed file is the compiler's job. */
export function scanModule(content: Uint8Array): Scan {
  const scan: Scan = { references: [] };
  const text = attempt(() => decodeText(content.subarray(0, MOST_BYTES), '')) ?? '';
  const reader = new Reader(text, { file: '' });
  const languages: string[] = [];
  const forms: Datum[] = [];
  let onlyLists = true;
  const complete = attempt(() => {
    scanLanguageLine(scan, reader, languages);
    if (languages.some((name) => TEXT_LANGUAGES.test(name))) return false;
    const plain = languages.includes('at-exp') ? withoutAtExpressions(text) : text;
    if (plain === undefined) return false;
    const body = new Reader(plain, { file: '', start: reader.offset, keeps: mayRefer });
    const isWhole = REQUIRE_LANGUAGES.has(languages.at(-1) ?? '');
    for (let form = body.read(); form; form = body.read()) {
      onlyLists &&= form.type === 'list';
      if (isWhole || forms.length < 1000 || mayRefer(form, undefined)) forms.push(form);
    }
    return true;
  });
  const innermost = languages.at(-1) ?? '';
  if (innermost === 's-exp') scanModuleLanguage(scan, forms, 'import');
  if (REQUIRE_LANGUAGES.has(innermost)) scanForm(scan, list([symbol('require'), ...forms]));
  else for (const form of forms) scanForm(scan, form);

  const customReader = scan.references.some(({ role, at }) => role === 'syntax' && isReaderAt(text, at));
  const isPlain = (name: string): boolean =>
    SEXP_LANGUAGES.test(name) || REQUIRE_LANGUAGES.has(name) || (name === 'at-exp' && complete === true);
  const known = !customReader && languages.every(isPlain);
  const readable = complete && (known || onlyLists);
  if (!readable) scanEmbeddedForms(scan, text);
  if (!readable && !known) scan.opaque = true;
  return scan;
}

function scanLanguageLine(scan: Scan, reader: Reader, languages: string[]): void {
  let language = reader.readLanguage();
  while (language) {
    const { name, at } = language;
    languages.push(name);
    referToLanguage(scan, name, at);
    if (name === 'reader') refer(scan, reader.read(), 'syntax');
    if (name === 'planet') referToPlanetLanguage(scan, symbolName(reader.read()), at);
    const inner = META_LANGUAGES.has(name) ? symbolName(reader.read()) : undefined;
    language = inner === undefined ? undefined : { name: inner, at };
  }
}

function referToPlanetLanguage(scan: Scan, name: string | undefined, at: number): void {
  for (const path of name ? [`(planet ${name})`, `(planet ${name}/lang/reader)`] : [])
    scan.references.push({ kind: 'planet', path, role: 'possible', at });
}

function isReaderAt(text: string, at: number): boolean {
  return /#reader\s*$/.test(text.slice(Math.max(0, at - 16), at));
}

/** Picks out what looks like a `require` in text that cannot be read as a whole. */
function scanEmbeddedForms(scan: Scan, text: string): void {
  const known = new Set(scan.references.map(({ at }) => at));
  const found: Scan = { references: [] };
  const examples: Scan = { references: [] };
  const evaluates = EVALUATION.test(text);
  let end = 0;
  let failures = 0;
  for (const { index, 0: match, 2: command } of text.matchAll(EMBEDDED_FORM)) {
    if (index < end) continue;
    // In documentation, only forms that start a line or follow `@` are code; the others are examples.
    const isExample = !command && index > 0 && !'@\n'.includes(text.charAt(index - 1));
    if (isExample && !evaluates) continue;
    const reader = new Reader(text, {
      file: '',
      start: command ? index + match.length - 1 : index,
      keeps: mayRefer,
    });
    const form = attempt(() => reader.read());
    if (!form && ++failures > MOST_FAILURES) break;
    if (form?.type !== 'list') continue;
    end = reader.offset;
    scanForm(
      isExample ? examples : found,
      command ? { ...form, items: [{ type: 'symbol', name: command }, ...form.items] } : form,
    );
  }
  for (const { kind, path } of examples.references) recordRunUse(scan, { kind, path });
  for (const reference of found.references) {
    if (known.has(reference.at)) continue;
    scan.references.push(reference.role === 'include' ? reference : { ...reference, role: 'possible' });
  }
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    // A regular expression runs out of stack on an enormous token.
    if (error instanceof UserError || error instanceof RangeError) return undefined;
    throw error;
  }
}
