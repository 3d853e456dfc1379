import { expect, test } from 'vitest';
import { pathsOn } from '../src/paths.ts';

const windows = pathsOn('win32');

test.each([
  [String.raw`C:\Racket\collects\racket\base.rkt`, 'C:/Racket/collects/racket/base.rkt'],
  [String.raw`c:\work/mixed\a.rkt`, 'C:/work/mixed/a.rkt'],
  [String.raw`\\?\C:\work\aux.rkt`, 'C:/work/aux.rkt'],
  [String.raw`\\server\share\a.rkt`, String.raw`\\server/share/a.rkt`],
  [String.raw`\\?\UNC\server\share\a.rkt`, String.raw`\\server/share/a.rkt`],
  [String.raw`kite\tail.rkt`, 'kite/tail.rkt'],
])('on Windows %s becomes %s, and stays so', (native, inside) => {
  expect(windows.fromNative(native)).toBe(inside);
  expect([windows.normalize(inside), windows.fromNative(windows.toNative(inside))]).toEqual([inside, inside]);
});

test('on Windows every function gives that form', () => {
  expect([
    windows.join(String.raw`C:\work`, 'kite', '../a.rkt'),
    windows.resolve('C:/work', String.raw`d:\other\b`),
    windows.relative('C:/work/kite', String.raw`c:\work\a\b`),
    windows.dirname(String.raw`C:\work\a.rkt`),
    windows.dirname('C:/'),
  ]).toEqual(['C:/work/a.rkt', 'D:/other/b', '../a/b', 'C:/work', 'C:/']);
});

test('on Windows a path is also looked for as Racket displays it and writes it', () => {
  expect(windows.writtenForms('C:/a')).toEqual(['C:/a', String.raw`C:\a`, String.raw`C:\\a`]);
});

test('elsewhere a backslash is part of a name', () => {
  const { join, fromNative } = pathsOn('darwin');
  expect(fromNative(join('/work', String.raw`a\b`))).toBe(String.raw`/work/a\b`);
});
