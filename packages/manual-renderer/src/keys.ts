// Scribble's keys, such as `(dep ((lib "tally/main.rkt") count-up))`, in a user's words.
import { itemsOf, ReadError, readAll, symbolName, textOf, write, type Datum } from '@plt/sexp';
import type { Subject } from './mentions.ts';

const NOUNS: Record<string, string> = { part: 'section', tech: 'term', cite: 'citation', elem: 'element' };
const BINDINGS = ['dep', 'def', 'form', 'cls/intf', 'constructor', 'sig-val', 'sig-form'];

export function describeUnresolved(text: string): string {
  const { kind, name, manual } = parseKey(text);
  const where = manual ? ` in ${manual}` : '';
  if (kind === 'tech') return `nothing defines the term ${name}${where}`;
  return NOUNS[kind] ? `no ${NOUNS[kind]} has the tag ${name}${where}` : `no manual documents ${name}`;
}

/** Undefined for the keys that Scribble keeps beside each tag for its own use. */
export function describeRepeated(text: string, other?: string): string | undefined {
  const { kind, name } = parseKey(text);
  if (['index-entry', 'idx', 'exporting-libraries', 'exporting-packages'].includes(kind)) return undefined;
  const noun = kind === 'tech' ? 'the term ' : NOUNS[kind] ? `the ${NOUNS[kind]} tag ` : '';
  return `${noun}${name} is defined ${other ? `in ${other} too` : 'twice'}`;
}

export const describeUndocumented = (text: string): string =>
  `no manual documents the export ${parseKey(text).name}`;

/** What to look for in the source. */
export function subjectOf(text: string): Subject {
  const { kind, parts } = splitKey(text);
  const last = BINDINGS.includes(kind) ? parts[1] : parts.at(-1);
  const word = symbolName(last) ?? textOf(last)?.replace(/^--UNDEFINED:(.*)--$/, '$1') ?? '';
  return { kind, word, isPrefixed: parts.length > 1, library: /\(lib "?([^")]+)/.exec(text)?.[1] };
}

function parseKey(text: string): { kind: string; name: string; manual?: string } {
  const { kind, subject, parts } = splitKey(text);
  const last = parts.at(-1);
  if (!last) return { kind, name: `the tag ${text}` };
  if (NOUNS[kind])
    return { kind, name: write(last), manual: /^\(lib (.*)\)$/.exec(textOf(parts[0]) ?? '')?.[1] };
  if (kind === 'undef') return { kind, name: `\`${subjectOf(text).word}\`` };
  if (kind === 'mod-path') return { kind, name: `the module ${textOf(last) ?? write(last)}` };
  if (kind === 'meth') return { kind, name: `the method \`${write(last)}\` of ${describeBinding(parts[0])}` };
  return { kind, name: BINDINGS.includes(kind) ? describeBinding(subject) : `the tag ${text}` };
}

function splitKey(text: string): { kind: string; subject?: Datum; parts: (Datum | undefined)[] } {
  const [head, subject] = itemsOf(readKey(text)) ?? [];
  return { kind: symbolName(head) ?? '', subject, parts: itemsOf(subject) ?? [subject] };
}

function describeBinding(binding: Datum | undefined): string {
  const [module, name] = itemsOf(binding) ?? [];
  if (!module || !name) return binding ? write(binding) : '';
  const [form, ...path] = itemsOf(module) ?? [];
  const named = ['lib', 'collects'].includes(symbolName(form) ?? '');
  const library = named
    ? path
        .map(textOf)
        .join('/')
        .replace(/(\/main)?\.rkt$/, '')
    : undefined;
  return `\`${write(name)}\` from ${library ?? write(module)}`;
}

/** A key can hold a path or a structure, which Racket writes in a form that cannot be read. */
function readKey(text: string): Datum | undefined {
  try {
    return readAll(
      text.replace(/#<path:([^>]*)>/g, (_, path: string) => JSON.stringify(path)),
      'a tag',
    )[0];
  } catch (error) {
    if (error instanceof ReadError) return undefined;
    throw error;
  }
}
