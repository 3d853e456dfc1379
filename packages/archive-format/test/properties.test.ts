import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { UserError } from '@plt/sexp';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allowedName } from '../../../tools/sandbox/names.ts';
import { deflateChunk } from '../src/deflate-chunk.ts';
import { packPlt, readArchive, unpack } from '../src/index.ts';
import { decoded, encoded, folder, sample, tree } from './fixtures.ts';

const name = fc
  .string({
    unit: fc.oneof(
      fc.constantFrom(...'a "*()#;|\n.'),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
    minLength: 1,
  })
  .filter((text) => !/[/\\\0]|^\.\.?$|^[a-z]:$/i.test(text))
  .map(allowedName);

test('any tree comes back from its archive as it was', async () => {
  const files = fc.array(
    fc.tuple(fc.array(name, { maxLength: 3 }), name, fc.uint8Array({ maxLength: 600, size: 'max' })),
  );
  const property = fc.asyncProperty(
    files,
    fc.string({ unit: 'binary' }),
    fc.boolean(),
    async (list, title, encode) => {
      const paths = list.map(([folders, file, bytes]) => [
        [...folders.map((each) => `${each}d`), `${file}f`].join('/'),
        bytes,
      ]);
      const [root, directory, dest] = [folder(Object.fromEntries(paths)), folder(), join(folder(), 'a.plt')];
      await packPlt(dest, title, [root], { asPaths: ['.'], pltRelative: false, filter: () => true, encode });
      expect((await unpack(dest, { directory })).header.name).toBe(title);
      expect(tree(directory)).toEqual(tree(root));
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

test('compressed chunks of any size and texture join into one deflate stream', () => {
  const size = fc.oneof(
    fc.nat(300_000),
    fc.constantFrom(1, 8191, 8192, 32_768, 65_536, 98_304, 98_305, 163_841, 2 ** 18),
  );
  const property = fc.property(
    size,
    fc.constantFrom(1, 2, 16, 256),
    fc.integer({ min: 1 }),
    (length, alphabet, seed) => {
      let state = seed;
      const chunk = Buffer.alloc(length).map(
        () => ((state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0) >>> 24) % alphabet,
      );
      const blocks = deflateChunk({ chunk, offset: (seed % 2) * 2 ** 30 });
      return inflateRawSync(Buffer.concat([blocks, blocks, Buffer.from([3, 0])])).equals(
        Buffer.concat([chunk, chunk]),
      );
    },
  );
  fc.assert(property, { seed: 4, numRuns: 80 });
});

const insertion = fc.oneof(
  fc.uint8Array({ maxLength: 2 }),
  fc
    .constantFrom('(', ')', '"', '*', '-', '9', ' up ', '".."', '/', '#', '#0=', '#;', '#|', '\\', ' . ', "'")
    .map((text) => Buffer.from(text)),
);
const edits = fc.array(fc.tuple(fc.noBias(fc.nat(5000)), fc.constantFrom(0, 1, 1, 4, 5000), insertion), {
  minLength: 1,
  maxLength: 3,
});

function mutate(original, changes) {
  return changes.reduce((bytes, [position, removed, inserted]) => {
    const at = position % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  }, original);
}

test('a mutated raw form unpacks inside its target, or is refused with nothing written', async () => {
  const raw = decoded(sample('names.plt'));
  const file = join(folder(), 'a.plt');
  const property = fc.asyncProperty(edits, async (changes) => {
    const root = folder();
    writeFileSync(file, encoded(mutate(raw, changes)));
    const result = await unpack(file, { directory: join(root, 'target') }).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(UserError);
    expect(readdirSync(root).filter((each) => result instanceof Error || each !== 'target')).toEqual([]);
  });
  await fc.assert(property, { seed: 4, numRuns: 600 });
});

test('a mutated encoding reads as the original, or is refused', async () => {
  const original = readFileSync(sample('names.plt'));
  const expected = await readArchive(sample('names.plt'), { keep: () => true });
  const file = join(folder(), 'a.plt');
  const property = fc.asyncProperty(edits, async (changes) => {
    writeFileSync(file, mutate(original, changes));
    const result = await readArchive(file, { keep: () => true }).catch((error) => error);
    if (!(result instanceof UserError)) expect(result).toEqual(expected);
  });
  await fc.assert(property, { seed: 4, numRuns: 600 });
});
