import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodeText,
  equalityKey,
  MAX_DEPTH,
  readAll,
  Reader,
  ReadError,
  toJson,
  write,
} from '../src/index.ts';
import { SYNTAX_CASES } from './syntax-cases.ts';

const read = (text) => readAll(text, 'a.rkt');

function failure(text) {
  try {
    read(text).forEach(write);
  } catch (error) {
    if (error instanceof ReadError) return error;
    throw error;
  }
}

test('a reader starts where it is told, places each datum and stops right after it', () => {
  const reader = new Reader('skip (a "b")\nrest', { file: 'a.rkt', start: 4 });
  expect(reader.read()).toMatchObject({ at: 5, items: [{ at: 6 }, { at: 8 }] });
  expect(reader.offset).toBe(12);
  reader.offset = 15;
  expect(reader.read()).toEqual({ type: 'symbol', name: 'st', at: 15 });
  expect(reader.read()).toBeUndefined();
});

test('a reader can go on after an error', () => {
  const reader = new Reader('#ci(a #zap) B', { file: 'a.rkt' });
  expect(() => reader.read()).toThrow('a.rkt:1:6: bad syntax `#zap`');
  reader.offset = 11;
  expect(write(reader.read())).toBe('B');
});

test.each([
  ['#lang racket/base\r\n(a)', 'racket/base', '(a)'],
  ['#!/usr/bin/env racket\n; note\n#| x |# #;(y) #lang info (a)', 'info', '(a)'],
  ['#!r6rs (a)', 'r6rs', '(a)'],
  ['#lang s-exp "lang.rkt"', 's-exp', '"lang.rkt"'],
  ['(module a b)', undefined, '(module a b)'],
  ['#reader(lib "x.ss") (a)', undefined, '(#%reader (lib "x.ss"))'],
])('the language of %j is %s', (text, name, next) => {
  const reader = new Reader(text, { file: 'a.rkt' });
  expect(reader.readLanguage()?.name).toBe(name);
  expect(write(reader.read())).toBe(next);
});

test.each(['#lang', '#lang  info', '#langinfo', '#lang info/', '#lang a.b'])(
  '%j names no language',
  (text) => {
    expect(() => new Reader(text, { file: 'a.rkt' }).readLanguage()).toThrow(/a\.rkt:1:0: .*after `#lang`/);
  },
);

test('numeric vectors read as vectors', () => {
  expect(read('#fl(1 2.5) #fx3(1) #fl1()').map(write)).toEqual(['#(1.0 2.5)', '#(1 1 1)', '#(0.0)']);
  expect(failure('#fx(1.5)').reason).toBe('`#fx` takes only integers');
});

test('an error gives the file, position and cause', () => {
  expect(failure('(a\r\n\t(b]').message).toBe('a.rkt:2:10: expected a `)` to close `(`, but found `]`');
  expect(failure('"C:\\plt"').message).toMatch(/^a\.rkt:1:3: `\\p` is not a valid escape.*\n {2}hint: /);
});

test('every truncation of a datum is incomplete, and a wrong datum is not', () => {
  const text = String.raw`(a . (#true #\space "x\u3bb\ud83d\ude00" #"\1" |b c| #hash((1 . 1/02)) #rx#"a" #x1F
    #| c |# #;d ',@e #&f #s(g) #2(h) #0=i #0# #:k (l . m . n) (o .p) #<<E${'\nq\nE\n'}))`;
  expect(failure(text)).toBeUndefined();
  for (let end = 1; end < text.length; end++) {
    expect(failure(text.slice(0, end))?.incomplete, text.slice(0, end)).toBe(true);
  }
  for (const wrong of ['(a]', ')', '(#zap a', '("\\q" a']) expect(failure(wrong).incomplete).toBe(false);
});

test.each(['(', "'", '#(', '#&', '#;', '#ci', '#hash((a . ', '#s(a ', '(a . '])(
  'endless nesting of %j is refused',
  (opening) => expect(failure(opening.repeat(100_000)).reason).toContain('nested more than'),
);

test('the deepest value that reads can be written', () => {
  const text = '#('.repeat(MAX_DEPTH) + ')'.repeat(MAX_DEPTH);
  expect(write(read(text)[0])).toBe(text);
});

test('a short text cannot ask for a huge value', () => {
  const doubling = Array.from({ length: 60 }, (_, n) => `#${n + 1}=(#${n}# #${n}#)`).join(' ');
  for (const text of ['#99999999999(1)', '#999(#999(#999(1)))', `(#0=a ${doubling})`, '#e1e999999999']) {
    expect(failure(text).reason).toContain('too large');
  }
  expect(failure(`#${'9'.repeat(400)}(1)`).reason).toContain('too large');
  expect(failure('#0=(a #0#)').reason).toContain('contains itself');
  expect(read('1e999999999 #x1s-fffffff').map(write)).toEqual(['+inf.0', '0.0']);
});

test('very long tokens and lists read', () => {
  const digits = '1'.repeat(300_000);
  const types = read(`${digits} ${digits}x ${digits}.5 (${'a '.repeat(300_000)} . (b))`).map(
    ({ type }) => type,
  );
  expect(types).toEqual(['number', 'symbol', 'number', 'list']);
});

test('mutated text gives a ReadError, or values that survive writing and reading again', () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(3),
    fc.oneof(fc.constantFrom(...'#()"\\|.;019e'), fc.string({ maxLength: 2 })),
  );
  const sound = SYNTAX_CASES.filter((text) => !failure(text));
  const property = fc.property(
    fc.array(fc.constantFrom(...sound)),
    fc.array(edit, { maxLength: 3 }),
    (texts, edits) => {
      let text = texts.join('\n');
      for (const [place, dropped, added] of edits) {
        const at = place % (text.length + 1);
        text = text.slice(0, at) + added + text.slice(at + dropped);
      }
      text = Buffer.from(text).toString();
      const error = failure(text);
      if (error) return void expect(error.message).toMatch(/^a\.rkt:\d+:\d+: \S/);
      const data = read(text);
      expect(read(data.map(write).join(' ')).map(equalityKey)).toEqual(data.map(equalityKey));
    },
  );
  fc.assert(property, { seed: 7, numRuns: 5000 });
});

test('a byte-order mark is dropped, and UTF-16 is refused by name', () => {
  expect(decodeText(Buffer.from('\uFEFF#lang info'), 'a.rkt')).toBe('#lang info');
  for (const text of ['\uFEFF#lang info', '#lang info']) {
    for (const bytes of [Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
      expect(() => decodeText(bytes, 'a.rkt')).toThrow(/^a\.rkt: .*UTF-16.*\n {2}hint: save it as UTF-8/);
    }
  }
});

test('JSON keeps what it can and spells out the rest', () => {
  const [datum] = read('(a "b" #:c 1.5 1/3 +inf.0 #f #(1) (x . y) #hash((k . #"v")) #rx"z")');
  expect(toJson(datum)).toEqual([
    'a',
    'b',
    '#:c',
    1.5,
    '1/3',
    '+inf.0',
    false,
    [1],
    ['x', '.', 'y'],
    { k: 'v' },
    '#rx"z"',
  ]);
});
