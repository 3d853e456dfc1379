import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sha1 } from '@plt/workspace-files';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compiledFile, parseDepFile, possibleSources } from '../../racket-bridge/src/dep-file.ts';
import { expandedPieces } from '../src/compile/bytecode-search.ts';
import { isSameBytecode } from '../src/compile/compare-bytecode.ts';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'plt-bytecode-')));
// It repeats itself, so compression leaves no copy of it whole.
const TEXT = '/some/where/some/where/some/where/else';
const SOURCE = `#lang racket/base
(require racket/include "old.v2.ss" "plain")
(include "part.rktl")
(provide text)
(define (text) (list ${`"${TEXT}" "filler" `.repeat(20)}))`;

beforeAll(async () => {
  const files = {
    'main.rkt': SOURCE,
    'old.v2.ss': '#lang racket/base',
    plain: '#lang racket/base',
    'part.rktl': '',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  await execa('raco', ['make', 'main.rkt'], { cwd: folder, env: { PLTUSERHOME: folder } });
});
afterAll(() => rmSync(folder, { recursive: true }));

test('bytecode is named as Racket names it, and leads back to its source', () => {
  for (const source of ['main.rkt', 'old.v2.ss', 'plain'].map((name) => join(folder, name))) {
    expect(readFileSync(compiledFile(source, 'zo'), 'latin1')).toMatch(/^#~/);
    expect(possibleSources(compiledFile(source, 'dep'))).toContain(source);
  }
});

test("a .dep file gives the source's hash, and its modules and included files", () => {
  const dep = parseDepFile(readFileSync(compiledFile(join(folder, 'main.rkt'), 'dep'), 'utf8'));
  expect(dep?.sourceHash).toBe(sha1(SOURCE));
  expect(dep?.dependencies).toEqual(
    expect.arrayContaining([
      { kind: 'lib', path: 'racket/include.rkt', external: false, indirect: false },
      { kind: 'file', path: join(folder, 'plain'), external: false, indirect: false },
      { kind: 'file', path: join(folder, 'part.rktl'), external: true, indirect: false },
    ]),
  );
  expect(parseDepFile('("8.7" ta6le (')).toBeUndefined();
});

test('text is found in bytecode even where that is compressed', () => {
  const bytecode = readFileSync(compiledFile(join(folder, 'main.rkt'), 'zo'));
  expect(bytecode.includes(TEXT)).toBe(false);
  const holds = (text: string) => expandedPieces(bytecode).some((piece) => piece.includes(text));
  expect([holds(TEXT), holds(`${TEXT}where`)]).toEqual([true, false]);
});

test('bytecode compares equal where only its folder differs, in the name of a procedure or in code to inline', async () => {
  const source = (datum: string) =>
    `(module a racket/base (provide f g) (define (g x) x) (define f (list (lambda () '${datum}))))`;
  const data = [
    ['one/kite', '("x" 1)'],
    ['two/a-longer-name', '("x" 1)'],
    ['text/kite', '("y" 1)'],
    ['number/kite', '("x" 2)'],
    ['table/kite', '#hash((x . 1))'],
    ['other/kite', '#hash((x . 2))'],
    ['order/kite', '("12" 1)'],
    ['moved/another-name', '("21" 1)'],
    ['host/kite', '("http://a.b:80")'],
    ['elsewhere/kite', '("http://c.b:80")'],
  ];
  const files = data.map(([name, datum]) => {
    mkdirSync(join(folder, name), { recursive: true });
    writeFileSync(join(folder, name, 'a.rkt'), source(datum));
    return join(folder, name, 'a.rkt');
  });
  await execa('raco', ['make', ...files], { env: { PLTUSERHOME: folder } });
  const all = files.map((file) => readFileSync(compiledFile(file, 'zo')));
  expect(all[0].equals(all[1])).toBe(false);
  const differ = ([a, b]: number[]) => !isSameBytecode(all[a], all[b]);
  expect(
    [
      [0, 1],
      [0, 2],
      [0, 3],
      [4, 5],
      [6, 7],
      [8, 9],
    ].map(differ),
  ).toEqual([false, true, true, true, true, true]);
});

test("so does that of a module which uses a macro and a function from the checkout's own folder", async () => {
  const checkouts = ['k', 'a-much-longer-name-for-it'].map((name) => join(folder, name));
  for (const checkout of checkouts) {
    mkdirSync(join(checkout, 'sub'), { recursive: true });
    writeFileSync(
      join(checkout, 'm.rkt'),
      `#lang racket/base
(provide procedures small)
(define-syntax-rule (procedures) (list (lambda (x) x) (lambda (#:key [key 1]) key)))
(define (small x) (lambda () x))
(procedures)`,
    );
    writeFileSync(
      join(checkout, 'sub/u.rkt'),
      '#lang racket/base\n(require "../m.rkt") (procedures) (define (u) (small 3))',
    );
  }
  await execa('raco', ['make', ...checkouts.map((each) => join(each, 'sub/u.rkt'))], {
    env: { PLTUSERHOME: folder },
  });
  for (const file of ['m.rkt', 'sub/u.rkt']) {
    const [one, other] = checkouts.map((each) => readFileSync(compiledFile(join(each, file), 'zo')));
    expect([one.equals(other), isSameBytecode(one, other)], file).toEqual([false, true]);
  }
});
