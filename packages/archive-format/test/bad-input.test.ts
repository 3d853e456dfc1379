import { randomBytes } from 'node:crypto';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { UserError } from '@plt/sexp';
import { afterEach, expect, test, vi } from 'vitest';
import { extractArchive, foldPltArchive, readArchive, unpack } from '../src/index.ts';
import { archive, encoded, fileEntry, folder, header, sample, saved, tree } from './fixtures.ts';

const GOOD = fileEntry('("collects" "a" "good")', 'new', 'file-replace');

async function expectRefusal(file, message, options = {}) {
  const root = folder({ 'target/collects/a/good': 'old' });
  const before = tree(root);
  const error = await unpack(file, { directory: join(root, 'target'), ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toMatch(message);
  expect(tree(root)).toEqual(before);
}

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['("/" "tmp" "x")', 'is absolute'],
  ['(same "/tmp/x")', 'is absolute'],
  ['("C:" "x")', 'is absolute'],
  ['(up "x")', 'leads out'],
  ['("collects" ".." ".." "x")', 'leads out'],
  ['("collects" "../../x")', 'has a separator'],
  ['("collects" "..\\\\x")', 'has a separator'],
  ['("collects" "")', 'has an empty name'],
  ['("a\\u0000b")', 'has a NUL'],
  ['("collects" 5)', 'has an element that is not a string'],
])('the path %s is refused by name', async (path, fault) => {
  await expectRefusal(archive(GOOD + fileEntry(path, 'x')), `${path}: its path ${fault}`);
  await expectRefusal(archive(`${GOOD}dir\n${path}\n`), `${path}: its path ${fault}`);
});

test.each([
  ['file ("x") -1 *', 'the size of `x` is -1'],
  ['file ("x") 1.5 *a', 'the size of `x` is 1.5'],
  ['file ("x") #f *', 'the size of `x` is #f'],
  ['file ("x") 9 *abc', 'ends inside `x`, after 3 of 9 bytes'],
  ['file ("x") 2 *abcdef', 'the size of `x` may be false'],
  ['file ("x") 5 *abcfile ("y") 1 *a', 'the size of `x` may be false'],
  ['file ("x") 1 a', 'no `*` starts the content of `x`'],
  ['file () 1 *a', 'a file without a name'],
  ['file "x" 1 *a', 'must be a list'],
  ['file ("x"', 'the entry after `collects/a/good` is cut short'],
  ['link ("x")', 'starts with link'],
  ['file ("collects") 1 *a', 'both a file and a folder'],
  ['file ("x") 1 *afile ("x" "y") 1 *a', 'both a file and a folder'],
])('the entry %s is refused', (entry, message) => expectRefusal(archive(GOOD + entry), message));

test('a name or a path that is too long is refused', async () => {
  await expectRefusal(archive(fileEntry(`("${'n'.repeat(256)}")`, 'x')), 'longer than 255 bytes');
  await expectRefusal(
    archive(fileEntry(`(${`"${'n'.repeat(250)}"`.repeat(20)})`, 'x')),
    'too long for this system',
  );
});

test('a wrong gzip length, a missing trailer and damaged compression are all corruption', async () => {
  const gzipped = gzipSync(header() + GOOD);
  const changed = (at) => Buffer.from(gzipped).fill(0xff, at, at + 1);
  await expectRefusal(
    saved(changed(gzipped.length - 1).toString('base64')),
    'recorded length does not match',
  );
  await expectRefusal(saved(gzipped.subarray(0, -3).toString('base64')), 'it is cut short');
  await expectRefusal(saved(changed(10).toString('base64')), 'compressed data is damaged');
});

test('an interrupted download names the entry that it ends in', async () => {
  const text = encoded(header() + fileEntry('("big")', randomBytes(300_000).toString('hex')));
  await expectRefusal(saved(text.slice(0, text.length / 2)), 'cut short, inside `big`');
});

test('a raw archive with converted line endings is refused, not misread', async () => {
  const text = readFileSync(sample('raw.plt'), 'latin1').replaceAll('\n', '\r\n');
  await expectRefusal(saved(text), 'line endings');
});

test('a computed header is refused and never run, but its files can be extracted', async () => {
  const file = archive(GOOD, { name: '(begin (delete-file "x") "A")' });
  await expectRefusal(file, "the header's `name` is computed");
  await expectRefusal(saved(encoded('PLT (eval (read)) (unit)')), 'not in a known shape');
  await expectRefusal(archive(GOOD, { conflicts: '((".."))' }), "the header's `conflicts` is malformed");
  await expectRefusal(archive(GOOD, { name: '#<procedure>' }), 'its header cannot be read');
  expect((await extractArchive(file, { directory: folder() })).files).toBe(1);
});

test('a custom unpacking unit is listed, but refused at install with the reason', async () => {
  const file = archive(GOOD, {
    unit: `(unit (import dir mzuntar) (export) (display #\\é) (mzuntar void) '())`,
  });
  expect(await readArchive(file)).toMatchObject({ header: { customUnit: true }, entries: [{ size: 3 }] });
  await expectRefusal(file, 'custom unpacking unit', { force: true });
});

test('a write through a symbolic link that leaves the target is refused', async () => {
  for (const [link, destination] of [
    ['collects/a', 'outside'],
    ['collects/a/good', 'outside/good'],
    ['collects/a/good', 'outside/missing'],
    ['collects/a', 'target-2'],
  ]) {
    const root = folder({ [`target/${link}/../`]: '', 'outside/good': 'mine', 'target-2/': '' });
    symlinkSync(join(root, destination), join(root, 'target', link));
    const before = tree(root);
    const file = archive(fileEntry('("collects" "first")', '1') + GOOD);
    await expect(unpack(file, { directory: join(root, 'target') })).rejects.toThrow(`refused \`${link}\``);
    expect(tree(root)).toEqual(before);
  }
});

test('a symbolic link that stays inside the target is followed', async () => {
  const directory = folder({ 'collects/real/': '' });
  symlinkSync('real', join(directory, 'collects/a'));
  await unpack(archive(GOOD), { directory });
  expect(tree(directory)).toMatchObject({ 'collects/a': '<link>', 'collects/real/good': 'new' });
});

test('a clash in one prefix folder leaves the others untouched', async () => {
  const root = folder({ 'c/a/good': 'old', 'd/a': 'a file' });
  const before = tree(root);
  const folders = { collects: join(root, 'c'), doc: join(root, 'd') };
  const file = archive(GOOD + fileEntry('("doc" "a" "x")', 'x'));
  await expect(unpack(file, { directory: root, folders })).rejects.toThrow('d/a is a file');
  expect(tree(root)).toEqual(before);
});

test('moves that were made are undone when a later one cannot be', async () => {
  const root = folder({ 'collects/a/good': 'old' });
  const before = tree(root);
  // The clash exists only once the first prefix is in place.
  const folders = { collects: join(root, 'collects'), doc: join(root, 'collects/a/x/doc') };
  const file = archive(GOOD + fileEntry('("collects" "a" "x")', 'x') + fileEntry('("doc" "y")', 'y'));
  await expect(unpack(file, { directory: root, folders })).rejects.toThrow(/ENOTDIR|EEXIST/);
  expect(tree(root)).toEqual(before);
});

test('the default limits refuse an archive at the entry that passes them', async () => {
  await expectRefusal(
    archive('file ("x") 99999999999 *'),
    '`x` passes the limit of 8589934592 unpacked bytes',
  );
  await expectRefusal(archive(`dir (${'"d"'.repeat(129)})`), 'passes the limit of 128 nested folders');
  await expectRefusal(archive(' '.repeat(2 ** 24)), 'the first entry is longer than');
  await expectRefusal(saved(encoded(`PLT ${'('.repeat(2 ** 24)}`)), 'its header');
  await expectRefusal(archive('dir #999999999(1)\n'), 'corrupt');
});

test('each limit can be set by option or by environment', async () => {
  const file = archive(GOOD + GOOD);
  await expectRefusal(file, 'PLT_ARCHIVE_MAX_SIZE', { limits: { size: 5 } });
  await expectRefusal(file, 'PLT_ARCHIVE_MAX_DEPTH', { limits: { depth: 2 } });
  await expectRefusal(file, 'PLT_ARCHIVE_MAX_MEMORY', { limits: { memory: 200 } });
  vi.stubEnv('PLT_ARCHIVE_MAX_ENTRIES', '1');
  await expectRefusal(file, 'the limit of 1 entries');
  expect((await readArchive(file, { limits: { size: 6, depth: 3, entries: 2 } })).entries).toHaveLength(2);
  vi.stubEnv('PLT_ARCHIVE_MAX_ENTRIES', 'many');
  await expectRefusal(file, 'must be a whole number');
});

test('an archive that swells past a limit is refused before its bulk is written', async () => {
  const bulk = fileEntry('("bulk")', '0'.repeat(2 ** 25));
  const directory = folder();
  const seen = new Set();
  const onProgress = () => Object.keys(tree(directory)).forEach((name) => seen.add(name));
  const limits = { size: 2 ** 25 };
  await expect(unpack(archive(bulk + GOOD), { directory, limits, onProgress })).rejects.toThrow(
    'passes the limit',
  );
  expect(seen.size).toBe(0);
  expect((await unpack(archive(bulk), { directory, limits })).files).toBe(1);
});

test('kept content is refused before memory is taken for it', async () => {
  const file = archive('file ("x") 4000000000 *');
  await expect(readArchive(file, { keep: () => true })).rejects.toThrow('bytes held in memory');
});

test('a highly compressed file is not inflated ahead of a slow reader', async () => {
  const size = 2 ** 28;
  const start = `${header()}file ("x") ${size} *`;
  const file = saved(gzipSync(Buffer.alloc(start.length + size).fill(start, 0, start.length)));
  const onFile = async () => {
    const before = process.memoryUsage().arrayBuffers;
    await new Promise((resolve) => setTimeout(resolve, 500));
    return process.memoryUsage().arrayBuffers - before;
  };
  expect(await foldPltArchive(file, { onFile }, Infinity)).toBeLessThan(80 * 2 ** 20);
});
