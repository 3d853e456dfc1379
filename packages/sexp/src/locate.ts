import type { Location } from '@plt/user-error';

/** The line and column of an offset, counted as Racket does: CR, LF and CRLF end a line; tab stops are 8 apart. */
export function locate(text: string, at: number, file: string): Location {
  let line = 1;
  let column = 0;
  for (let index = 0; index < at && index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0x0a || code === 0x0d) {
      if (code === 0x0d || text.charCodeAt(index - 1) !== 0x0d) line++;
      column = 0;
    } else if (code === 0x09) column += 8 - (column % 8);
    else if (code < 0xdc00 || code > 0xdfff) column++;
  }
  return { file, line, column };
}
