import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packPlt, readArchive } from '@plt/archive-format';
import { expect, test } from 'vitest';
import * as planet from '../src/index.ts';
import { racketVersion, sandbox, sources } from './sandbox.ts';

const GOOD_INFO = `#lang info
(define name "Tally")
(define blurb '("Counts " (a ((href "x")) "things") nbsp))
(define categories '(datastructures misc))
(define primary-file '("main.rkt"))
(define homepage "http://127.0.0.1/tally")
(define required-core-version "4.0")
(define can-be-loaded-with '(all-except (1 (- 2))))
(define repositories '("4.x"))`;

async function packing(info: string | undefined) {
  const box = await sandbox();
  box.write({ 'tally/main.rkt': sources('tally')['main.rkt'], ...(info && { 'tally/info.rkt': info }) });
  const output = join(box.root, 'ours/tally.plt');
  const make = (options = {}) => planet.makePlanetArchive(join(box.root, 'tally'), { output, ...options });
  return { ...box, output, make };
}

test('our archive has the entries of `raco planet create`, and each side installs that of the other', async () => {
  const { make, output, write, run, racket, root, planetDir, env } = await packing(GOOD_INFO);
  write({
    'tally/sub/a.txt': 'a',
    'tally/compiled/x.zo': '',
    'tally/b.rkt~': '',
    'tally/planet-docs/doc/c.html': '',
  });
  expect((await make()).warnings).toEqual([]);
  await run('raco', ['planet', 'create', 'tally']);
  const [ours, theirs] = await Promise.all(
    [output, join(root, 'tally.plt')].map((file) => readArchive(file)),
  );
  expect(ours).toEqual(theirs);

  await run('raco', ['planet', 'fileinject', 'ann', output, '1', '0']);
  const repository = planet.planetRepository(planetDir, await racketVersion());
  await planet.injectArchive(
    repository,
    join(root, 'tally.plt'),
    { owner: 'bo', major: 2, minor: 1 },
    { env },
  );
  expect(
    await racket("(for ([p '(ann/tally:1 bo/tally:2)]) (display (dynamic-require `(planet ,p) 'id)))"),
  ).toBe('tallytally');
  expect(planet.currentCacheContents(repository).map(planet.packageId)).toEqual([
    'ann/tally.plt:1:0',
    'bo/tally.plt:2:1',
  ]);
});

test('each bad field gets a warning at its place', async () => {
  const fields = {
    name: "'tally",
    blurb: '"not a list"',
    categories: "'(misc games)",
    homepage: '"nowhere"',
    'primary-file': '"gone.rkt"',
    'doc.txt': '"doc.txt"',
    'html-docs': '"docs"',
    scribblings: '\'(("gone.scrbl"))',
    'required-core-version': '"new"',
    'can-be-loaded-with': "'any",
    repositories: '\'("9.x")',
  };
  const lines = Object.entries(fields).map(([field, value]) => `(define ${field} ${value})`);
  const { make, output } = await packing(['#lang info', ...lines].join('\n'));
  expect((await make()).warnings).toEqual(
    Object.keys(fields).map((field, at) =>
      expect.stringMatching(`info.rkt:${at + 2}:\\d+: \`${field}\` (should|names)`),
    ),
  );
  expect(existsSync(output)).toBe(true);
});

test('missing metadata gets a warning', async () => {
  expect((await (await packing(undefined)).make()).warnings).toEqual([
    expect.stringContaining('no info file'),
  ]);
  const { warnings } = await (await packing('#lang info')).make();
  expect(warnings.map((text) => /`(.*)`/.exec(text)[1])).toEqual(['blurb', 'categories', 'primary-file']);
});

test('an info file that cannot be read stops the packing, unless it is forced', async () => {
  const { make, output } = await packing('#lang info\n(define name');
  await expect(make()).rejects.toThrow('info.rkt:2:0');
  expect(existsSync(output)).toBe(false);
  expect((await make({ force: true })).warnings).toEqual([expect.stringContaining('info.rkt:2:0')]);
});

test('an archive of collections is not taken for a package', async () => {
  const { root, output } = await packing(undefined);
  await packPlt(output, 'tally', [join(root, 'tally')], { asPaths: ['collects/tally'], pltRelative: true });
  const pkg = { owner: 'ann', name: 'tally.plt', major: 1, minor: 0 };
  await expect(planet.installPlanetPackage(output, join(root, 'out'), pkg)).rejects.toThrow(
    'not a PLaneT package',
  );
});
