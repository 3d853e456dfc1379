import { spawnSync } from 'node:child_process';
import { chmodSync, statSync } from 'node:fs';
import { join } from '@plt/system';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import {
  checkRequirements,
  foldPltArchive,
  onInstallerRun,
  preferredFolders,
  readArchive,
  runInstaller,
  unpack,
} from '../src/index.ts';
import { archive, encoded, fileEntry, folder, header, sample, saved, tree } from './fixtures.ts';

const prefixFolders = (root) =>
  Object.fromEntries(['collects', 'doc', 'lib', 'include'].map((name) => [name, join(root, name)]));

test('file keeps an existing file, and file-replace replaces it but not its mode', async () => {
  const directory = folder({ kept: 'old', replaced: 'old', other: 'old' });
  chmodSync(join(directory, 'replaced'), 0o755);
  const entries = fileEntry('("kept")', 'new') + fileEntry('("replaced")', 'new', 'file-replace');
  const lines = [];
  const file = archive(entries, { relative: '#f' });
  const { kept } = await unpack(file, { directory, onStatus: (line) => lines.push(line) });
  expect(tree(directory)).toEqual({ kept: 'old', replaced: 'new', other: 'old' });
  expect(statSync(join(directory, 'replaced')).mode & 0o777).toBe(0o755);
  expect(kept).toEqual([join(directory, 'kept')]);
  expect(lines).toEqual([`Unpacking A from ${file}`, `  kept ${kept[0]}, which already exists`]);
});

test('repeated entries follow the same two rules', async () => {
  const directory = folder();
  const entries = [
    ['a', 'first'],
    ['a', 'second'],
    ['b', 'the first'],
    ['b', 'second', 'file-replace'],
  ];
  const file = archive(entries.map(([name, ...rest]) => fileEntry(`("${name}")`, ...rest)).join(''), {
    relative: '#f',
  });
  await unpack(file, { directory });
  expect(tree(directory)).toEqual({ a: 'first', b: 'second' });
});

test('each prefix goes to its own folder, or else under the directory', async () => {
  const root = folder();
  const paths = ['"collects" "a" "1"', '"doc" "2"', '"lib" "3"', '"include" "4"', '"b" "5"'];
  const file = archive(paths.map((path) => fileEntry(`(${path})`, 'x')).join(''));
  await unpack(file, {
    directory: root,
    folders: { collects: join(root, 'src/racket'), doc: join(root, 'src/doc') },
  });
  const files = Object.keys(tree(root)).filter((name) => !name.endsWith('/'));
  expect(files.sort()).toEqual(['include/4', 'lib/3', 'src/doc/2', 'src/racket/a/1', 'src/racket/b/5']);
});

test('an archive gets the installation only if it asks and its test folders can be written', async () => {
  const choices = { user: prefixFolders(folder()), installation: prefixFolders(folder({ 'collects/': '' })) };
  const plain = (await readArchive(sample('plain.plt'))).header;
  const choose = (fields) => preferredFolders({ ...plain, ...fields }, choices);
  expect(choose({})).toBe(choices.user);
  expect(choose({ pltHomeRelative: true })).toBe(choices.installation);
  expect(choose({ pltHomeRelative: true, testPltDirs: ['collects'] })).toBe(choices.installation);
  expect(choose({ pltHomeRelative: true, testPltDirs: ['collects', 'doc'] })).toBe(choices.user);
});

test('a cancelled choice or an abort writes nothing', async () => {
  const directory = folder();
  const cancel = { directory, folders: () => undefined, getTargetDirectory: () => undefined };
  for (const name of ['plain.plt', 'planet-style.plt']) {
    expect(await unpack(sample(name), cancel)).toMatchObject({ cancelled: true, collections: [] });
  }
  const stop = new AbortController();
  let steps = 0;
  const onProgress = () => ++steps === 3 && stop.abort(new Error('stopped'));
  await expect(unpack(sample('plain.plt'), { directory, signal: stop.signal, onProgress })).rejects.toThrow(
    'stopped',
  );
  expect(tree(directory)).toEqual({});
});

test("a killed run's stage is removed by the next run, and a live one's is not", async () => {
  const [dead, live] = [spawnSync('true').pid, process.pid].map((pid) => `.plt-unpack-${pid}-abcdef/`);
  const directory = folder({ [`${dead}content/x`]: '', [live]: '' });
  await unpack(sample('planet-style.plt'), { directory });
  expect(Object.keys(tree(directory)).sort()).toEqual([live, 'info.ss', 'main.ss']);
});

test('names from before Unicode are read as Latin-1', async () => {
  const file = saved(encoded(Buffer.from(`${header({ name: '"Café"' })}dir ("é") dir ("è")`, 'latin1')));
  const { header: read, entries } = await readArchive(file);
  expect([read.name, ...entries.map(({ path }) => path[1])]).toEqual(['Café', 'é', 'è']);
});

test.each([
  ['((("b") ()))', undefined],
  ['(("b"))', undefined],
  ['((("b") (2 5)))', undefined],
  ['((("b") (2 5 4)))', undefined],
  ['((("b") (2 5 4 7)))', 'version 2.5.4.7 of `b`, but version 2.5.4 is'],
  ['((("b") (3)))', 'version 3 of `b`'],
  ['((("text") (1)))', undefined],
  ['((("b" "sub") (1)))', 'an unknown version'],
  ['(("c"))', '`c`, which is missing'],
  ['((("racket") (8)) (("mzscheme") ()))', undefined],
  ['((("racket") (9)))', 'version 9 of `racket`, but version 8.7 is'],
])('the requirement %s gives %s', async (requires, reason) => {
  const root = folder({
    'b/info.rkt': "#lang info\n(define version '(2 5 4))",
    'b/sub/': '',
    'text/info.rkt': '#lang info\n(define version "1.2")',
  });
  const findCollection = (collection) =>
    ['b', 'text'].includes(collection[0]) ? [join(root, ...collection)] : [];
  const read = await readArchive(archive('', { requires }));
  expect(checkRequirements(read.header, { findCollection, racketVersion: '8.7' })).toEqual({
    unmet: reason ? [expect.stringContaining(reason)] : [],
    conflicts: [],
    warnings: [],
  });
});

test('force turns an unmet requirement into a warning, but not a conflict', async () => {
  const directory = folder();
  const needy = archive(fileEntry('("a" "x")', 'x'), { requires: '((("b") ()))' });
  await expect(unpack(needy, { directory, findCollection: () => [] })).rejects.toThrow(
    /`b`, which is missing[^]*--force/,
  );
  const present = { directory, force: true, findCollection: () => ['/somewhere/tally'] };
  await expect(unpack(sample('header-2004.plt'), present)).rejects.toThrow(
    'conflicts with the collection `tally` in /somewhere/tally',
  );
  expect(tree(directory)).toEqual({});
  const forced = await unpack(needy, { directory, force: true, findCollection: () => [] });
  expect(forced).toMatchObject({ files: 1, warnings: [expect.stringContaining('missing')] });
});

test('a fold sees each part in order, whether or not it reads a file', async () => {
  const steps = {
    onConfig: (config, seen) => [...seen, config.items[0].name],
    onSetupUnit: (unit, seen) => [...seen, unit.items[0].name],
    onDirectory: (path, seen) => [...seen, path],
    onFile: async ({ kind, path, content }, seen) => [
      ...seen,
      path[1] === 'main.ss' ? await text(content) : kind,
    ],
  };
  const seen = await foldPltArchive(sample('no-collects-prefix.plt'), steps, []);
  expect(seen).toEqual([
    'lambda',
    'unit',
    ['tally'],
    'file',
    expect.stringMatching(/^\(module main[^]*xs\)\)\)\n$/),
  ]);
});

test('the installer asks a terminal for the target folder, and a pipe for nothing', async () => {
  for (const isTTY of [true, false]) {
    const [directory, answer] = [folder(), folder()];
    const [input, output] = [0, 1].map(() => Object.assign(new PassThrough(), { isTTY }));
    input.write(`${answer}\n`);
    const events = [];
    onInstallerRun(() => events.push('after'));
    const file = archive(fileEntry('("x")', 'x'), { relative: '#f' });
    await runInstaller(file, { directory, input, output, setup: (collections) => events.push(collections) });
    const shown = await text(output.end());
    expect(events).toEqual([[['a']], 'after']);
    expect(tree(isTTY ? answer : directory)).toEqual({ x: 'x' });
    if (isTTY) expect(shown).toMatch(/into which folder\?[^]*100%/);
    else expect(shown).toBe(`Unpacking A from ${file}\n`);
  }
});
