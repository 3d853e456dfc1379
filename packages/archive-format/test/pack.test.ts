import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { packCollectionsPlt, packPlt, readArchive, stdFilter } from '../src/index.ts';
import { decoded, folder } from './fixtures.ts';

async function pack(directory, options, dest = join(folder(), 'out.plt')) {
  await packCollectionsPlt(dest, undefined, [{ collection: ['tally'], directory }], options);
  return dest;
}
const names = async (file) => (await readArchive(file)).entries.map(({ path }) => path.slice(2).join('/'));
const numbers = (count) => Array.from({ length: count }, (_, index) => (index * index) % 99_991).join(' ');

test('the same sources give the same bytes on any path, at any time and in any order', async () => {
  const [first, second] = [folder({ a: '1', 'b/c': '2', d: '3' }), folder({ d: '3', 'b/c': '2', a: '1' })];
  utimesSync(join(second, 'a'), 1000, 1000);
  expect(readFileSync(await pack(first))).toEqual(readFileSync(await pack(second)));
});

test('the bytes are the same at any thread count, and from one release to the next', async () => {
  const content = numbers(300_000);
  const directory = folder({ numbers: content });
  const files = [
    await pack(directory, { threads: 1 }),
    await pack(directory, { threads: 2 }),
    await pack(directory, { threads: 3 }),
  ];
  const digests = files.map((file) =>
    createHash('sha256').update(readFileSync(file)).digest('hex').slice(0, 16),
  );
  expect(decoded(files[1]).toString().endsWith(`*${content}`)).toBe(true);
  expect(digests).toEqual(Array(3).fill('cb4311abb4282922'));
});

test('the name, requirements and conflicts come from the info file, in either shape', async () => {
  const directory = folder({
    'info.rkt': `#lang info (define name "T") (define requires '(("b") (("c" "d") (1 2)))) (define conflicts '(("e")))`,
  });
  const other = folder({ 'info.rkt': "#lang info (define version '(4 1))" });
  expect((await readArchive(await pack(directory, { findCollection: () => [other] }))).header).toMatchObject({
    name: 'T',
    requires: [
      { collection: ['b'], version: [4, 1] },
      { collection: ['c', 'd'], version: [1, 2] },
    ],
    conflicts: [['tally'], ['e']],
    setupCollections: [['tally']],
  });
  await expect(pack(folder({ 'info.rkt': '#lang info\n(define requires "b")' }))).rejects.toThrow(
    /info.rkt:2:\d+: `requires` must be/,
  );
});

test('a filter prunes a folder before it is entered', async () => {
  const directory = folder({ 'node_modules/x/y': '', 'compiled/a.zo': '', 'a.rkt': '', 'a.rkt~': '' });
  symlinkSync('nowhere', join(directory, '.#a.rkt'));
  const asked = [];
  const filter = (path) => asked.push(path) && basename(path) !== 'node_modules' && stdFilter(path);
  expect(await names(await pack(directory, { filter, includeCompiled: true }))).toEqual([
    '',
    'a.rkt',
    'compiled',
    'compiled/a.zo',
  ]);
  expect(asked.filter((path) => path.includes('node_modules/'))).toEqual([]);
});

test('an archive inside the packed tree is never packed into itself', async () => {
  const directory = folder({ a: '1' });
  const dest = join(directory, 'out/tally.archive');
  const first = readFileSync(await pack(directory, { filter: () => true }, dest));
  expect(readFileSync(await pack(directory, { filter: () => true }, dest))).toEqual(first);
  expect(await names(dest)).toEqual(['', 'a', 'out']);
});

test.each([
  ['a link to a parent', (root) => symlinkSync('..', join(root, 'sub/z')), /sub\/z: .*loop/],
  ['a link to itself', (root) => symlinkSync('z', join(root, 'z')), /z: .*loop/],
  ['a broken link', (root) => symlinkSync('nowhere', join(root, 'z')), /z: .*broken symbolic link/],
  ['a named pipe', (root) => execFileSync('mkfifo', [join(root, 'z')]), /z: .*neither a file nor a folder/],
  ['a backslash', (root) => writeFileSync(join(root, 'a\\b'), ''), /has a separator/],
  ['a Latin-1 name', (root) => writeFileSync(Buffer.from(`${root}/é`, 'latin1'), ''), /not UTF-8/],
])('%s is an error that leaves the earlier archive as it was', async (_, spoil, message) => {
  const [directory, out] = [folder({ 'sub/a': '1' }), folder({ 'out.plt': 'earlier' })];
  spoil(directory);
  await expect(pack(directory, {}, join(out, 'out.plt'))).rejects.toThrow(message);
  expect(readdirSync(out)).toEqual(['out.plt']);
  expect(readFileSync(join(out, 'out.plt'), 'utf8')).toBe('earlier');
});

test.each([1, 2])('a file that changes while %i threads pack leaves no partial archive', async (threads) => {
  const [directory, out] = [folder({ a: numbers(100_000), z: 'short' }), folder()];
  const onProgress = () => writeFileSync(join(directory, 'z'), 'a little longer');
  await expect(pack(directory, { onProgress, threads }, join(out, 'out.plt'))).rejects.toThrow(
    /z: .*changed while/,
  );
  expect(readdirSync(out)).toEqual([]);
});

test('an unreadable file is an error and leaves no partial archive', async () => {
  const [directory, out] = [folder({ a: '1' }), folder()];
  writeFileSync(join(directory, 'secret'), 'x', { mode: 0 });
  execFileSync('chmod', ['777', directory, out]);
  // Permissions do not bind root. The first run loads the lazy modules while they can still be read.
  await pack(folder());
  const asRoot = process.geteuid() === 0;
  if (asRoot) process.seteuid(65_534);
  const error = await pack(directory, {}, join(out, 'out.plt')).catch((thrown) => thrown);
  if (asRoot) process.seteuid(0);
  expect(error.message).toMatch(/secret: cannot be packed: it cannot be read/);
  expect(readdirSync(out)).toEqual([]);
});

test.each([
  [{}, 'its path is absolute'],
  [{ asPaths: ['a/../../b'] }, 'leads out of its folder'],
  [{ asPaths: [] }, 'one path for each'],
  [{ atPltHome: true, pltRelative: false }, '`atPltHome` needs `pltRelative`'],
  [{ testPltDirs: ['doc'] }, '`testPltDirs` needs `atPltHome`'],
  [{ collections: [['..']] }, 'not the name of a collection'],
])('the options %j are refused', async (options, message) => {
  await expect(packPlt(join(folder(), 'out.plt'), 'A', [folder()], options)).rejects.toThrow(message);
});
