import { isWhitespace } from './characters.ts';
import type { Cursor } from './cursor.ts';

/** Skips white space and every comment but `#;`. Gives the next character's code, or -1 at the end. */
export function skipBlanks(cursor: Cursor): number {
  const { text } = cursor;
  let index = cursor.offset;
  while (index < text.length) {
    const code = text.charCodeAt(index);
    if (code === 0x20 || isWhitespace(code)) index++;
    else if (code === 0x3b) index = lineEnd(text, index);
    else if (code === 0x23 && text[index + 1] === '|') index = blockCommentEnd(cursor, index);
    else if (code === 0x23 && startsScriptLine(text, index)) index = scriptLineEnd(text, index);
    else {
      cursor.offset = index;
      return code;
    }
  }
  cursor.offset = text.length;
  return -1;
}

// As in Racket, a lone CR does not end a `;` comment.
function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

function startsScriptLine(text: string, at: number): boolean {
  return text[at + 1] === '!' && (text[at + 2] === '/' || text[at + 2] === ' ');
}

// A backslash continues a `#!/` line.
function scriptLineEnd(text: string, at: number): number {
  let end = lineEnd(text, at);
  while (end < text.length && text[end - 1] === '\\') end = lineEnd(text, end + 1);
  return end;
}

function blockCommentEnd(cursor: Cursor, at: number): number {
  const marks = /#\||\|#/g;
  marks.lastIndex = at + 2;
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(cursor.text);
    if (!mark) throw cursor.cutShort('expected a `|#` to close `#|`', at);
    depth += mark[0] === '#|' ? 1 : -1;
  }
  return marks.lastIndex;
}
