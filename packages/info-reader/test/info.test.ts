import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { UserError, write } from '@plt/sexp';
import { resolve } from '@plt/system';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { getInfo, parseInfo } from '../src/index.ts';

const samplePath = (name) => fileURLToPath(new URL(`samples/${name}`, import.meta.url));
const sample = (name) => getInfo(samplePath(name));
const parse = (body, options) =>
  parseInfo(Buffer.from(`#lang info\n${body}`), '/c/tally/sub/info.rkt', options);

test('computed fields have their values', () => {
  const info = sample('computed');
  expect(Object.fromEntries(info.fields.map((field) => [field, write(info.get(field))]))).toEqual({
    stem: '"tally"',
    name: '"tally-tools"',
    'racket-launcher-names': '("tally" "count")',
    'racket-launcher-libraries': '("main.rkt" "bin/count.rkt")',
    'compile-omit-paths': String.raw`("drafts" #px"\\.tmp\\.rkt$")`,
    deps: '(("base" #:version "8.0"))',
    blurb: String.raw`"Two\nlines."`,
  });
});

test('a case-folded module reads', () => {
  expect(sample('case-folded').string('name')).toBe('Tally');
});

test('a string constant spoils only its own field', () => {
  const info = sample('string-constant');
  expect(info.strings('mzscheme-launcher-names')).toEqual(['tally']);
  expect(() => info.get('tool-names')).toThrow(/info\.ss:4:28: `string-constant`/);
});

test('the literal fields of a pre-module procedure read', () => {
  const info = sample('procedure-2000');
  expect(info.fields).toEqual(['name', 'compile-omit-files']);
  expect(info.strings('compile-omit-files')).toEqual(['draft.ss']);
});

test('a pre-module procedure may bind variables, share a clause and hold code that cannot be evaluated', () => {
  const text = `(let ([files '("a.ss")]) (lambda (what fail)
    (case what [(clean omit) files] [(install) (lambda (home) 1)] [(clean) 0] [else (fail)])))`;
  const info = parseInfo(Buffer.from(text), 'info.ss');
  expect(info.fields).toEqual(['clean', 'omit', 'install']);
  expect(info.strings('clean')).toEqual(['a.ss']);
  expect(() => info.get('install')).toThrow('info.ss:2:48: `lambda` is not defined');
});

test('a definition with two values is an error with its position and a hint', () => {
  expect(() => sample('two-values')).toThrow(
    'info.rkt:3:0: `define` takes one name and one value, but `version` has two\n' +
      `  hint: to give several values, write (define version '("1.0" "2.0"))`,
  );
});

test('a fault reaches the fields that use it, and no others', () => {
  const info = parse('(define a (list (car 1)))\n(define b a)\n(define c "fine")');
  expect(() => info.get('b')).toThrow(':2:16: `car` expects a pair, but was given 1');
  expect(info.string('c')).toBe('fine');
});

test('typed access takes paths as strings, and places a wrong shape', () => {
  const info = parse('(define a (build-path "x" "y"))\n(define b (list a "z"))\n(define c car)');
  expect([info.string('a'), info.strings('b')]).toEqual(['x/y', ['x/y', 'z']]);
  expect([info.get('none'), info.string('none'), info.strings('none')]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(() => info.string('b')).toThrow(':3:0: `b` must be a string');
  expect(() => info.strings('a')).toThrow(':2:0: `a` must be a list of strings');
  expect(() => info.get('c')).toThrow(':4:0: `c` is a procedure');
  expect(info.error('none', 'why').message).toBe('/c/tally/sub/info.rkt: why');
});

test('envReads lists what getenv asked for, allowed or not, before any field is read', () => {
  expect(parse('(define a (getenv "A"))', { env: {} }).envReads).toEqual(['A', 'PLT_INFO_ALLOW_VARS']);
  expect(parse('(define a 1)').envReads).toEqual([]);
});

test("collection-path finds the file's own collection, and others through the caller", () => {
  const body = '(define own (collection-path "tally" "icons")) (define other (collection-path "net/x"))';
  expect(parse(body).string('own')).toBe(resolve('/c/tally/icons'));
  expect(() => parse(body).get('other')).toThrow('cannot find the collection `net/x`');
  expect(parse(body, { collectionPath: (parts) => `/r/${parts.join('+')}` }).string('other')).toBe(
    '/r/net+x',
  );
});

test.each([
  ['(string-append $ $)', 'too large'],
  ['(list $ $)', 'too large'],
  [`${'(list '.repeat(900)}$${')'.repeat(900)}`, 'nested more than'],
])('a value that keeps growing is a fault of its field (%#)', (step, reason) => {
  const steps = Array.from({ length: 60 }, (_, n) => `(define v${n + 1} ${step.replaceAll('$', `v${n}`)})`);
  const info = parse(`(define v0 "x") ${steps.join('\n')} (define name "fine")`);
  expect(() => info.get('v60')).toThrow(reason);
  expect(info.string('name')).toBe('fine');
});

test('a mutated file gives values or placed errors', () => {
  const texts = ['computed/info.rkt', 'procedure-2000/info.ss', 'string-constant/info.ss'].map((name) =>
    readFileSync(samplePath(name), 'utf8'),
  );
  const added = fc.constantFrom('', ...'()\'`,"#', ' . ', ',@', ' car ', '(hash)', '()', ' if ');
  const property = fc.property(
    fc.constantFrom(...texts),
    fc.nat(),
    fc.nat(8),
    added,
    (text, place, dropped, piece) => {
      const at = place % text.length;
      try {
        const info = parseInfo(Buffer.from(text.slice(0, at) + piece + text.slice(at + dropped)), 'info.rkt');
        for (const field of info.fields) write(info.get(field));
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect(error.message).toMatch(/^info\.rkt:\d+:\d+: /);
      }
    },
  );
  fc.assert(property, { seed: 7, numRuns: 3000 });
});
