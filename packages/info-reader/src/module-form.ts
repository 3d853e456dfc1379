import { type Datum, itemsOf, list, Reader, symbolName, write } from '@plt/sexp';
import type { Definition } from './definition.ts';
import { procedureDefinitions } from './procedure-form.ts';
import { excerpt, type Source } from './source.ts';

const LANGUAGES = ['info', 'setup/infotab'];
const MODULE_LANGUAGES = [
  ...LANGUAGES,
  '(lib "infotab.rkt" "setup")',
  '(lib "infotab.ss" "setup")',
  '(lib "setup/infotab.rkt")',
  '(lib "setup/infotab.ss")',
  '(lib "main.rkt" "info")',
];
const READERS = [
  '(#%reader setup/infotab/lang/reader)',
  '(#%reader info/lang/reader)',
  '(#%reader (submod setup/infotab reader))',
  '(#%reader (submod info reader))',
];
const START_HINT = 'start the file with `#lang info`, then write (define name value) for each field';

/** The definitions of an info file in any of its spellings, unevaluated. */
export function readDefinitions(source: Source): Definition[] {
  const reader = new Reader(source.text, { file: source.file });
  const language = reader.readLanguage();
  if (language && !LANGUAGES.includes(language.name)) {
    throw source.error(language.at, `an info file cannot use \`#lang ${language.name}\``, START_HINT);
  }
  const forms: Datum[] = [];
  for (let form = reader.read(); form; form = reader.read()) forms.push(form);
  if (language) return bodyDefinitions(forms, source);

  const [first, second] = forms;
  if (!first) throw source.error(0, 'the info file is empty', START_HINT);
  if (READERS.includes(write(first))) return bodyDefinitions(forms.slice(1), source);
  const definitions = procedureDefinitions(first) ?? bodyDefinitions(moduleBody(first, source), source);
  if (second)
    throw source.error(second.at, 'nothing may follow the info module', 'check the parentheses before this');
  return definitions;
}

function moduleBody(form: Datum, source: Source): Datum[] {
  const [head, name, language, ...body] = itemsOf(form) ?? [];
  if (symbolName(head) !== 'module' || !name || !language) {
    throw source.error(form.at, 'expected `#lang info` or an `info` module', START_HINT);
  }
  if (symbolName(name) !== 'info') {
    throw source.error(name.at, `the module must be named \`info\`, not \`${excerpt(name)}\``);
  }
  if (!MODULE_LANGUAGES.includes(write(language))) {
    const reason = `an info module cannot use the language \`${excerpt(language)}\``;
    throw source.error(language.at, reason, 'write (module info setup/infotab ...)');
  }
  const [wrapper, ...wrapped] = (body.length === 1 && itemsOf(body[0])) || [];
  return symbolName(wrapper) === '#%module-begin' ? wrapped : body;
}

function bodyDefinitions(forms: Datum[], source: Source): Definition[] {
  const definitions = new Map<string, Definition>();
  for (const form of forms) {
    if (requiresStringConstants(form)) continue;
    const definition = parseDefinition(form, source);
    const earlier = definitions.get(definition.name);
    if (earlier) {
      const hint = `keep this definition or the one on line ${source.locate(earlier.at).line}`;
      throw source.error(form.at, `\`${definition.name}\` is defined twice`, hint);
    }
    definitions.set(definition.name, definition);
  }
  return [...definitions.values()];
}

// The one `require` that PLT Scheme allowed.
function requiresStringConstants(form: Datum): boolean {
  const [head, ...libraries] = itemsOf(form) ?? [];
  return symbolName(head) === 'require' && libraries.every((path) => write(path).includes('string-constant'));
}

function parseDefinition(form: Datum, source: Source): Definition {
  const [head, target, ...values] = itemsOf(form) ?? [];
  const name = symbolName(target);
  if (symbolName(head) !== 'define' || name === undefined) {
    throw source.error(form.at, `expected (define name value), but found ${excerpt(form)}`);
  }
  const [expression] = values;
  if (!expression || values.length > 1) {
    const count = ['none', 'one', 'two', 'three'][values.length] ?? values.length;
    throw source.error(
      form.at,
      `\`define\` takes one name and one value, but \`${name}\` has ${count}`,
      expression && `to give several values, write (define ${name} '${excerpt(list(values))})`,
    );
  }
  return { name, expression, at: form.at, role: 'both' };
}
