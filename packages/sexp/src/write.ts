import { CHARACTER_NAMES, isDelimiter, STRING_ESCAPES } from './characters.ts';
import type { Datum } from './datum.ts';
import { parseNumber } from './numbers.ts';

/** The text that Racket's `write` gives. All but a path reads back as the same value. */
export function write(datum: Datum): string {
  return print(datum, false);
}

/** A text that two values share exactly when they are `equal?`. */
export function equalityKey(datum: Datum): string {
  return print(datum, true);
}

function print(datum: Datum, asKey: boolean): string {
  switch (datum.type) {
    case 'symbol':
      return writeName(datum.name, readsAsOtherSyntax(datum.name));
    case 'keyword':
      return `#:${writeName(datum.name, /^(?:\.$|#(?!%))/.test(datum.name))}`;
    case 'string':
      return writeString(datum.value);
    case 'bytes':
      return writeBytes(Buffer.from(datum.value).toString('latin1'));
    case 'char':
      return `#\\${writeCharacter(datum.value)}`;
    case 'boolean':
      return datum.value ? '#t' : '#f';
    case 'number':
      return datum.text;
    case 'list':
      return `(${printEach(datum.items, asKey)}${datum.tail ? ` . ${print(datum.tail, asKey)}` : ''})`;
    case 'vector':
      return `#(${printEach(datum.items, asKey)})`;
    case 'box':
      return `#&${print(datum.content, asKey)}`;
    case 'hash': {
      const entries = datum.entries.map(([key, value]) => `(${print(key, asKey)} . ${print(value, asKey)})`);
      return `#${datum.kind}(${(asKey ? entries.sort() : entries).join(' ')})`;
    }
    case 'prefab':
      return `#s(${printEach([datum.key, ...datum.fields], asKey)})`;
    case 'regexp':
      return `#${datum.syntax}${datum.bytes ? writeBytes(datum.source) : writeString(datum.source)}`;
    case 'path':
      return `#<path:${asKey ? writeString(datum.value) : datum.value}>`;
  }
}

function printEach(items: Datum[], asKey: boolean): string {
  return items.map((item) => print(item, asKey)).join(' ');
}

function readsAsOtherSyntax(name: string): boolean {
  return /^(?:\.?$|#(?!%))/.test(name) || (/^[\d+.-]/.test(name) && parseNumber(name) !== undefined);
}

function writeName(name: string, mustQuote: boolean): string {
  const special = name
    .split('')
    .map((unit) => unit === '|' || unit === '\\' || isDelimiter(unit.charCodeAt(0)));
  if (!mustQuote && !special.includes(true)) return name;
  if (!name.includes('|')) return `|${name}|`;
  return name.replace(/[^]/g, (unit, index: number) =>
    special[index] || (index === 0 && mustQuote) ? `\\${unit}` : unit,
  );
}

function letterEscape(character: string): string | undefined {
  const letter = Object.keys(STRING_ESCAPES).find((key) => STRING_ESCAPES[key] === character);
  return letter && `\\${letter}`;
}

function unicodeEscape(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  return digits.length > 4 ? `U${digits.padStart(8, '0')}` : `u${digits.padStart(4, '0')}`;
}

function writeString(value: string): string {
  const escape = (character: string): string => letterEscape(character) ?? `\\${unicodeEscape(character)}`;
  return `"${value.replace(/\p{Cs}/gu, '\uFFFD').replace(/["\\\p{C}\p{Zl}\p{Zp}]/gu, escape)}"`;
}

// An octal escape is padded only where a digit after it would be read as part of it.
function writeBytes(latin1: string): string {
  const escape = (byte: string, index: number): string => {
    const width = /[0-7]/.test(latin1.charAt(index + 1)) ? 3 : 0;
    return letterEscape(byte) ?? `\\${byte.charCodeAt(0).toString(8).padStart(width, '0')}`;
  };
  return `#"${latin1.replace(/["\\]|[^ -~]/g, escape)}"`;
}

function writeCharacter(value: string): string {
  const name = CHARACTER_NAMES.find(([, character]) => character === value)?.[0];
  return name ?? (/[\p{C}\p{Z}]/u.test(value) ? unicodeEscape(value) : value);
}
