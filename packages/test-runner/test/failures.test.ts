import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { excerpt } from '../../workspace-session/src/session/excerpt.ts';
import { around, outlineOf } from '../src/choice/outline.ts';
import { patternFor } from '../src/choice/rerun.ts';
import { withChecksExplained } from '../src/failures/checks.ts';
import { difference } from '../src/failures/difference.ts';
import { nearestModules } from '../src/failures/find-exceptions.ts';
import { withTraces } from '../src/failures/traces.ts';

const root = mkdtempSync(join(tmpdir(), 'failures-'));
mkdirSync(join(root, 'c'));
writeFileSync(join(root, 'c/a.rkt'), '#lang racket/base\r\n\t(+ 1 (car x))\r\n(define (f)\r\n  2)\r\n');
afterAll(() => rmSync(root, { recursive: true }));

const DASHES = '-'.repeat(20);
const shown = (expected: string, actual: string) =>
  difference(expected, actual)
    ?.slice(3)
    .map(({ text }) => text);

describe('a difference', () => {
  test('has the changed lines, and two equal ones on each side', () => {
    const lines = Array.from({ length: 24 }, (_, index) => `line ${index}`);
    expect(shown(lines.join('\n'), lines.with(10, 'other').join('\n'))).toEqual([
      '  ... 8 equal lines',
      '  line 8',
      '  line 9',
      '- line 10',
      '+ other',
      '  line 11',
      '  line 12',
      '  ... 11 equal lines',
    ]);
  });

  test('marks what differs in a long line, and cuts only what is equal', () => {
    const [before, after] = ['a'.repeat(100), 'z'.repeat(100)];
    const [kept, rest] = [`...${before.slice(60)}`, `${after.slice(60)}...`];
    expect(shown(`${before}1${after}`, `${before}23${after}`)).toEqual([
      `- ${kept}1${rest}`,
      `+ ${kept}23${rest}`,
      `${' '.repeat(45)}^^`,
    ]);
  });

  test('splits strings at their line ends, and not at an escaped backslash', () => {
    expect(shown(String.raw`"first line\nc:\\new\nthird"`, String.raw`"first line\nc:\\new\nlast"`)).toEqual([
      String.raw`  "first line\n`,
      String.raw`  c:\\new\n`,
      '- third"',
      '+ last"',
    ]);
  });

  test('is not made of short values', () => expect(shown('1', '2')).toBeUndefined());
});

test('a report that is not understood keeps all its text', () => {
  const long = 'x'.repeat(40);
  for (const fields of [
    `name:       check-equal?\nactual:\n  #<board\n${long}>\nexpected:\n  #<board\nother>\n`,
    `name:       check-equal?\nactual:     ${long}\nexpected:\n  #<board\nother>\n`,
    `name:       check-match\nactual:     ${long}\nexpected:   (list _)\n`,
  ]) {
    const output = `before\n${DASHES}\nFAILURE\n${fields}${DASHES}\nafter`;
    expect(withChecksExplained(output, () => [])).toEqual([{ text: output }]);
  }
});

test('an excerpt counts columns as Racket does, and marks one form', () => {
  expect(excerpt(root, { file: 'c/a.rkt', line: 2, column: 13 })).toEqual([
    '  2 |         (+ 1 (car x))',
    '    |              ^^^^^^^',
  ]);
  expect(excerpt(root, { file: 'c/a.rkt', line: 3, column: 0 })[1]).toBe('    | ^^^^^^^^^^^');
  expect(excerpt(root, { file: 'c/a.rkt', line: 9, column: 0 })).toEqual([]);
  expect(excerpt(root, { file: 'c/gone.rkt', line: 1, column: 0 })).toEqual([]);
});

describe('a trace', () => {
  const context = `\n  context...:\n   /usr/racket/list.rkt:1:0: map\n   ${root}/c/a.rkt:3:0: f\n   body of 'plt-test-process`;

  test("keeps only the user's frames", () => {
    expect(withTraces(root, 'c/a.rkt', `boom${context}\nlater\n`)).toBe(
      'boom\n  context...:\n   c/a.rkt:3:0: f\nlater\n',
    );
  });

  test('goes with its message, and not with the same words elsewhere', () => {
    const frames = [2, 2, 3].map((line) => ({ file: 'c/a.rkt', line, column: line === 2 ? 13 : 0 }));
    expect(withTraces(root, 'c/a.rkt', `boom\nnext\nboom${context}\n`, [{ message: 'boom', frames }])).toBe(
      `boom\nnext\nboom\n  at c/a.rkt:2:13\n${excerpt(root, { file: 'c/a.rkt', line: 2, column: 13 }).join('\n')}\n  from c/a.rkt:3:0: (define (f)\n`,
    );
  });
});

test('a module is instrumented only with all that import it', () => {
  const imports: Record<string, string[]> = { test: ['big', 'shared', 'small'], big: ['shared'] };
  const nearest = (big: number) =>
    nearestModules(
      'test',
      (file) => imports[file] ?? [],
      (file) => (file === 'big' ? big : 1),
    );
  expect(nearest(1)).toEqual({ chosen: ['test', 'big', 'small', 'shared'], isWhole: true });
  expect(nearest(1e6)).toEqual({ chosen: ['test', 'small'], isWhole: false });
});

describe('the cases of a file', () => {
  const outline = outlineOf(`#lang racket
(define-test-suite all
  (test-case "x > y"
    (test-equal? "inner" 1
      1)))
#;(test-case "off")
(test-case (name-of f) (void))
(unclosed`);

  test('are found with their lines', () => {
    const at = (line: number) => around(outline, line).map(({ name }) => name);
    expect([1, 2, 5, 6, 7].map(at)).toEqual([[], ['all'], ['all', 'x > y', 'inner'], [], [undefined]]);
  });

  test('give a pattern for a rerun only if it would find the case', () => {
    expect(patternFor('all > x > y', outline)).toBe('x > y');
    expect(patternFor('all > Unnamed test', outline)).toBe('all');
    expect(patternFor('f', outline)).toBe('f');
    expect(patternFor('', outline)).toBeUndefined();
    expect(patternFor('f', outlineOf('(test-case "a" (test-case (name-of f)))'))).toBeUndefined();
    expect(patternFor('f', outlineOf('(my-macro "f")'))).toBeUndefined();
    expect(patternFor('f', outlineOf('(define (g) (test-case "f")) (test-case "a" (g))'))).toBeUndefined();
  });
});
