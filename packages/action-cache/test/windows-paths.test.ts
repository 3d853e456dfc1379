// The names of inputs, with the path functions that Windows has.
import { parseObservation } from '@plt/racket-bridge';
import { readAll } from '@plt/sexp';
import { expect, test, vi } from 'vitest';
import type { Checkout } from '../src/action/checkout.ts';
import { Places } from '../src/action/places.ts';
import { inFull } from '../src/action/written-paths.ts';

vi.mock('@plt/system', async (original) => ({
  ...(await original<object>()),
  ...(await import('../../system/src/paths.ts')).pathsOn('win32'),
}));

function placesOf(root: string, collects: string) {
  const racket = { folders: { collects }, linksFiles: [], holds: () => false };
  const checkout = { root, platform: 'win32', racket, disk: { realPath: (path: string) => path } };
  const env = { HOME: String.raw`C:\Users\me`, TMPDIR: String.raw`C:\Temp` };
  return Places.of(checkout as unknown as Checkout, env);
}

test('what Racket reports on Windows has names that lead to the same files from another checkout', () => {
  const reported = [String.raw`C:\Racket\collects\racket\base.rkt`, String.raw`d:\a\kite\data\x.txt`];
  const notes = reported.map((path) => `(file #${JSON.stringify(path)} "hash")`);
  const { paths } = parseObservation(readAll(`(${notes.join(' ')})`, 'report')[0]);
  const subjects = paths.flatMap(({ path }) => placesOf('D:/a/kite', 'C:/Racket/collects').subjectsOf(path));
  expect(subjects).toEqual(['//collects/racket/base.rkt', 'data/x.txt']);
  const other = placesOf('C:/work', 'E:/rkt/collects');
  expect(subjects.map((each) => other.pathOf(each))).toEqual([
    'E:/rkt/collects/racket/base.rkt',
    'data/x.txt',
  ]);
});

test('a file on another drive is the same file under each of its names', () => {
  const places = placesOf('D:/a/kite', 'C:/Racket/collects');
  const found = places.subjectsOf('C:/Users/me/.prefs').map((each) => places.pathOf(each));
  expect([...new Set(found)]).toEqual(['C:/Users/me/.prefs']);
});

test.each([String.raw`D:\a\kite\x`, String.raw`"D:\\a\\kite\\x"`, 'D:/a/kite/x'])(
  'the text %s ties a result to its checkout',
  (text) => {
    const held = placesOf('D:/a/kite', 'C:/Racket/collects').heldIn([text]);
    expect(held).toEqual([{ kind: 'checkout', subject: 'path' }]);
    expect(inFull('D:/a/kite', 'C:/Users/me').test(text)).toBe(true);
  },
);
