import { itemsOf, symbolName, type Datum } from '@plt/sexp';
import { library, targetOf, type Target } from './module-path.ts';
import { requiredBy } from './require-spec.ts';

/**
 * - `import`: compiling this module loads the target.
 * - `syntax`: it also runs the target.
 * - `possible`: something may load it, as with `lazy-require` or a `require` in a macro's template.
 * - `include`: the target's text is part of this module.
 */
export type Role = 'import' | 'syntax' | 'possible' | 'include';

export interface Reference extends Target {
  role: Role;
  /** Offset in the file's text. */
  at: number;
}

/** What one file says about the rest of the world. It depends on the file's content alone. */
export interface Scan {
  references: Reference[];
  /** Strings that a macro may take as the name of a file to read. */
  mentions?: string[];
  /** Files, folders and modules that it uses only when it runs. */
  runUses?: Target[];
  /** Environment variables read by compile-time code. */
  syntaxEnv?: string[];
  /** Environment variables read by the rest. */
  runEnv?: string[];
  /** Compile-time code reads files whose names it works out. */
  syntaxReads?: true;
  /** The rest does. */
  runReads?: true;
  /** The file is not made of S-expressions, so it may require more than `references` shows. */
  opaque?: true;
}

/** Where a form stands: in ordinary code, in compile-time code, or in what a macro expands to. */
type Place = 'code' | 'syntax' | 'template';

const names = (text: string): Set<string> => new Set(text.split(/\s+/));
const REQUIRES = names('require #%require local-require require-for-template require-for-label');
const TYPED_REQUIRES = names('require/typed require/typed/provide unsafe-require/typed require/expose');
const SYNTAX_FORMS =
  names(`define-syntax define-syntaxes begin-for-syntax define-for-syntax define-macro defmacro
  define-values-for-syntax let-syntax letrec-syntax define-match-expander define-syntax-parser`);
const TEMPLATES =
  names(`syntax quasisyntax syntax/loc quasisyntax/loc quote-syntax syntax-rules define-syntax-rule
  define-simple-macro define-syntax-parse-rule`);
/** Forms whose content is data, or an example in a manual. */
const QUOTING = names(`quote quasiquote racket racketblock racketblock0 racketmod racketmod0 racketinput
  schemeblock schememod examples interaction interaction-eval`);
/** Forms known to use a file name only when the program runs. */
const RUN_TIME_USE =
  /^(define|set!|if|list|cons|format|string|build-path|path|file|open-|with-|call-with-|display|write|print|error|read|load|delete-|copy-|make-|send|check-|collection-|dynamic-|equal)/;
const FILE_ACCESS =
  /^(open-input-file|call-with-input-file\*?|with-input-from-file|file->\w+|file-exists\?|directory-list|in-directory|include(\/reader)?)$/;
const FILE_NAME = /^([^\0\n"*?:~]{0,200}\.\w{1,12}|[A-Z]{4,20})$/;
/** More than this many are a table of data. */
const MOST_NOTED = 2000;

/** Adds to `scan` what `form` refers to. Works without recursion, since forms can nest deeply. */
export function scanForm(scan: Scan, form: Datum, start: Place = 'code'): void {
  const pending: [Datum, Place][] = [[form, start]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [datum, outer] = next;
    if (datum.type !== 'list') continue;
    const head = symbolName(datum.items[0]) ?? '';
    if (QUOTING.has(head) && outer === 'code') continue;
    const place = TEMPLATES.has(head)
      ? 'template'
      : SYNTAX_FORMS.has(head) && outer === 'code'
        ? 'syntax'
        : outer;
    if (FILE_ACCESS.test(head) && !namesOwnFile(head, datum.items[1])) {
      scan[place === 'syntax' || head.startsWith('include') ? 'syntaxReads' : 'runReads'] = true;
    }
    if (scanReferences(scan, head, datum.items, place)) continue;
    for (let index = datum.items.length - 1; index >= 0; index--) {
      const item = datum.items[index];
      if (item?.type === 'list') pending.push([item, place]);
      else if (item?.type === 'string') scanString(scan, head, item.value, place);
    }
  }
}

/** Whether an item of a very long list can add to a scan. Of the plain strings there, none is taken for a file. */
export function mayRefer(item: Datum, head: Datum | undefined): boolean {
  if (REQUIRES.has(symbolName(head) ?? '')) return true;
  if (item.type !== 'list') return false;
  const scan: Scan = { references: [] };
  scanForm(scan, item);
  return scan.references.length > 0 || Object.keys(scan).length > 1;
}

/** Whether the form names its file in a way that the scan follows. */
function namesOwnFile(head: string, argument: Datum | undefined): boolean {
  return argument?.type === 'string' || (head.startsWith('include') && argument?.type !== 'symbol');
}

function scanString(scan: Scan, head: string, text: string, place: Place): void {
  if (head === 'getenv') record(scan, place === 'syntax' ? 'syntaxEnv' : 'runEnv', text);
  else if (FILE_NAME.test(text) && (place === 'syntax' || (head !== '' && !RUN_TIME_USE.test(head)))) {
    record(scan, 'mentions', text);
  }
}

function record(scan: Scan, key: 'mentions' | 'syntaxEnv' | 'runEnv', text: string): void {
  const noted = (scan[key] ??= []);
  if (noted.length < MOST_NOTED && !noted.includes(text)) noted.push(text);
}

export function refer(scan: Scan, modulePath: Datum | undefined, role: Role): void {
  const target = targetOf(modulePath);
  if (target) scan.references.push({ ...target, role, at: modulePath?.at ?? 0 });
}

/** Racket looks for a `reader` submodule in the language's module, then for `lang/reader`. */
export function referToLanguage(scan: Scan, name: string, at: number): void {
  refer(scan, { type: 'symbol', name, at }, 'import');
  scan.references.push({ ...library(`${name}/lang/reader`), role: 'possible', at });
}

/** Says whether the form is fully dealt with. */
function scanReferences(scan: Scan, head: string, items: Datum[], place: Place): boolean {
  const certain: Role = place === 'code' ? 'import' : 'possible';
  if (REQUIRES.has(head) || head === 'require-for-syntax' || head === 'reprovide') {
    for (const spec of items.slice(1)) {
      for (const { modulePath, forSyntax } of requiredBy(spec, head === 'require-for-syntax')) {
        refer(scan, modulePath, place === 'syntax' || (forSyntax && place === 'code') ? 'syntax' : certain);
      }
    }
    return true;
  }
  if (TYPED_REQUIRES.has(head)) refer(scan, items[1], certain);
  if (head === 'require/opaque-type') refer(scan, items[3], certain);
  switch (head) {
    case 'module':
    case 'module*':
      scanModuleLanguage(scan, items.slice(2), certain);
      return false;
    case '#%reader':
      refer(scan, items[1], 'syntax');
      return true;
    case 'lazy-require':
    case 'lazy-require-syntax':
      for (const clause of items.slice(1)) refer(scan, itemsOf(clause)?.[0], 'possible');
      return true;
    case 'define-runtime-module-path-index':
    case 'define-runtime-module-path':
      refer(scan, unquoted(items[2]), 'possible');
      return true;
    case 'dynamic-require':
      if (place === 'syntax') refer(scan, unquoted(items[1]), 'possible');
      else recordRunUse(scan, targetOf(unquoted(items[1])));
      return false;
    case 'define-runtime-path':
      recordRunUse(scan, pathIn(items[2]));
      return false;
    case 'include':
    case 'include/reader':
    case 'include-bitmap':
      scanIncluded(scan, items[1]);
      return true;
    case 'include-at/relative-to':
    case 'include-at/relative-to/reader':
      scanIncluded(scan, items[3]);
      return true;
    case 'include-section':
      refer(scan, items[1], certain);
      return true;
    default:
      return false;
  }
}

/** A reader written in `syntax/module-reader` names the language that its modules are in. */
export function scanModuleLanguage(scan: Scan, [language, first, second]: Datum[], role: Role): void {
  refer(scan, language, role);
  if (symbolName(language) !== 'syntax/module-reader') return;
  refer(scan, first?.type === 'keyword' && first.name === 'language' ? unquoted(second) : first, 'possible');
}

export function recordRunUse(scan: Scan, target: Target | undefined): void {
  if (target) (scan.runUses ??= []).push(target);
}

function scanIncluded(scan: Scan, spec: Datum | undefined): void {
  const target = pathIn(spec);
  if (target) scan.references.push({ ...target, role: 'include', at: spec?.at ?? 0 });
}

/** A file as `include` and `define-runtime-path` name it. */
function pathIn(spec: Datum | undefined): Target | undefined {
  const [head, ...parts] = itemsOf(spec) ?? [];
  if (symbolName(head) !== 'build-path') return targetOf(unquoted(spec));
  const names = parts.map((part) =>
    part.type === 'string' ? part.value : symbolName(part) === 'up' ? '..' : '.',
  );
  return targetOf({ type: 'string', value: names.join('/') });
}

function unquoted(datum: Datum | undefined): Datum | undefined {
  const items = itemsOf(datum);
  return symbolName(items?.[0]) === 'quote' ? items?.[1] : datum?.type === 'symbol' ? undefined : datum;
}
