import { existsSync, readFileSync } from 'node:fs';
import { join } from '@plt/system';
import { Command } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { planetArchive } from '../../planet-client/test/planet-server.ts';
import { racketVersion, sandbox, sources, tree } from '../../planet-client/test/sandbox.ts';
import { register } from '../src/commands/planet.ts';

const TALLY = ['ann', 'tally.plt', '1', '0'];

/** Runs `plt planet` in this process, inside a temporary workspace, and gives what it printed. */
async function workspace(files = {}) {
  const box = await sandbox();
  box.write({ 'nx.json': '{ "plugins": ["nx-plugin-plt"] }', ...files });
  for (const [name, value] of Object.entries({ ...box.env, PLTPLANETDIR: undefined }))
    vi.stubEnv(name, value);
  const start = process.cwd();
  process.chdir(box.root);
  onTestFinished(() => {
    process.chdir(start);
    vi.unstubAllEnvs();
  });

  const planet = async (...args: string[]) => {
    let printed = '';
    const print = (text) => Boolean((printed += Buffer.from(text).toString()));
    vi.spyOn(console, 'log').mockImplementation((line) => print(`${line}\n`));
    vi.spyOn(console, 'error').mockImplementation((line) => print(`${line}\n`));
    vi.spyOn(process.stdout, 'write').mockImplementation(print);
    const program = new Command('plt').exitOverride().configureOutput({ writeErr: print });
    register(program);
    try {
      await program.parseAsync(['planet', ...args], { from: 'user' });
      return printed;
    } finally {
      vi.restoreAllMocks();
    }
  };
  return { ...box, planet };
}

const app = (...requires: string[]) => ({
  'collects/app/main.rkt': sources('app', { requires })['main.rkt'],
});

test('a workspace is locked, checked, shown, updated and mirrored', async () => {
  const { planet, server, root } = await workspace(app('ann/tally:1'));
  server.publish('ann/tally.plt:1:0', sources('tally', { requires: ['bo/base'] }));
  server.publish('bo/base.plt:2:0', sources('base'));
  await expect(planet('lock', '--check')).rejects.toThrow(
    /out of date\n.*main.rkt:2:\d+: ann\/tally.plt:1 is not locked/,
  );
  expect(server.requests).toEqual([]);

  expect(await planet('lock')).toBe(
    '+ ann/tally.plt:1:0\n+ bo/base.plt:2:0\nWrote planet.lock.json, with 2 packages\n',
  );
  expect(await planet('lock', '--check')).toContain('is up to date');
  expect(await planet('--packages')).toBe('Locked packages:\n  ann/tally.plt:1:0\n  bo/base.plt:2:0\n');
  expect(await planet('--linkage')).toBe('collects/app/main.rkt:\n  ann/tally.plt:1 -> ann/tally.plt:1:0\n');

  const newer = server.publish('ann/tally.plt:1:1', sources('tally'));
  expect(await planet('lock', '--update', 'ann/tally')).toContain('- bo/base.plt:2:0\n+ ann/tally.plt:1:1');
  await server.stop();
  await planet('mirror', 'vendor');
  expect(readFileSync(join(root, 'vendor/ann/tally.plt/1/1/tally.plt'))).toEqual(newer);
});

test('a link inside the workspace goes into the lock, with no source', async () => {
  const { planet, server, root } = await workspace({
    ...app('ann/tally:1', 'bo/base'),
    'lib/my tally/main.rkt': '',
  });
  expect(await planet('--associate', ...TALLY, 'lib/my tally')).toMatch(
    /bo\/base.plt is not locked; run `plt planet lock`/,
  );
  expect(JSON.parse(readFileSync(join(root, 'planet.lock.json'), 'utf8')).packages).toMatchObject([
    { link: 'lib/my tally' },
  ]);
  expect(await planet('--unassociate', ...TALLY)).toContain('- ann/tally.plt:1:0 -> lib/my tally');
  await expect(planet('unlink', ...TALLY)).rejects.toThrow('there is no development link');
  expect([await planet('unlink', '-q', ...TALLY), server.requests]).toEqual(['', []]);
});

test("a link to another place goes into Racket's table only", async () => {
  const { planet, racket, env, root, write } = await workspace();
  write({ '../home/main.rkt': sources('outside')['main.rkt'] });
  expect(await planet('link', ...TALLY, env.HOME)).toContain('is outside the workspace');
  expect(await racket('(require (planet ann/tally)) (display id)')).toBe('outside');
  expect(await planet('show')).toBe(`Development links:\n  ann/tally.plt:1:0 -> ${env.HOME}\n`);
  await planet('unlink', ...TALLY);
  expect([await planet('show'), existsSync(join(root, 'planet.lock.json'))]).toEqual([
    'No packages are installed\n',
    false,
  ]);
});

test('a package is installed, compiled, listed, removed and erased', async () => {
  const { planet, server, planetDir, racket } = await workspace();
  server.publish('ann/tally.plt:1:0', sources('tally', { requires: ['bo/base'] }));
  server.publish('ann/tally.plt:1:1', sources('newer'));
  server.publish('bo/base.plt:2:0', sources('base'));
  expect(await planet('-i', 'ann', 'tally.plt', '1', '(= 0)')).toBe(
    'Installed bo/base.plt:2:0\nInstalled ann/tally.plt:1:0\n',
  );
  await server.stop();
  expect(tree(planetDir)).toContain(`${await racketVersion()}/cache/ann/tally.plt/1/0/compiled/main_rkt.zo`);
  expect(await racket('(require (planet ann/tally)) (display id)')).toBe('tally');
  expect(await planet('install', 'ann', 'tally.plt', '1', '0-3')).toContain('Nothing to install');

  expect(await planet('show', '-a')).toMatch(
    /^Installed packages:\n.*main.rkt:\n {2}bo\/base.plt -> bo\/base.plt:2:0\n$/s,
  );
  await planet('-U');
  expect(await planet('-l')).toBe('No module is linked to a package\n');
  await planet('-r', ...TALLY);
  await planet('remove', '-e', 'bo', 'base.plt', '2', '0');
  expect(tree(planetDir).filter((path) => /\d\/\w+\.plt$/.test(path))).toEqual([
    'packages/ann/tally.plt/1/0/tally.plt',
  ]);
  await planet('--erase', ...TALLY);
  expect(tree(join(planetDir, 'packages'))).toEqual([]);
  await expect(planet('remove', ...TALLY)).rejects.toThrow('is not installed');
});

test('a folder is packed, looked into, and installed where PLTPLANETDIR says', async () => {
  const { planet, base, root } = await workspace({
    'tally/main.rkt': sources('tally')['main.rkt'],
    'tally/a/b.txt': 'é',
    'tally/a.txt': '',
  });
  expect(await planet('--create-archive', 'tally/')).toMatch(
    /^warning: .*no info file.*\nCreated tally.plt\n$/,
  );
  expect(await planet('structure', 'tally.plt')).toBe('a:\n  b.txt\na.txt\nmain.rkt\n');
  expect(await planet('print', 'tally.plt', './a/b.txt')).toBe('é');
  await expect(planet('print', 'tally.plt', 'c')).rejects.toThrow('has no file c');
  await planet('open', 'tally.plt', 'copy');
  expect(tree(join(root, 'copy'))).toEqual(tree(join(root, 'tally')));
  await expect(planet('open', 'tally.plt', 'copy')).rejects.toThrow('name a new or empty folder');

  vi.stubEnv('PLTPLANETDIR', join(base, 'planet'));
  expect(await planet('--file', 'tally.plt', 'show', '3', '4')).toBe('Installed show/tally.plt:3:4\n');
  expect(tree(join(base, 'planet'))).toContain(
    `${await racketVersion()}/cache/show/tally.plt/3/4/compiled/main_rkt.zo`,
  );
});

test('a package that does not compile is not installed', async () => {
  const { planet } = await workspace({
    'tally.plt': planetArchive({ 'main.rkt': '#lang racket/base\n(oops)' }),
  });
  await expect(planet('fileinject', ...TALLY)).rejects.toThrow();
  expect(await planet('show')).toBe('No packages are installed\n');
});

test('an archive is downloaded, but never over a file', async () => {
  const { planet, server, root } = await workspace();
  const archive = server.publish('ann/tally.plt:1:2', sources('tally'));
  expect(await planet('--download', ...TALLY)).toBe('Downloaded ann/tally.plt:1:2 to tally.plt\n');
  expect(readFileSync(join(root, 'tally.plt'))).toEqual(archive);
  await expect(planet('fetch', ...TALLY)).rejects.toThrow('exists already');
  const response = await fetch(await planet('url', ...TALLY));
  expect(Buffer.from(await response.arrayBuffer())).toEqual(archive);
});

test.each([
  ['-p -l', 'cannot be used with'],
  ['-p show', 'not both'],
  ['-i ann tally.plt', '--install takes owner pkg maj min'],
  ['instal', 'has no command instal'],
  ['url ann tally 1 0', 'write tally.plt'],
  ['url ann tally.plt 0 0', 'a major version is a number from 1'],
  ['url ann tally.plt 1 new', 'is not a range of minor versions'],
  ['url ann tally.plt 1 0/x', 'is not a range of minor versions'],
  ['url a/b tally.plt 1 0', 'cannot be a PLaneT owner'],
  ['remove ann tally.plt 1 >=2', 'a minor version is a number'],
  ['create nowhere', 'no such folder'],
  ['link ann tally.plt 1 0 nowhere', 'no such folder'],
])('`plt planet %s` is refused', async (line, message) => {
  const { planet } = await workspace();
  await expect(planet(...line.split(' '))).rejects.toThrow(message);
});
