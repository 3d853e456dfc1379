import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packCollectionsPlt, readArchive } from '../packages/archive-format/src/index.ts';
import { createWorkspace, type Workspace, withoutPluginIsolation } from './harness/index.ts';
import { lastRun, nxGraph } from './nx-queries.ts';

withoutPluginIsolation();

const module = (body = '') => `#lang racket/base\n${body}\n`;
const info = (body: string) => `#lang info\n${body}\n`;
const sample = (name: string) =>
  readFileSync(new URL(`../packages/archive-format/test/samples/${name}`, import.meta.url));
const launcher = (name: string) =>
  `(define racket-launcher-names '("${name}")) (define racket-launcher-libraries '("main.rkt"))`;

let packed = 0;

/** Packs a collection whose sources stay outside the workspace. */
async function vendor(workspace: Workspace, file: string, collection: string, files: object, options = {}) {
  const directory = workspace.path(`../sources/${packed++}`);
  for (const [name, text] of Object.entries(files)) workspace.write(`${directory}/${name}`, text);
  await packCollectionsPlt(
    workspace.path(file),
    undefined,
    [{ collection: [collection], directory }],
    options,
  );
}

async function contents(workspace: Workspace, file: string) {
  const { header, entries } = await readArchive(workspace.path(file));
  const paths = (wanted: (kind: string) => boolean) =>
    entries.filter(({ kind }) => wanted(kind)).map(({ path }) => path.slice(2).join('/'));
  return {
    header,
    entries,
    files: paths((kind) => kind !== 'dir'),
    folders: paths((kind) => kind === 'dir'),
  };
}

describe('archives in the graph', () => {
  const tally = (value: number, extra = {}) => ({
    'info.rkt': info(`(define requires '((("unit-base") (2 5)))) ${launcher('tally')}`),
    'main.rkt': module(
      `(require unit-base) (provide n) (define n (* unit ${value})) (module+ main (display n))`,
    ),
    ...extra,
  });
  let workspace: Workspace;
  let base: string;

  test('one command unpacks, compiles and makes launchers, and a second is all hits with no Racket', async () => {
    workspace = await createWorkspace({
      'collects/app/info.rkt': info(launcher('app')),
      'collects/app/main.rkt': module('(require tally) (display (+ n 1))'),
      'collects/app/project.json': JSON.stringify({
        targets: {
          lint: { command: 'echo linted', cache: true },
          ship: { command: 'echo shipped', cache: true, inputs: ['production', '^production'] },
        },
      }),
      'nx.json': JSON.stringify({
        plugins: ['nx-plugin-plt'],
        namedInputs: { production: ['{projectRoot}/**/*', '!{projectRoot}/*.md'] },
      }),
      'collects/apart/main.rkt': module(),
      'plots/sine.plt': sample('gnuplot.plt'),
    });
    await vendor(workspace, 'vendor/tally.plt', 'tally', tally(1, { 'old.rkt': module() }));
    await vendor(workspace, 'vendor/unit-base.plt', 'unit-base', {
      'info.rkt': info('(define version "2.5.4")'),
      'main.rkt': module('(provide unit) (define unit 10)'),
    });
    base = await workspace.commit();

    expect((await nxGraph(workspace)).edges).toEqual({
      apart: [],
      app: ['tally'],
      tally: ['tally.plt', 'unit-base'],
      'tally.plt': [],
      'unit-base': ['unit-base.plt'],
      'unit-base.plt': [],
    });
    expect(workspace.exists('.setup-plt/unpacked')).toBe(false);

    await workspace.nx(['run-many', '-t', 'setup', 'lint', 'ship']);
    expect((await workspace.run('dist/bin/app')).stdout).toBe('11');
    expect(
      await workspace.racketStarts(() => workspace.nx(['run-many', '-t', 'setup', 'lint', 'ship'])),
    ).toEqual([]);
    expect(lastRun(workspace).all).toEqual(
      expect.arrayContaining(['tally.plt:unpack', 'app:lint', 'app:ship']),
    );
    expect(lastRun(workspace).ran).toEqual([]);
    expect((await workspace.run('git', ['status', '--porcelain'])).stdout).toBe('');
  });

  test('a fresh clone takes everything from the cache', async () => {
    const clone = await workspace.clone({ shareCache: true });
    const starts = await clone.racketStarts(() => clone.nx(['run-many', '-t', 'setup']));
    expect(lastRun(clone).ran).toEqual([]);
    expect(starts.filter((line) => line.includes('worker'))).toEqual([]);
    expect((await clone.run('dist/bin/tally')).stdout).toBe('10');
  });

  test('replacing an archive affects its dependents, and leaves no file of the old one', async () => {
    await vendor(workspace, 'vendor/tally.plt', 'tally', tally(2));
    const shown = await workspace.nx(['show', 'projects', '--affected', '--json', '--base', base]);
    expect(JSON.parse(shown.stdout).sort()).toEqual(['app', 'tally', 'tally.plt']);
    await workspace.nx(['affected', '-t', 'setup', 'lint', 'ship', '--base', base]);
    const { all, ran } = lastRun(workspace);
    expect(ran).toEqual(
      expect.arrayContaining(['tally.plt:unpack', 'tally:compile', 'app:compile', 'app:lint', 'app:ship']),
    );
    expect(ran).not.toContain('unit-base:compile');
    expect(all).not.toContain('apart:compile');
    expect((await workspace.run('dist/bin/app')).stdout).toBe('21');
    expect(workspace.list('.setup-plt/unpacked').filter((file) => file.includes('old'))).toEqual([]);
  });

  test('a corrupt archive and an unmet requirement fail only their own tasks', async () => {
    workspace.write('vendor/damaged.plt', sample('bad-checksum.plt'));
    await vendor(workspace, 'vendor/unit-base.plt', 'unit-base', {
      'info.rkt': info('(define version "3.0")'),
      'main.rkt': module('(provide unit) (define unit 10)'),
    });
    workspace.write('collects/apart/new.rkt', module());
    const { exitCode, output } = await workspace.nx(['run-many', '-t', 'setup'], { reject: false });
    expect(exitCode).toBe(1);
    expect(output).toMatch(/vendor\/damaged\.plt: .*corrupt/);
    expect(output).toMatch(/vendor\/tally\.plt: .*requires version 2\.5 .* but version 3\.0/);
    expect(output).not.toMatch(/^\s+at .*:\d+/m);
    expect(workspace.exists('collects/apart/compiled/new_rkt.zo')).toBe(true);
    expect(workspace.list('.setup-plt/unpacked/damaged.plt')).toEqual([]);
  });
});

describe('the pack target', () => {
  const files = {
    'collects/tally/info.rkt': info(
      `(define name "Tally") (define requires '(("unit-base"))) (define conflicts '(("rival")))`,
    ),
    'collects/tally/main.rkt': module('(require unit-base) (provide n) (define n unit)'),
    'collects/tally/README.md': 'Counts.\n',
    'collects/tally/.data/rates': '1\n',
    'collects/tally/drafts/next.rkt': module(),
    'collects/unit-base/info.rkt': info("(define version '(2 5))"),
    'collects/unit-base/main.rkt': module('(require tally/drafts/next) (provide unit) (define unit 10)'),
  };
  let workspace: Workspace;

  test('it needs no Racket, and gives the same bytes on another path and time zone', async () => {
    workspace = await createWorkspace(files);
    await workspace.commit();
    mkdirSync(workspace.path('../bin'));
    for (const name of ['sh', 'git', 'env']) {
      const { stdout } = await workspace.run('which', [name]);
      symlinkSync(stdout, workspace.path(`../bin/${name}`));
    }
    symlinkSync(process.execPath, workspace.path('../bin/node'));
    await workspace.nx(['run-many', '-t', 'pack'], { env: { PATH: workspace.path('../bin'), TZ: 'UTC' } });
    const { header, files: names } = await contents(workspace, 'dist/plt/tally.plt');
    expect(names).toEqual(['.data/rates', 'README.md', 'drafts/next.rkt', 'info.rkt', 'main.rkt']);
    expect(header).toMatchObject({
      name: 'Tally',
      requires: [{ collection: ['unit-base'], version: [2, 5] }],
      conflicts: [['tally'], ['rival']],
      setupCollections: [['tally']],
    });

    const clone = await workspace.clone({ name: 'other place', env: { TZ: 'Asia/Kathmandu' } });
    clone.write({ 'collects/tally/gone/compiled/a_rkt.zo': '', 'collects/tally/main.rkt~': '' });
    await clone.nx(['pack', 'tally', '--batch=false']);
    expect(clone.read('dist/plt/tally.plt')).toBe(workspace.read('dist/plt/tally.plt'));
  });

  test('real `raco setup -A` installs the archives', async () => {
    const user = await createWorkspace({}, { bare: true, installed: false });
    const archives = ['unit-base', 'tally'].map((name) => workspace.path(`dist/plt/${name}.plt`));
    await user.run('raco', ['setup', '--avoid-main', '--no-docs', '-j', '1', '-A', ...archives]);
    const { stdout } = await user.run('racket', ['-l', 'racket/base', '-l', 'tally', '-e', '(display n)']);
    expect(stdout).toBe('10');
  });

  test('`nx affected` packs what changed, and a version that Racket could not compare is left out', async () => {
    workspace.write('collects/tally/.data/rates', '2\n');
    await workspace.nx(['affected', '-t', 'pack', '--base', 'HEAD']);
    expect(lastRun(workspace)).toEqual({ all: ['tally:pack'], ran: ['tally:pack'] });
    workspace.write('collects/unit-base/info.rkt', info('(define version "2.6")'));
    await workspace.nx(['pack', 'tally']);
    expect((await contents(workspace, 'dist/plt/tally.plt')).header.requires[0].version).toEqual([]);
  });

  test('its options apply, and an output inside the collection is neither an input nor a project', async () => {
    const output = 'collects/tally/out/t.plt';
    const args = [
      'pack',
      'tally',
      '--outputPath',
      output,
      '--name',
      'Other',
      '--replace',
      '--setup',
      'net/url',
    ];
    workspace.write(
      'collects/tally/project.json',
      JSON.stringify({
        targets: { pack: { options: { exclude: ['*.rkt', '!info.rkt', '*.json', '.data/'] } } },
      }),
    );
    await workspace.nx(args);
    const { header, entries, files: names, folders } = await contents(workspace, output);
    expect([names, folders]).toEqual([['README.md', 'info.rkt'], ['']]);
    expect(header).toMatchObject({
      name: 'Other',
      conflicts: [['rival']],
      setupCollections: [['net', 'url'], ['tally']],
    });
    expect(entries.at(-1).kind).toBe('file-replace');
    await workspace.nx(args);
    expect(lastRun(workspace).ran).toEqual([]);
    expect(workspace.exists('.setup-plt/keys/t.plt.archive')).toBe(false);
    workspace.remove(dirname(output));
    workspace.remove('collects/tally/project.json');
  });

  test('a file behind a symbolic link is in its key', async () => {
    symlinkSync('../../licences', workspace.path('collects/unit-base/licences'));
    for (const text of ['one', 'three']) {
      workspace.write('licences/main.txt', text);
      await workspace.nx(['pack', 'unit-base']);
      const { entries } = await contents(workspace, 'dist/plt/unit-base.plt');
      expect(entries.find(({ path }) => path.at(-1) === 'main.txt').size).toBe(text.length);
    }
  });

  test('`includeCompiled` is refused unless the task waits for `compile`, and is never stale', async () => {
    const refused = await workspace.nx(['pack', 'unit-base', '--includeCompiled'], { reject: false });
    expect([refused.exitCode, refused.output]).toEqual([
      1,
      expect.stringContaining('"dependsOn": ["compile"]'),
    ]);

    const pack = { options: { includeCompiled: true, exclude: ['drafts'] }, dependsOn: ['compile'] };
    workspace.write('nx.json', JSON.stringify({ plugins: ['nx-plugin-plt'], targetDefaults: { pack } }));
    workspace.write({
      'collects/tally/compiled/stray_rkt.zo': '',
      'collects/tally/compiled/drracket/main_rkt.zo': '',
    });
    await workspace.nx(['run-many', '-t', 'pack']);
    expect(
      (await contents(workspace, 'dist/plt/tally.plt')).files.filter((file) => file.includes('compiled')),
    ).toEqual(
      ['info_rkt.dep', 'info_rkt.zo', 'main_rkt.dep', 'main_rkt.zo'].map((name) => `compiled/${name}`),
    );

    // The two form a cycle that tally compiles, so only a digest tells unit-base of this change.
    const before = workspace.read('dist/plt/unit-base.plt');
    workspace.write('collects/tally/drafts/next.rkt', module('(provide more) (define more 1)'));
    await workspace.nx(['pack', 'unit-base', '--batch=false']);
    expect(workspace.read('dist/plt/unit-base.plt')).not.toBe(before);
  });
});

describe('plt setup FILE.plt', () => {
  test('it installs into the collects root and sets up only what the archive lists', async () => {
    const workspace = await createWorkspace({ 'collects/apart/main.rkt': module() });
    const tally = (text: string) => ({
      'info.rkt': info(launcher('tally')),
      'main.rkt': module(`(display "${text}")`),
    });
    await vendor(workspace, 'tally.plt', 'tally', tally('one'));
    await workspace.plt(['setup', 'tally.plt']);
    expect((await workspace.run('dist/bin/tally')).stdout).toBe('one');
    expect(
      ['tally', 'apart'].map((name) => workspace.exists(`collects/${name}/compiled/main_rkt.zo`)),
    ).toEqual([true, false]);

    const conflict = await workspace.plt(['setup', '-A', 'tally.plt'], { reject: false });
    expect([conflict.exitCode, conflict.stderr]).toEqual([
      1,
      expect.stringContaining('conflicts with the collection'),
    ]);
    await vendor(workspace, '../new.plt', 'tally', tally('two'), { replace: true });
    await workspace.plt(['setup', '-A', '../../new.plt'], { cwd: 'collects' });
    expect((await workspace.run('dist/bin/tally')).stdout).toBe('two');

    for (const [name, message] of [
      ['gnuplot.plt', 'not a PLT archive'],
      ['cut-short.plt', 'main.ss'],
    ]) {
      workspace.write(`../${name}`, sample(name));
      workspace.remove('collects/tally');
      const { exitCode, stderr } = await workspace.plt(['setup', `../${name}`], { reject: false });
      expect([exitCode, stderr, workspace.exists('collects/tally')]).toEqual([
        1,
        expect.stringContaining(message),
        false,
      ]);
    }
  });
});
