// Racket's character sets as the insides of JavaScript's brackets. All of Racket's classes are ASCII only.
export const CLASS_ESCAPES: Readonly<Record<string, string>> = {
  d: '\\d',
  D: '\\D',
  w: '\\w',
  W: '\\W',
  s: ' \\t\\n\\f\\r',
  S: '\\0-\\x08\\v\\x0e-\\x1f!-\\u{10ffff}',
};

export const POSIX_CLASSES: Readonly<Record<string, string>> = {
  alpha: 'a-zA-Z',
  upper: 'A-Z',
  lower: 'a-z',
  digit: '0-9',
  xdigit: '0-9a-fA-F',
  alnum: 'a-zA-Z0-9',
  word: '\\w',
  blank: ' \\t',
  space: ' \\t\\n\\f\\r',
  graph: '!-~',
  print: ' -~\\t',
  cntrl: '\\0-\\x1f',
  ascii: '\\0-\\x7f',
};

const LAST_CASED_CHARACTER = 0x1e943;

export function literal(character: string): string {
  return /\w/.test(character) ? character : `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}

/** A range of characters. Node 20 cannot ignore case in just a part of a pattern, so both cases are spelled out. */
export function range(from: string, to: string, ignoreCase: boolean): string {
  let set = from === to ? literal(from) : `${literal(from)}-${literal(to)}`;
  const last = ignoreCase ? Math.min(to.codePointAt(0) ?? 0, LAST_CASED_CHARACTER) : -1;
  for (let code = from.codePointAt(0) ?? 0; code <= last; code++) {
    const character = String.fromCodePoint(code);
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      if (other !== character && other.length === character.length) set += literal(other);
    }
  }
  return set;
}
