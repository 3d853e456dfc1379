import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseInfo } from '@plt/info-reader';
import { declarationsOf, isOlder, isValidVersion, parseSource } from '../src/index.ts';
import {
  editBytes,
  withDependency,
  withMovedDependency,
  withoutDependency,
  withoutSecrets,
} from '../src/index.ts';
import { info } from './site.ts';

const SOURCES =
  `tally a/tally ../tally/ a/tally.zip tally.tar.gz /a/tally.plt file:///a/tally file:///a/tally.tgz a/b.c
http://h.invalid/a/tally.zip https://h.invalid/tally.tar?x=1 https://h.invalid/a/tally/ https://h.invalid/tally.git
https://h.invalid/r.git/?path=a/tally#v1 git://h.invalid/a/tally git+https://h.invalid:81/tally git+http://h.invalid/r?path=tally
git://github.com/u/tally.git#dev git://github.com/u/r?path=tally github://github.com/u/tally/main github://github.com/u/r/main/a/tally/`.split(
    /\s+/,
  );
const VERSIONS = '1 1.0 1.0.0 1.0.1 1.10 1.9 01.2 1.100 1.2.0.1 1.2.3.0 1.2.3.4 1.2.3.4.5 10.0 1.2b'.split(
  ' ',
);

test('sources and versions are read as Racket reads them', () => {
  const program = `(define-values (sources versions) (values (read) (read)))
(for ([s sources]) (let-values ([(name type) (package-source->name+type s #f)]) (printf "~a ~a\\n" name type)))
(for-each displayln (sort (filter valid-version? versions) version<?))`;
  const input = [SOURCES, VERSIONS]
    .map((words) => `(${words.map((word) => `"${word}"`).join(' ')})`)
    .join('');
  const libraries = ['racket/base', 'pkg/name', 'version/utils'].flatMap((name) => ['-l', name]);
  const said = execFileSync('racket', [...libraries, '-e', program], { input }).toString();
  expect([
    ...SOURCES.map(parseSource).map(({ name, kind }) => `${name ?? '#f'} ${kind}`),
    ...VERSIONS.filter(isValidVersion).sort((a, b) => (isOlder(a, b) ? -1 : 1)),
  ]).toEqual(
    said
      .replace(/ file.*/g, ' archive')
      .replace(/ dir.*/g, ' folder')
      .replace(/ git.*/g, ' git')
      .trim()
      .split('\n'),
  );
});

test('each spelling of a repository gives what git needs, and nothing that git could take for an option', () => {
  const wanted = { repository: 'https://github.com/u/r', ref: 'dev', path: ['a', 'b'] };
  for (const source of [
    'github://github.com/u/r/dev/a/b',
    'git://github.com/u/r?path=a/b#dev',
    'git+https://github.com/u/r/?path=a%2Fb#dev',
  ])
    expect(parseSource(source)).toMatchObject(wanted);
  for (const end of ['#--upload-pack=x', '#%2Dq', '#a:b', '#+a', '?path=../a'])
    expect(() => parseSource(`https://ann:secret@h.invalid/r.git${end}`)).toThrow(
      /^"https:\/\/h.invalid\/r.git.* is not a package source/,
    );
  for (const login of ['https://ann:se/cret@', 'https://se/cret@', 'git+https://ann:se#cret@', 'ann:secret@'])
    expect(() => parseSource(`${login}h.invalid/r.git`)).toThrow(/^(?!.*cret).* it is not a valid URL/);
  expect(() => parseSource('ftp://h.invalid/r.git')).toThrow(/does not know that kind of URL/);
  expect(() => parseSource('ssh://-oProxyCommand=x/r.git')).toThrow(/not a valid URL/);
  expect(withoutSecrets('https://a:b@c@h.invalid/r.git?private_token=x&path=a#v')).toBe(
    'https://h.invalid/r.git?path=a#v',
  );
});

test('a malformed dependency is placed in its info file', () => {
  const declared = (deps: string) =>
    declarationsOf(parseInfo(Buffer.from(info(`(define deps '(${deps}))`)), 'info.rkt'));
  expect(declared('("a" "1.2") ("b" #:platform #rx"win" #:version "2.0")').deps).toEqual([
    { name: 'a', version: '1.2' },
    { name: 'b', version: '2.0', platform: '#rx"win"' },
  ]);
  for (const entry of [
    'a',
    '("a" #:version 1.2)',
    '("a" #:platform beos)',
    '("a" #:version "1.0" #:version "1.1")',
    '"a b"',
    '()',
  ])
    expect(() => declared(entry)).toThrow(/^info.rkt:2:0: `deps` has a bad entry/);
});

test.each([
  [`(define deps '("a" "b")) ; why`, `(define deps '("a" "b" "new")) ; why`],
  [`(define deps '())`, `(define deps '("new"))`],
  [`(define deps (list))`, `(define deps (list "new"))`],
  [
    `(define deps\n  '("a" ; why\n    ("b" #:version "1.0")))`,
    `(define deps\n  '("a" ; why\n    ("b" #:version "1.0")\n    "new"))`,
  ],
  [
    '(define deps `("a" ; why\n               ))',
    '(define deps `("a" ; why\n               "new"\n               ))',
  ],
  [
    `#;(define deps '("old"))\r\n(define deps '["a"\r\n  "b"])`,
    `#;(define deps '("old"))\r\n(define deps '["a"\r\n  "b"\r\n  "new"])`,
  ],
])('adding to %j and removing again keep the layout', (before, after) => {
  expect(withDependency(info(before), 'info.rkt', 'deps', { source: 'new' })).toBe(info(after));
  expect(withoutDependency(info(after), 'info.rkt', 'deps', 'new')).toBe(info(before));
});

test('an edit defines a missing field, swallows no bracket, and leaves a computed list alone', () => {
  const add = (text: string) => withDependency(text, 'info.rkt', 'deps', { source: 'a"', version: '1.0' });
  const entry = '("a\\"" #:version "1.0")';
  expect(add('#lang info')).toBe(`#lang info\n(define deps '(${entry}))\n`);
  expect(add('(module info info\n  (define x 1))')).toBe(
    `(module info info\n  (define x 1)\n  (define deps '(${entry})))`,
  );
  expect(add(info('(define deps (list "b"))'))).toBe(info(`(define deps (list "b" '${entry}))`));
  expect(
    withoutDependency(info(`(define deps '("a" ; why\n "https://h.invalid/b.git"))`), '', 'deps', 'b'),
  ).toBe(info(`(define deps '("a" ; why\n ))`));
  expect(() => add(info('(define deps (append a b))'))).toThrow(
    /info.rkt:2:0: `deps` is not written as a plain list/,
  );
});

test.each([
  [`'("a" "b")`, `'(("a" #:version "2.0") "b")`],
  [`(list "a" "b")`, `(list '("a" #:version "2.0") "b")`],
  [`'(["a"  "1.0"])`, `'(["a"  "2.0"])`],
  [`'(("a" ; why\n #:platform unix))`, `'(("a" #:version "2.0" ; why\n #:platform unix))`],
  [`(list '("../a" #:platform unix #:version "1.0"))`, `(list '("../a" #:platform unix #:version "2.0"))`],
])('a new bound in %j changes nothing else', (before, after) => {
  expect(withDependency(info(`(define deps ${before})`), '', 'deps', { source: 'a', version: '2.0' })).toBe(
    info(`(define deps ${after})`),
  );
});

test('an entry that moves to another field keeps its options', () => {
  const text = info(`(define deps (list "b")) (define build-deps '(("a" #:platform unix) "c"))`);
  expect(withMovedDependency(text, '', 'build-deps', 'deps', 'a')).toBe(
    info(`(define deps (list "b" '("a" #:platform unix))) (define build-deps '("c"))`),
  );
});

test('an edit keeps every other byte, whatever the encoding', () => {
  const piece = fc.oneof(
    fc.integer({ min: 0x80, max: 0xff }).map((byte) => Buffer.of(byte)),
    fc.constantFrom('é', '\u{10080}', '\uFFFD', 'x').map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), fc.constantFrom('', '\uFEFF'), (pieces, mark) => {
      const file = (deps: string) =>
        Buffer.concat(
          [`${mark}#lang info\n(define name "`, ...pieces, `")\n(define deps '(${deps})) ; `, ...pieces].map(
            (each) => Buffer.from(each),
          ),
        );
      expect(editBytes(file('"a"'), (text) => withDependency(text, '', 'deps', { source: 'b' }))).toEqual(
        file('"a" "b"'),
      );
    }),
    { seed: 1 },
  );
});
