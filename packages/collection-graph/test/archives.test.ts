import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planetArchive } from '../../planet-client/test/planet-server.ts';
import { sha1 } from '../../workspace-files/src/file-hashes.ts';
import { packedMarker } from '../src/find/archives.ts';
import { loadWorkspace } from '../src/load-workspace.ts';
import { edgesOf, folderWith, info, load, module, rootsOf, write } from './fixtures.ts';

const sample = (name: string) =>
  readFileSync(new URL(`../../archive-format/test/samples/${name}.plt`, import.meta.url));

test.each(['plain', 'raw', 'header-2000', 'same-prefix', 'no-collects-prefix'])(
  'the collection in %s.plt gets edges without being extracted',
  async (name) => {
    const root = folderWith({
      'vendor/t.plt': sample(name),
      'collects/app/main.rkt': module('(require tally)'),
    });
    const workspace = await loadWorkspace(root);
    expect(edgesOf(workspace)).toEqual(['app -> tally']);
    expect(workspace.project('tally').archives.map(({ file }) => file)).toEqual(['vendor/t.plt']);
    expect(existsSync(join(root, '.setup-plt/unpacked'))).toBe(false);
  },
);

test('an archive with modules at its top is one package', async () => {
  const workspace = await load({
    'tally.plt': planetArchive({ 'main.rkt': module(), 'private/a.rkt': module() }),
  });
  expect(rootsOf(workspace)).toEqual({ tally: '.setup-plt/unpacked/tally.plt' });
});

test("another program's file and a PLaneT mirror are passed over, and a corrupt archive holds its error", async () => {
  const { archives, projects } = await load({
    'plot.plt': sample('gnuplot'),
    'vendor/ann/tally.plt/1/0/tally.plt': sample('plain'),
    'bad.plt': sample('bad-checksum'),
  });
  expect(archives.map(({ error }) => error?.message)).toEqual([
    expect.stringMatching(/^bad\.plt: .*corrupt/),
  ]);
  expect(projects).toEqual([]);
});

test('archives of one name get names and folders of their own', async () => {
  const { archives } = await load({ 'a-b/x.plt': sample('plain'), 'a/b/x.plt': sample('plain') });
  expect(archives.map(({ name }) => name)).toEqual(['a/b/x.plt', 'a-b/x.plt']);
  expect(new Set(archives.map(({ directory }) => directory)).size).toBe(2);
});

test('sources hide an archive of the same modules, but not one that adds to the collection', async () => {
  const withSource = async (file: string) =>
    (
      await load({
        't.plt': sample('plain'),
        'collects/tally/info.ss': info(),
        [`collects/tally/${file}`]: module(),
      })
    ).archives;
  expect([(await withSource('main.ss')).length, (await withSource('more.ss')).length]).toEqual([0, 1]);
});

test('what `pack` wrote is no project, for as long as its sources are there', async () => {
  const root = folderWith({ 'out/t.plt': sample('plain'), 'collects/tally/renamed.rkt': module() });
  write(root, { [packedMarker('out/t.plt')]: `${sha1(sample('plain'))} collects/tally` });
  expect((await loadWorkspace(root)).archives).toEqual([]);
  rmSync(join(root, 'collects/tally'), { recursive: true });
  expect((await loadWorkspace(root)).archives).toHaveLength(1);
});
