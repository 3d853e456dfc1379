import { isDelimiter } from './characters.ts';
import type { Cursor } from './cursor.ts';
import type { Datum } from './datum.ts';
import { parseNumber } from './numbers.ts';

/** Reads up to a delimiter, taking `|...|` and `\x` literally. */
export function readToken(cursor: Cursor, foldCase: boolean): string {
  const { text } = cursor;
  let name = '';
  for (;;) {
    let index = cursor.offset;
    let code = 0;
    for (; index < text.length; index++) {
      code = text.charCodeAt(index);
      if (code === 0x7c || code === 0x5c || isDelimiter(code)) break;
    }
    const plain = text.slice(cursor.offset, index);
    name += foldCase ? plain.toLowerCase() : plain;
    if (code === 0x7c) {
      const end = text.indexOf('|', index + 1);
      if (end < 0) throw cursor.cutShort('expected a `|` to close `|`', index);
      name += text.slice(index + 1, end);
      cursor.offset = end + 1;
    } else if (code === 0x5c) {
      if (index + 1 >= text.length) throw cursor.cutShort('expected a character after `\\`', index);
      name += text.charAt(index + 1);
      cursor.offset = index + 2;
    } else {
      cursor.offset = index;
      return name;
    }
  }
}

export function readSymbolOrNumber(cursor: Cursor, foldCase: boolean): Datum {
  const at = cursor.offset;
  const first = cursor.text.charCodeAt(at);
  const name = readToken(cursor, foldCase);
  // Only `+ - .` and digits start a number, and quoting, which shortens the name, rules one out.
  if (first >= 0x2b && first <= 0x39 && name.length === cursor.offset - at) {
    if (name === '.') throw cursor.badToken('unexpected `.`', at);
    const number = numberAt(cursor, name, at);
    if (number) return number;
  }
  return { type: 'symbol', name, at };
}

/** Reads a number that starts with `#x`, `#e` or the like. */
export function readPrefixedNumber(cursor: Cursor): Datum {
  const at = cursor.offset;
  readToken(cursor, false);
  const token = cursor.text.slice(at, cursor.offset);
  const number = numberAt(cursor, token, at);
  if (!number) throw cursor.badToken(`\`${token}\` is not a number`, at);
  return number;
}

function numberAt(cursor: Cursor, token: string, at: number): Datum | undefined {
  const number = parseNumber(token);
  if (number && 'fault' in number) throw cursor.badToken(`\`${token.slice(0, 40)}\` ${number.fault}`, at);
  return number && { type: 'number', value: number.value, text: number.text, at };
}
