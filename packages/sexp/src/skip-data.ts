import { isDelimiter } from './characters.ts';
import { skipBlanks } from './comments.ts';
import type { Cursor } from './cursor.ts';
import { readHereString } from './text-literals.ts';

/** Moves to the bracket that closes the list being read, or to the end. It makes no values, so it needs no memory. */
export function skipToCloser(cursor: Cursor): void {
  const { text } = cursor;
  for (let depth = 0, code = skipBlanks(cursor); code !== -1; code = skipBlanks(cursor)) {
    const at = cursor.offset++;
    if (code === 0x28 || code === 0x5b || code === 0x7b) depth++;
    else if (code === 0x29 || code === 0x5d || code === 0x7d) {
      if (depth-- > 0) continue;
      cursor.offset = at;
      return;
    } else if (code === 0x22) cursor.offset = stringEnd(text, at + 1);
    else if (code === 0x23 && text[at + 1] === ';') cursor.offset++;
    else if (code === 0x23 && text[at + 1] === '\\') cursor.offset += 2;
    else if (code === 0x23 && cursor.take(/<</y)) readHereString(cursor, at);
    else if (!isDelimiter(code)) cursor.offset = tokenEnd(text, at);
  }
}

function stringEnd(text: string, start: number): number {
  let index = start;
  while (index < text.length && text[index] !== '"') index += text[index] === '\\' ? 2 : 1;
  return index + 1;
}

function tokenEnd(text: string, start: number): number {
  let index = start;
  while (index < text.length && !isDelimiter(text.charCodeAt(index))) {
    if (text[index] === '|') index = text.indexOf('|', index + 1) + 1 || text.length;
    else index += text[index] === '\\' ? 2 : 1;
  }
  return index;
}
