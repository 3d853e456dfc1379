/** Unicode white space, and the byte-order mark, which Racket skips like it. */
export function isWhitespace(code: number): boolean {
  if (code < 0x80) return code === 0x20 || (code >= 0x09 && code <= 0x0d);
  return code === 0xfeff || /\p{White_Space}/u.test(String.fromCharCode(code));
}

/** Whether a character ends a symbol or a number. */
export function isDelimiter(code: number): boolean {
  if (code >= 0x61 && code <= 0x7a) return false;
  switch (code) {
    case 0x22: // "
    case 0x27: // '
    case 0x28: // (
    case 0x29: // )
    case 0x2c: // ,
    case 0x3b: // ;
    case 0x5b: // [
    case 0x5d: // ]
    case 0x60: // `
    case 0x7b: // {
    case 0x7d: // }
      return true;
    default:
      return isWhitespace(code);
  }
}

export function isScalarValue(code: number): boolean {
  return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/** Names that may follow `#\`. Of two names for one character, the first is the one that is written. */
export const CHARACTER_NAMES: readonly (readonly [string, string])[] = [
  ['nul', '\0'],
  ['null', '\0'],
  ['backspace', '\b'],
  ['tab', '\t'],
  ['newline', '\n'],
  ['linefeed', '\n'],
  ['vtab', '\v'],
  ['page', '\f'],
  ['return', '\r'],
  ['space', ' '],
  ['rubout', '\x7f'],
];

/** What a backslash and one character stand for in a string. */
export const STRING_ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  t: '\t',
  n: '\n',
  v: '\v',
  f: '\f',
  r: '\r',
  e: '\x1b',
  '"': '"',
  "'": "'",
  '\\': '\\',
};
