import { expect, test } from 'vitest';
import { components } from '../src/link/cycles.ts';
import { edgesOf, info, load, module, MULTI, type Files } from './fixtures.ts';

const TALLY = Object.fromEntries(
  ['main.rkt', 'sub/part.rkt', 'old.ss', 'older.scm', 'lang/reader.rkt', 'text.rktl'].map((file) => [
    `collects/tally/${file}`,
    file.endsWith('.rktl') ? '' : module(),
  ]),
);

async function app(source: string | Uint8Array, more: Files = {}) {
  return (await load({ ...TALLY, 'collects/app/main.rkt': source, ...more })).project('app');
}

const sourceOf = (text: string) => (/^(#lang|#reader|#!|\(module )/.test(text) ? text : module(text));

test.each([
  '#lang tally\nany text ) at all',
  '#!tally',
  '#lang s-exp tally/sub/part',
  '#lang s-exp "../tally/main.rkt"',
  '#lang at-exp s-exp tally',
  '#lang reader "../tally/lang/reader.rkt"',
  '#lang s-exp syntax/module-reader tally',
  '#lang reprovide\ntally',
  '#lang at-exp racket/base\n@list{a " ) ; @b{c}}\n@require[tally]',
  '#lang at-exp racket/base\n@;{ ( } (let () `(,@x) @list|{ } }| @(local-require tally))',
  '#lang scribble/base\nA smiley :)\n@(require tally)',
  '#reader tally/lang/reader (module main racket/base)',
  '#reader(lib "reader.rkt" "tally" "lang")',
  '(module main tally)',
  '(module main mzscheme (require (prefix t: (lib "old.ss" "tally"))))',
  '(module main mzscheme (require-for-syntax tally))',
  '(require tally)',
  '(require tally/sub/part)',
  '(require tally/old)',
  '(require (lib "tally"))',
  '(require (lib "tally/main.ss"))',
  '(require (lib "tally/older.scm"))',
  '(require (lib "part.rkt" "tally" "sub"))',
  '(require "../tally/main.rkt")',
  '(require (file "../tally/sub/../old.ss"))',
  '(require (submod tally inner))',
  '(require (submod "../tally/main.rkt" inner))',
  '(require (for-syntax tally))',
  '(require (for-template tally))',
  '(require (for-label tally))',
  '(require (for-meta 2 racket/base tally))',
  '(require (only-meta-in 0 (for-space s tally)))',
  '(require (prefix-in t: (rename-in (except-in (only-in tally a b) a) [b c])))',
  '(require (combine-in racket/list (subtract-in racket/set tally)))',
  '(require (filtered-in values (matching-identifiers-in #rx"a" tally)))',
  '(require (multi-in tally (main old)))',
  '(require (relative-in tally "sub/part.rkt"))',
  '(#%require (just-meta 0 (all-except tally a)))',
  '(require/typed tally [a Integer])',
  '(require/opaque-type T t? tally)',
  '(define (f) (local-require tally) 1)',
  '(begin-for-syntax (require tally))',
  '(module+ test (require tally))',
  '(module* inner tally)',
  '(lazy-require [tally (a)])',
  '(define-runtime-module-path-index t "../tally/main.rkt")',
  '(define-syntax-rule (m) (require tally))',
  '(require tally) (unclosed',
  '#ci(REQUIRE TALLY)',
])('%j needs tally compiled', async (text) => {
  expect(await app(sourceOf(text))).toMatchObject({
    dependencies: ['tally'],
    compileDependencies: ['tally'],
  });
});

test.each([
  '(include "../tally/text.rktl")',
  '(include (lib "tally/text.rktl"))',
  '(include (build-path up "tally" "text.rktl"))',
  '(include/reader (file "../tally/text.rktl") read-syntax)',
  '(include-bitmap (lib "tally/text.rktl"))',
  '(embed "../tally/text.rktl")',
])('%s reads a file of tally, and does not wait for it', async (text) => {
  expect(await app(module(text))).toMatchObject({
    dependencies: ['tally'],
    compileDependencies: [],
    inputs: ['collects/tally/text.rktl'],
  });
});

test.each([
  '; (require tally)',
  '#| #| |# (require tally) |#',
  '#;(require tally)',
  '(require #;tally racket/list)',
  '"(require tally)"',
  '#<<END\n(require tally)\nEND',
  "'(require tally)",
  '`(module m tally)',
  '#((require tally))',
  '|(require tally)|',
  '(list #\\; #\\" tally)',
  '(module tally racket/base) (require \'tally (submod "." tally))',
  '(require (only-in racket/list tally) (prefix-in tally racket/set))',
  '(require tally/missing "tally.rkt")',
  '(racketblock (require tally))',
  '#lang at-exp racket/base\n@list{\n(require tally)\n}\n@; (require tally)\n#;@(require tally) @racket[(require tally)]',
  '#lang scribble/base\n@racketblock[(require tally)]',
])('%j is no edge', async (text) => {
  expect((await app(sourceOf(text))).dependencies).toEqual([]);
});

test("an included file's requires are its module's, even where includes loop", async () => {
  const project = await app(module('(include "parts/a.rktl")'), {
    'collects/app/parts/a.rktl': '(include "b.rktl")',
    'collects/app/parts/b.rktl': '(include "a.rktl") (require "../tally/main.rkt")',
  });
  expect(project.compileDependencies).toEqual(['tally']);
});

test('omitted modules and manuals give edges that compiling does not wait for', async () => {
  const project = await app(module(), {
    'collects/app/info.rkt': info('(define compile-omit-paths \'("tests"))'),
    'collects/app/tests/a.rkt': module('(require tally)'),
    'collects/app/app.scrbl': '#lang scribble/manual\n@require[(for-label other)]',
    'collects/other/main.rkt': module(),
  });
  expect(project).toMatchObject({ dependencies: ['other', 'tally'], compileDependencies: [] });
});

test('an omitted module that another collection requires is compiled by its own', async () => {
  const workspace = await load({
    'collects/a/info.rkt': info("(define compile-omit-paths 'all)"),
    'collects/a/main.rkt': module('(require c)'),
    'collects/b/main.rkt': module('(require a)'),
    'collects/c/main.rkt': module(),
  });
  expect(workspace.project('a')).toMatchObject({
    modules: ['collects/a/main.rkt'],
    compileDependencies: ['c'],
  });
});

test('a module in no collection goes to the first that reaches it', async () => {
  const workspace = await load({
    ...TALLY,
    'collects/a/main.rkt': module('(require "../../shared/x.rkt")'),
    'collects/b/main.rkt': module('(require "../../shared/x.rkt")'),
    'shared/x.rkt': module('(require tally)'),
  });
  expect(edgesOf(workspace)).toEqual(['a -> tally', 'b -> a']);
});

test('only a language that is not S-expressions falls back on `deps`, and on what those imply', async () => {
  const deps = info(
    '(define deps \'("base" ["tally" #:version "1"])) (define build-deps \'("../x/extra.zip"))',
  );
  const workspace = await load({
    'text/info.rkt': deps,
    'text/main.rkt': '#lang datalog\nparent(a, b).',
    'plain/info.rkt': deps,
    'plain/main.rkt': '#lang at-exp racket/base\n@list{a}',
    'tally/info.rkt': `${MULTI}(define implies '("tally-lib"))`,
    'tally-lib/info.rkt': info('(define collection "counting")'),
    'extra/info.rkt': info(),
  });
  expect(edgesOf(workspace)).toEqual(['text -> counting', 'text -> extra']);
});

test('`compile-depends` adds an edge, and a module that a pre-installer will write has one', async () => {
  const project = await app(module('(require maker/generated)'), {
    'collects/app/info.rkt': info('(define compile-depends \'("tally"))'),
    'collects/maker/info.rkt': info('(define pre-install-collection "make.rkt")'),
  });
  expect(project.compileDependencies).toEqual(['maker', 'tally']);
});

test.each([
  ['binary', Uint8Array.from({ length: 4096 }, (_, index) => (index * 37) % 256)],
  ['UTF-16', Buffer.from('\uFEFF#lang racket/base', 'utf16le')],
  ['deeply nested', module(`${'('.repeat(100_000)}${')'.repeat(100_000)}`)],
  ['deeply nested in a require', module(`(require ${'(for-syntax '.repeat(20_000)}x${')'.repeat(20_001)}`)],
  ['unclosed many times', `#lang text\n${'(require \n'.repeat(20_000)}`],
  ['circular', module('#0=(a #0#)')],
])('a module that is %s is left for the compiler to judge', async (_, source) => {
  expect(await app(source)).toMatchObject({ modules: ['collects/app/main.rkt'], errors: [] });
});

test('a cycle is one unit, after what it needs, and its edges stay true', async () => {
  const requires = { a: 'b', b: 'c', c: 'a z', top: 'c', z: '' };
  const workspace = await load(
    Object.fromEntries(
      Object.entries(requires).map(([name, paths]) => [
        `collects/${name}/main.rkt`,
        module(`(require ${paths})`),
      ]),
    ),
  );
  const names = (list: { name: string }[]) => list.map(({ name }) => name).join();
  expect(
    workspace.units.map(({ projects, dependencies }) => `${names(projects)} < ${names(dependencies)}`),
  ).toEqual(['z < ', 'a,b,c < z', 'top < a']);
  expect(edgesOf(workspace)).toEqual(['a -> b', 'b -> c', 'c -> a', 'c -> z', 'top -> c']);
});

test('a chain or a cycle may be very long', () => {
  expect(components([0], (node) => (node < 50_000 ? [node + 1] : []))).toHaveLength(50_001);
  expect(components([0], (node) => [(node + 1) % 50_000])).toHaveLength(1);
});
