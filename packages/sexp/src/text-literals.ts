// Each function here starts with the cursor after the literal's opening mark; `at` is where that mark begins.
import { CHARACTER_NAMES, isScalarValue, STRING_ESCAPES } from './characters.ts';
import type { Cursor } from './cursor.ts';

const BACKSLASH_HINT = 'write a backslash as \\\\, and use / between the parts of a path';

/** Reads a string. With `bytes`, each character of the result stands for one byte. */
export function readString(cursor: Cursor, at: number, bytes: boolean): string {
  const { text } = cursor;
  let value = '';
  let pieces: string[] = [];
  let start = cursor.offset;
  for (let index = start; index < text.length;) {
    const code = text.charCodeAt(index);
    if (code === 0x22) {
      cursor.offset = index + 1;
      return (pieces.length > 0 ? value + pieces.join('') : value) + text.slice(start, index);
    }
    if (code === 0x5c) {
      cursor.offset = index + 1;
      // Joined in batches, since each `+` would cost far more memory than the character that it adds.
      if (pieces.push(text.slice(start, index), readEscape(cursor, index, bytes)) > 4096) {
        value += pieces.join('');
        pieces = [];
      }
      start = index = cursor.offset;
    } else if (bytes && code > 0xff) {
      throw cursor.error('a byte string cannot hold a character above 255', index);
    } else index++;
  }
  throw cursor.cutShort('expected a `"` to close the string', at);
}

function readEscape(cursor: Cursor, at: number, bytes: boolean): string {
  const simple = STRING_ESCAPES[cursor.text.charAt(cursor.offset)];
  if (simple) {
    cursor.offset++;
    return simple;
  }
  if (cursor.take(/\r\n?|\n/y)) return '';
  const escape =
    cursor.take(/[0-7]{1,3}|x[\da-fA-F]{1,2}/y) ??
    (bytes ? undefined : cursor.take(/u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}/y)) ??
    (bytes ? undefined : cursor.take(/u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}/y));
  if (escape?.includes('\\')) {
    return String.fromCharCode(parseInt(escape.slice(1, 5), 16), parseInt(escape.slice(7), 16));
  }
  if (escape) {
    const octal = /^\d/.test(escape);
    const code = octal ? parseInt(escape, 8) : parseInt(escape.slice(1), 16);
    if (octal ? code <= 0xff : isScalarValue(code)) return String.fromCodePoint(code);
  }
  if (!cursor.text.includes('"', cursor.offset)) throw cursor.cutShort('the text ends inside a string', at);
  const shown = escape ?? cursor.text.charAt(cursor.offset);
  throw cursor.error(`\`\\${shown}\` is not a valid escape in a string`, at, BACKSLASH_HINT);
}

/** Reads a `#<<` string. Only a linefeed ends a line here, so a CRLF file keeps its returns, as in Racket. */
export function readHereString(cursor: Cursor, at: number): string {
  const { text } = cursor;
  const firstBreak = text.indexOf('\n', cursor.offset);
  if (firstBreak < 0) throw cursor.cutShort('expected a line after `#<<`', at);
  const terminator = text.slice(cursor.offset, firstBreak);
  for (let lineBreak = firstBreak; lineBreak >= 0;) {
    const nextBreak = text.indexOf('\n', lineBreak + 1);
    if (text.slice(lineBreak + 1, nextBreak < 0 ? undefined : nextBreak) === terminator) {
      cursor.offset = nextBreak < 0 ? text.length : nextBreak + 1;
      return text.slice(firstBreak + 1, lineBreak);
    }
    lineBreak = nextBreak;
  }
  throw cursor.cutShort(`expected a line that holds only \`${terminator.trim()}\` to close \`#<<\``, at);
}

export function readCharacter(cursor: Cursor, at: number): string {
  const token = cursor.take(/[0-7]{2,3}|u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|\p{Alphabetic}+|[^]/uy);
  if (token === undefined) throw cursor.cutShort('expected a character after `#\\`', at);
  if (/^[^]$/u.test(token)) return token;
  if (/^[0-3][0-7]{2}$/.test(token)) return String.fromCharCode(parseInt(token, 8));
  const code = /^u[\da-f]+$/i.test(token) ? parseInt(token.slice(1), 16) : Infinity;
  if (isScalarValue(code)) return String.fromCodePoint(code);
  const named = CHARACTER_NAMES.find(([name]) => name === token.toLowerCase());
  if (!named) throw cursor.badToken(`\`#\\${token}\` is not a character`, at);
  return named[1];
}
