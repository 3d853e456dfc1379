import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { NotAnArchiveError, readArchive, runSingleInstaller, unpack } from '../src/index.ts';
import { decoded, folder, sample, saved, tree } from './fixtures.ts';

const INFO = '(module info (lib "infotab.ss" "setup")\n  (define name "Tally"))\n';
const MAIN = '(module main mzscheme\n  (provide total)\n  (define (total xs) (apply + xs)))\n';
const TALLY = {
  'collects/': '',
  'collects/tally/': '',
  'collects/tally/info.ss': INFO,
  'collects/tally/main.ss': MAIN,
};
const nothingInstalled = { findCollection: () => [] };

test.each([
  ['plain.plt', 0],
  ['crlf-rewrapped.plt', 0],
  ['raw.plt', 0],
  ['header-2004.plt', 1],
  ['header-2002.plt', 0],
  ['header-2000.plt', 1],
  ['same-prefix.plt', 0],
  ['no-collects-prefix.plt', 0],
])('%s installs tally, with %i warnings of its age', async (name, count) => {
  const directory = folder();
  const { collections, warnings } = await unpack(sample(name), { directory, ...nothingInstalled });
  expect(tree(directory)).toEqual(TALLY);
  expect(collections).toEqual([['tally']]);
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('packed for an older PLT Scheme')));
  const { entries } = await readArchive(sample(name));
  expect(entries.map(({ path }) => path.join('/'))).toEqual([
    'collects/tally',
    'collects/tally/info.ss',
    'collects/tally/main.ss',
  ]);
});

test('same-prefix.plt replaces files and sets tally up once', async () => {
  const directory = folder({ 'collects/tally/main.ss': 'old' });
  const calls = [];
  await runSingleInstaller(sample('same-prefix.plt'), undefined, {
    directory,
    setup: (each) => calls.push(each),
  });
  expect(tree(directory)).toEqual(TALLY);
  expect(calls).toEqual([[['tally']]]);
});

test('planet-style.plt unpacks into the target directory', async () => {
  const directory = folder();
  expect((await unpack(sample('planet-style.plt'), { directory })).collections).toEqual([]);
  expect(tree(directory)).toEqual({ 'info.ss': INFO, 'main.ss': MAIN });
});

test('names.plt keeps its names and bytes', async () => {
  const directory = folder();
  expect((await unpack(sample('names.plt'), { directory })).header.name).toBe('Tall"y é');
  expect(tree(directory)).toEqual({
    ...TALLY,
    'collects/tally/übung 1/': '',
    'collects/tally/übung 1/说明.txt': '*\n(not a form\n',
    'collects/tally/empty': '',
    'collects/tally/bytes.bin': String.fromCharCode(...Array(256).keys()),
  });
});

test.each([
  ['bad-checksum.plt', /corrupt: its checksum does not match/],
  ['cut-short.plt', /corrupt: .*inside `collects\/tally\/main.ss`/],
  ['gnuplot.plt', /gnuplot.plt: not a PLT archive/],
])('%s is refused and nothing is written', async (name, message) => {
  const directory = folder();
  await expect(unpack(sample(name), { directory })).rejects.toThrow(message);
  await expect(readArchive(sample(name))).rejects.toThrow(message);
  expect(tree(directory)).toEqual({});
});

test("another program's file has an error of its own, so that a workspace can ignore it", async () => {
  const others = ['', 'PLT file for a plotter\n', gzipSync('tar'), gzipSync('text').toString('base64')];
  for (const file of [sample('gnuplot.plt'), folder(), ...others.map(saved)]) {
    await expect(readArchive(file)).rejects.toBeInstanceOf(NotAnArchiveError);
  }
  await expect(readArchive(sample('bad-checksum.plt'))).rejects.not.toBeInstanceOf(NotAnArchiveError);
});

test('an archive reads the same however it was saved or sent', async () => {
  const text = readFileSync(sample('plain.plt'), 'latin1');
  const gzipped = gzipSync(decoded(sample('plain.plt')));
  const flags = Buffer.from([0x1f, 0x8b, 8, 4 | 8 | 16, 0, 0, 0, 0, 0, 3]);
  const expected = await readArchive(sample('plain.plt'), { keep: () => true });
  for (const content of [
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    text.replace(/^/gm, '> '),
    text.replace(/[\n=]/g, ''),
    `${text}\n-- \nSent by mail\n`,
    `${'\n'.repeat(100_000)}${text}`,
    gzipped,
    Buffer.concat([gzipped, Buffer.from('trailing text')]).toString('base64'),
    Buffer.concat([flags, Buffer.from('\x02\0xyname\0comment\0'), gzipped.subarray(10)]).toString('base64'),
  ]) {
    expect(await readArchive(saved(content), { keep: () => true })).toEqual(expected);
  }
});

test('the header is plain data, and only selected files keep their content', async () => {
  const { header, entries } = await readArchive(sample('header-2004.plt'), {
    keep: (path) => path[2] === 'info.ss',
  });
  expect(JSON.parse(JSON.stringify(header))).toEqual({
    name: 'Tally',
    requires: [{ collection: ['mzscheme'], version: [200] }],
    conflicts: [['tally']],
    pltRelative: true,
    pltHomeRelative: false,
    testPltDirs: null,
    setupCollections: [['tally']],
    customUnit: false,
    predatesRequires: false,
  });
  expect(entries.map(({ size, content }) => [size, content?.toString()])).toEqual([
    [0, undefined],
    [65, INFO],
    [76, undefined],
  ]);
});
