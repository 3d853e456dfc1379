import { withBound, withVersion } from '@plt/catalog-client';
import { expect, test } from 'vitest';
import { nextVersion, racketSpelling } from '../src/release/versions.ts';

test.for([
  ['1.2.3', 'major', '2.0'],
  ['1.2.3', 'minor', '1.3'],
  ['1.2', 'patch', '1.2.1'],
  ['1.2.3.4', 'patch', '1.2.4'],
  ['0.3.0', 'major', '0.4'],
  ['1.0.0', '1.10.0', '1.10'],
  ['1.0.0', '10.0.0.0', '10.0'],
  ['1.0.0', '1.2.0.7', '1.2.0.7'],
  ['1.0.0', '3', '3.0'],
])('after %s, %s is written as %s', ([current, specifier, written]) => {
  expect(racketSpelling(nextVersion(current, specifier, true))).toBe(written);
});

test.for(['minor', 'prerelease', '1.2.3-rc.1', '1.2.1000', '01.2'])(
  'after 1.99, %s is refused',
  (specifier) => {
    expect(() => nextVersion('1.99.0', specifier, true)).toThrow('Racket accepts no version like');
  },
);

test('a version is added inside a module form, and one that is computed is refused', () => {
  expect(withVersion('(module info setup/infotab\n  (define name "a"))', 'info.rkt', '1.0')).toBe(
    '(module info setup/infotab\n  (define name "a")\n  (define version "1.0"))',
  );
  expect(() =>
    withVersion('#lang info\n(define version (string-append "1" ".0"))', 'info.rkt', '2.0'),
  ).toThrow('info.rkt:2:0: `version` is not written as a plain string');
});

test("a bound that is the package's own version is left, and any other computed one is refused", () => {
  const file = (bound: string) =>
    `#lang info\n(define deps \`(("a" #:version ,${bound}) ("b" #:version "1.0")))`;
  expect(withBound(file('version'), 'info.rkt', 'a', '2.0')).toBe(file('version'));
  expect(() => withBound(file('other'), 'info.rkt', 'a', '2.0')).toThrow('the bound on `a` is not written');
});
