import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, watch } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decoded, folder, racketIn, sample, tree } from '../../archive-format/test/fixtures.ts';

const PLT = [
  '--import',
  createRequire(import.meta.url).resolve('tsx'),
  join(import.meta.dirname, '../src/plt.ts'),
];

const SOURCES = {
  'nx.json': '{}',
  'collects/tally/info.rkt': `#lang info (define name "Tally") (define requires '(("base")))`,
  'collects/tally/main.rkt': '#lang racket/base',
  'collects/tally/compiled/main_rkt.zo': 'bytecode',
  'collects/tally/sub/a.txt': 'a',
  'collects/base/info.rkt': "#lang info (define version '(2 5))",
};

function plt(cwd, args, env = {}) {
  const home = folder();
  const options = {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, HOME: home, PLTUSERHOME: home, PLTADDONDIR: home, ...env },
  };
  return spawnSync(process.execPath, [...PLT, ...args], options);
}

test.each([
  'out.plt collects/tally',
  '--plt-name Name --replace --at-plt ++setup tally ++setup tally/sub -v out.plt collects nx.json',
  '--all-users out.plt collects/base',
  '--force-all-users out.plt collects/base',
  '--collect out.plt tally tally/sub',
  '++setup base --collect --replace --include-compiled --all-users out.plt tally',
])('plt pack %s writes what raco pack does', (line) => {
  const [ours, theirs] = [folder(SOURCES), folder(SOURCES)];
  racketIn(theirs, { PLTCOLLECTS: `${theirs}/collects:` }).raco('pack', ...line.split(' '));
  expect(plt(ours, ['pack', ...line.split(' ')])).toMatchObject({ status: 0, stderr: '' });
  expect(decoded(join(ours, 'out.plt')).toString()).toBe(decoded(join(theirs, 'out.plt')).toString());
});

test('packing a workspace that is one collection needs no Racket, and ignores the time zone and node_modules', () => {
  const files = { 'nx.json': '{}', 'info.rkt': '#lang info (define collection "tally")' };
  const [first, second] = [folder(files), folder({ ...files, 'node_modules/x/y': '' })];
  plt(first, ['pack', '--collect', 'out.plt', 'tally']);
  plt(second, ['pack', '--collect', 'out.plt', 'tally'], { TZ: 'Asia/Tokyo', PATH: '' });
  expect(readFileSync(join(second, 'out.plt'))).toEqual(readFileSync(join(first, 'out.plt')));
});

test("mzc's flags are taken, and a `dist` folder's sources are packed without its outputs", () => {
  const root = folder({
    'nx.json': '{}',
    'info.rkt': '#lang info (define collection "tally")',
    'dist/normal.rkt': '#lang racket/base',
    'dist/bin/tally': '',
  });
  const listed = (...args) => {
    plt(root, ['pack', ...args], { PATH: '' });
    return decoded(join(root, args[1]))
      .toString()
      .match(/"(normal.rkt|bin)"/g);
  };
  expect(listed('--collection-plt', 'a.plt', 'tally')).toEqual(['"normal.rkt"']);
  expect(listed('--plt', 'b.plt', 'dist/normal.rkt')).toEqual(['"normal.rkt"']);
});

test('plt unpack lists and extracts as raco unpack does', () => {
  const source = folder(SOURCES);
  racketIn(source, { PLTCOLLECTS: `${source}/collects:` }).raco('pack', '--collect', 'out.plt', 'tally');
  const archives = [join(source, 'out.plt'), sample('no-collects-prefix.plt'), sample('planet-style.plt')];
  const [ours, theirs] = [folder(), folder()];
  const { raco } = racketIn(theirs);
  expect(plt(ours, ['unpack', '-lc', ...archives]).stdout).toBe(raco('unpack', '-lc', ...archives));
  expect(tree(ours)).toEqual({});
  raco('unpack', ...archives);
  expect(plt(ours, ['unpack', ...archives])).toMatchObject({ status: 0, stderr: '' });
  expect(tree(ours)).toEqual(tree(theirs));
});

test('plt unpack replaces an existing file only with --force', () => {
  const cwd = folder({ 'main.ss': 'mine' });
  const refused = plt(cwd, ['unpack', sample('planet-style.plt')]);
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/main.ss exists\n.*--force/) });
  expect(tree(cwd)).toEqual({ 'main.ss': 'mine' });
  expect(plt(cwd, ['unpack', '-f', sample('planet-style.plt')]).status).toBe(0);
  expect(tree(cwd)['main.ss']).toContain('(module main');
});

test.each([
  ['not a PLT archive', ['unpack', sample('gnuplot.plt')]],
  ['there is no such archive', ['unpack', 'missing.plt']],
  ['there is no collection `missing`', ['pack', '--collect', 'out.plt', 'missing']],
  ['`++setup` needs the name of a collection', ['pack', 'out.plt', '++setup']],
])('the error "%s" has no stack trace and leaves no archive', (message, args) => {
  const cwd = folder();
  const { status, stderr } = plt(cwd, args);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(cwd).filter((name) => name.includes('out.plt'))).toEqual([]);
});

test('an interrupted pack removes its temporary file', async () => {
  const [cwd, out] = [folder({ noise: randomBytes(2 ** 25) }), folder()];
  const watcher = watch(out);
  const child = spawn(process.execPath, [...PLT, 'pack', join(out, 'out.plt'), 'noise'], {
    cwd,
    stdio: 'ignore',
  });
  await once(watcher, 'change');
  watcher.close();
  child.kill('SIGINT');
  await once(child, 'exit');
  expect(readdirSync(out)).toEqual([]);
});
