import { parseInfo } from '@plt/info-reader';
import { expect, test } from 'vitest';
import { launcherFileNames, launchersOf, renderLauncher } from '../src/index.ts';

const launchers = (body) =>
  launchersOf(parseInfo(Buffer.from(`#lang info\n${body}`), 'info.rkt'), ['tally', 'cli']);
const NAMES = `(define racket-launcher-names '("a"))\n`;

test("a launcher has its Unix name, its sub-collection's library and the place of its name", () => {
  const found =
    launchers(`(define racket-launcher-libraries '("bin/main.rkt")) (define racket-launcher-flags #f)
(define racket-launcher-names '("PDF SLaTeX"))`);
  const location = { file: 'info.rkt', line: 3, column: 0 };
  expect(found).toEqual([
    { name: 'pdf-slatex', gui: false, flags: ['-l-', 'tally/cli/bin/main.rkt'], location },
  ]);
  expect(launcherFileNames(found[0])).toEqual(['pdf-slatex', 'pdf-slatex.cmd']);
});

test('without names there are no launchers', () => {
  expect(launchers(`(define racket-launcher-libraries '("main.rkt"))`)).toEqual([]);
});

test.each([
  [NAMES, ':2:0: `racket-launcher-names` needs'],
  [`${NAMES}(define racket-launcher-libraries '("a" "b"))`, ':3:0: the launcher lists differ in length'],
  [`${NAMES}(define racket-launcher-flags '())`, ':3:0: the launcher lists differ in length'],
  [`${NAMES}(define racket-launcher-flags '("-l"))`, ':3:0: `racket-launcher-flags` must be a list of lists'],
  [`${NAMES}(define racket-launcher-libraries '("/a.rkt"))`, 'is not a relative path'],
  ['(define mred-launcher-names "a")', ':2:0: `mred-launcher-names` must be a list of strings'],
])('%j is refused', (body, message) => {
  expect(() => launchers(body)).toThrow(message);
});

test.each(['../a', 'a/b', 'a\\b', '..', '.', ''])('%j cannot name a launcher', (name) => {
  const body = `(define racket-launcher-names '(${JSON.stringify(name)})) (define racket-launcher-flags '(()))`;
  expect(() => launchers(body)).toThrow(/^info\.rkt:2:0: .* is not a file name/);
});

test('the Windows form finds the root from its own place and escapes its flags', () => {
  const launcher = { name: 'a', gui: false, flags: ['-e', '(f "50%" & b)\\'] };
  const [, { name, content }] = renderLauncher(launcher, { rootFromBin: '../..', racket: 'tools/racket' });
  expect(name).toBe('a.cmd');
  expect(content).toContain('for %%R in ("%~dp0..\\..") do set "plt_root=%%~fR"\r\n');
  expect(content).toContain(
    String.raw`"%plt_root%\tools\racket" -N "%~f0" ^"-e^" ^"^(f \^"50%%\^" ^& b^)\\^" %*`,
  );
});

test.each(['größe.rkt', 'my tool.rkt', 'v1.2/main.rkt', '../main.rkt'])(
  '%s is refused, since `-l` could not load it',
  (library) => {
    expect(() => launchers(`${NAMES}(define racket-launcher-libraries '("${library}"))`)).toThrow(
      /info.rkt:3:0: the launcher could never run/,
    );
  },
);
