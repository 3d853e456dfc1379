// The syntax that starts with `#`, comments aside.
import { hashTable, splitPair } from './construct.ts';
import type { Cursor } from './cursor.ts';
import type { Datum, DatumOf } from './datum.ts';
import { flonum } from './reals.ts';
import type { Repeats } from './repeats.ts';
import { readCharacter, readHereString, readString } from './text-literals.ts';
import { readPrefixedNumber, readSymbolOrNumber, readToken } from './tokens.ts';

/** What these forms need of the parser that meets them. */
export interface Nesting {
  cursor: Cursor;
  repeats: Repeats;
  foldCase: boolean;
  depth: number;
  /** Reads the datum that must follow the prefix at `at`. */
  operand(at: number): Datum;
  /** Reads the operand, and gives `(name operand)`. */
  wrapped(name: string, at: number): Datum;
  /** Reads from an opening bracket to its match, allowing no dot. */
  sequence(): Datum[];
}

export function readSharpForm(parser: Nesting): Datum {
  const { cursor } = parser;
  const at = cursor.offset;
  const second = cursor.text.charAt(at + 1);
  cursor.offset += 2;
  switch (second) {
    case ':':
      if (cursor.take(/\./y) && cursor.atDelimiter()) throw cursor.badToken('unexpected `.`', at);
      cursor.offset = at + 2;
      return { type: 'keyword', name: readToken(cursor, parser.foldCase), at };
    case "'":
      return parser.wrapped('syntax', at);
    case '`':
      return parser.wrapped('quasisyntax', at);
    case ',':
      return parser.wrapped(cursor.take(/@/y) ? 'unsyntax-splicing' : 'unsyntax', at);
    case '\\':
      return { type: 'char', value: readCharacter(cursor, at), at };
    case '"':
      return { type: 'bytes', value: Buffer.from(readString(cursor, at, true), 'latin1'), at };
    case '&':
      return { type: 'box', content: parser.operand(at), at };
    case '%':
      cursor.offset = at;
      return readSymbolOrNumber(cursor, parser.foldCase);
    default:
      cursor.offset = at + 1;
      return readBoolean(cursor, at) ?? readWordForm(parser, at);
  }
}

function readBoolean(cursor: Cursor, at: number): Datum | undefined {
  const word = cursor.take(/true|false|[tfTF]/y);
  if (word && cursor.atDelimiter()) return { type: 'boolean', value: word[0] === 't' || word === 'T', at };
  cursor.offset = at + 1;
  return undefined;
}

function readWordForm(parser: Nesting, at: number): Datum {
  const { cursor } = parser;
  let word: string | undefined;
  if ((word = cursor.take(/(?:[fF][lx])?\d*(?=[([{])/y)) !== undefined) return readVector(parser, word, at);
  if ((word = cursor.take(/[rp]x#?"/y))) {
    const bytes = word.includes('#');
    const syntax = word.startsWith('r') ? 'rx' : 'px';
    return { type: 'regexp', syntax, bytes, source: readString(cursor, at, bytes), at };
  }
  if ((word = cursor.take(/hash(?:eqv?|alw)?(?=[([{])/iy))) return readHash(parser, word, at);
  if (cursor.take(/s(?=[([{])/y)) return readPrefab(parser, at);
  if (cursor.take(/<</y)) return { type: 'string', value: readHereString(cursor, at), at };
  if (cursor.take(/reader/y)) return parser.wrapped('#%reader', at);
  if ((word = cursor.take(/c[is]/iy))) {
    const outer = parser.foldCase;
    parser.foldCase = word.toLowerCase() === 'ci';
    const datum = parser.operand(at);
    parser.foldCase = outer;
    return datum;
  }
  if ((word = cursor.take(/\d{1,8}[=#]/y))) {
    const label = parseInt(word, 10);
    if (word.endsWith('#')) return parser.repeats.lookUp(label, at, parser.depth);
    return parser.repeats.define(label, at, () => parser.operand(at));
  }
  if (cursor.take(/[eibodx]/iy)) {
    cursor.offset = at;
    return readPrefixedNumber(cursor);
  }
  if (cursor.take(/lang |![a-z\d]/iy))
    throw cursor.error('`#lang` is allowed only at the start of a file', at);
  if (cursor.take(/~/y)) throw cursor.error('this is compiled code, not source', at);
  throw cursor.badToken(`bad syntax \`#${cursor.take(/[^\s()[\]{}"]{0,20}/y) ?? ''}\``, at);
}

function readVector(parser: Nesting, prefix: string, at: number): Datum {
  const kind = prefix.replace(/\d+/, '').toLowerCase();
  const length = prefix.slice(kind.length);
  const element = (item: Datum): Datum => {
    if (kind === '' || (kind === 'fx' && item.type === 'number' && /^-?\d+$/.test(item.text))) return item;
    if (kind === 'fl' && item.type === 'number') return { ...item, ...flonum(item.value) };
    throw parser.cursor.error(
      `\`#${kind}\` takes only ${kind === 'fx' ? 'integers' : 'numbers'}`,
      item.at ?? at,
    );
  };
  const items = parser.sequence().map(element);
  const zero = element({ type: 'number', value: 0, text: '0', at });
  return { type: 'vector', items: length ? parser.repeats.fill(items, Number(length), zero, at) : items, at };
}

function readHash(parser: Nesting, kind: string, at: number): Datum {
  const entries = parser.sequence().map((item) => {
    const pair = splitPair(item);
    if (!pair) throw parser.cursor.error('expected `(key . value)` in a hash table', item.at ?? at);
    return pair;
  });
  return { ...hashTable(kind.toLowerCase() as DatumOf<'hash'>['kind'], entries), at };
}

function readPrefab(parser: Nesting, at: number): Datum {
  const [key, ...fields] = parser.sequence();
  const name = key?.type === 'list' ? key.items[0] : key;
  if (!key || name?.type !== 'symbol')
    throw parser.cursor.error("expected a structure's name after `#s(`", at);
  return { type: 'prefab', key, fields, at };
}
