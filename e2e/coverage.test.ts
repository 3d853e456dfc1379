import { writeFileSync } from 'node:fs';
import { describe, beforeAll, expect, test } from 'vitest';
import type { Workspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

/** A line that ends in `;-` must be uncovered, one that ends in `;0` must not count, and any other is covered. */
const LIBRARY = `#lang racket/base
;; λ 😀 ;0
(require (for-syntax racket/base))
(provide sign stops either pick)
(define (sign x)
  (if (> x 0)
      'positive
      "<other>")) ;-
(define (stops)
  (list (raise 'stop)
        #| 1 |# ;0
        2)) ;-
(define-syntax-rule (either a b)
  (let ([first a])
    (if first first
        (values b)))) ;-
(define-syntax (pick form)
  (syntax-case form ()
    [(_ a) #'a]
    [(_ a b) ;-
     (begin (void) #'b)])) ;-
(module+ main (sign 0)) ;0`;

/** The numbers of a file's lines in lcov.info, by their count. */
function linesOf(workspace: Workspace, file: string) {
  const record = workspace
    .read('dist/coverage/lcov.info')
    .split(`SF:collects/c/${file}\n`)[1]
    ?.split('end_of_record')[0];
  const having = (count: number) =>
    [...(record ?? '').matchAll(new RegExp(`^DA:(\\d+),${count}$`, 'gm'))].map(([, line]) => Number(line));
  return record && { covered: having(1), uncovered: having(0) };
}

const numbered = (isWanted: (line: string) => boolean, source = LIBRARY) =>
  source.split('\n').flatMap((line, index) => (isWanted(line) ? index + 1 : []));
const UNCOVERED = [8, 12, 16, 20, 21];

describe('coverage', () => {
  let workspace: Workspace;
  let whole: string;
  const cover = (...flags: string[]) => pltTest(workspace, ['-x', '-j', '1', '--cover', ...flags]);
  beforeAll(async () => {
    workspace = await testedWorkspace({
      'collects/c/info.rkt': info(`(define cover-omit-paths '("demo.rkt"))`),
      'collects/c/lib.rkt': LIBRARY.replaceAll('\n', '\r\n'),
      'collects/c/demo.rkt': base('(void)'),
      'collects/c/unloaded.rkt': base('(require "lib.rkt")\n(pick 1 2)'),
      'collects/c/signs.rkt': holds(`(eq? (sign 1) 'positive)`, '"lib.rkt"'),
      'collects/c/stops.rkt': holds('(with-handlers ([symbol? values]) (stops))', '"lib.rkt"'),
      'collects/c/macros.rkt': holds('(either (pick 1) 2)', '"lib.rkt"'),
    });
  });

  test('lines are told apart through branches, errors and macros, and an unloaded module is uncovered', async () => {
    const { output, exitCode } = await cover();
    expect(exitCode, output).toBe(0);
    expect(linesOf(workspace, 'lib.rkt')).toEqual({
      uncovered: numbered((line) => line.endsWith(';-')),
      covered: numbered((line) => !/;[-0]$/.test(line)),
    });
    expect(linesOf(workspace, 'unloaded.rkt')).toEqual({ covered: [], uncovered: [1, 2, 3] });
    expect([linesOf(workspace, 'demo.rkt'), linesOf(workspace, 'info.rkt')]).toEqual([undefined, undefined]);
    expect(output).toMatch(/^collects\/c\/lib.rkt +19 +73\.6% +8, 12, 16, 20-21$/m);
    expect(workspace.read('dist/coverage/index.html')).toContain('href="files/collects/c/lib.rkt.html"');
    expect(workspace.read('dist/coverage/files/collects/c/lib.rkt.html')).toContain(
      '<mark>&#34;&#60;other&#62;&#34;</mark>))',
    );
    whole = workspace.read('dist/coverage/lcov.info');
  });

  test('a plain run shares no pass with it, and a minimum decides the exit code', async () => {
    expect((await pltTest(workspace, ['-x'])).passed).toEqual(['macros', 'signs', 'stops']);
    expect(await cover('--cover-min', '70')).toMatchObject({ exitCode: 0, passed: [] });
    expect(workspace.read('dist/coverage/lcov.info')).toBe(whole);
    const { output, exitCode } = await cover('--cover-min', '72');
    expect([exitCode, output]).toEqual([
      1,
      expect.stringContaining('71.4% of lines are covered, which is under the minimum of 72%'),
    ]);
    expect((await cover('--cover-min', 'most')).output).toContain('a percentage from 0 to 100');
  });

  test('an edit that leaves the bytecode as it was leaves the report so too', async () => {
    workspace.write('collects/c/lib.rkt', `${workspace.read('collects/c/lib.rkt')} and more`);
    expect((await cover()).output).not.toContain('warning');
    expect(workspace.read('dist/coverage/lcov.info')).toBe(whole);
  });

  test('shards merge into the whole, unless one is missing', async () => {
    for (const index of [1, 2, 3]) {
      await cover('--shard', `${index}/3`);
      workspace.write(`../shard${index}/coverage.json`, workspace.read('dist/coverage/coverage.json'));
    }
    const merge = (...paths: string[]) =>
      pltTest(workspace, ['--cover-min', '70', '--cover-merge', ...paths]);
    expect((await merge('../shard1', '../shard2', '../shard3/coverage.json')).exitCode).toBe(0);
    expect(workspace.read('dist/coverage/lcov.info')).toBe(whole);
    expect(await merge('../shard1', '../shard3')).toMatchObject({
      exitCode: 1,
      output: expect.stringContaining('shard 2/3 is missing'),
    });
    expect((await merge('collects/c/lib.rkt')).output).toContain('does not hold coverage');
  });

  test('the Nx target writes the same report', async () => {
    workspace.remove('dist/coverage');
    const { output, exitCode } = await workspace.nx(['test', 'c', '-x', '--cover-min=72'], { reject: false });
    expect([exitCode, output]).toEqual([1, expect.stringContaining('under the minimum of 72%')]);
    expect(workspace.read('dist/coverage/lcov.info')).toBe(whole);
  });

  test('after an edit only the tests that it reaches run, a failure fails, and the report is whole', async () => {
    workspace.write('collects/c/signs.rkt', holds(`(eq? (sign 0) 'positive)`, '"lib.rkt"'));
    expect(await cover()).toMatchObject({ exitCode: 1, failed: ['signs'], passed: [] });
    expect(linesOf(workspace, 'lib.rkt')).toMatchObject({ uncovered: [7, ...UNCOVERED.slice(1)] });

    workspace.write('collects/c/unloaded.rkt', base('(nonsense)'));
    expect(await cover()).toMatchObject({
      exitCode: 1,
      output: expect.stringContaining('nonsense: unbound'),
    });
    expect(workspace.list('dist/coverage')).toEqual([]);
  });
});

test("a module's own macros and its reader count, and bytes that are not UTF-8 shift nothing", async () => {
  const own = `#lang racket/base
;; «café» «thé» ;0
(require (for-syntax racket/base))
(define-syntax (twice form)
  (syntax-case form ()
    [(_ e) #'(* 2 e)]
    [(_ a b) ;-
     #'(* a b)])) ;-
(define-syntax (plain form)
  (cadr (syntax-e form)))
(define-syntax (unused form)
  #'(void)) ;-
(define-for-syntax (wrap inner)
  #\`(list #,inner))
(define-syntax (tested form) (wrap #'1))
(twice (plain 2))
(module+ test (tested) (require "poem.rkt")) ;0`;
  const workspace = await testedWorkspace({
    'collects/c/lang/reader.rkt': base(`(provide (rename-out [read-verse read-syntax]))
(define (read-verse source in)
  (datum->syntax #f \`(module verse racket/base ,(read-string 99 in))))`),
    'collects/c/poem.rkt': '#lang c\nrain\n',
  });
  writeFileSync(workspace.path('collects/c/own.rkt'), own, 'latin1');
  const { output, exitCode } = await pltTest(workspace, ['-x', '--cover']);
  expect(exitCode, output).toBe(0);
  expect(linesOf(workspace, 'own.rkt')).toEqual({
    uncovered: numbered((line) => line.endsWith(';-'), own),
    covered: numbered((line) => !/;[-0]$/.test(line), own),
  });
  expect(linesOf(workspace, 'lang/reader.rkt')).toEqual({ covered: [1, 2, 3, 4], uncovered: [] });
});
