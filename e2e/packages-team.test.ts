// What happens to a lock after it is first written: merges, updates, tools, and sources that go wrong.
import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { Folder, type Files } from './harness/folder.ts';
import { createWorkspace } from './harness/index.ts';
import { base, info } from './harness/sources.ts';

const LOCK = 'pkgs.lock.json';
const declaring = (deps = '', more = '') => info(`(define deps '("base" ${deps})) ${more}`);
const MULTI = "(define collection 'multi)";

async function open(files: Files) {
  const workspace = await createWorkspace(files);
  const server = await PackageServer.start(join(workspace.base, 'server'));
  onTestFinished(() => server.stop());
  Object.assign(workspace.env, { PLT_CATALOGS: server.url, PLT_STORE: join(workspace.base, 'store') });
  let serial = 0;
  return {
    workspace,
    server,
    publish: (name: string, declarations = declaring(), others: Files = { 'main.rkt': base('') }) =>
      server.list(name, server.archive(`${name}${serial++}.tgz`, { 'info.rkt': declarations, ...others })),
    pkg: (...args: string[]) => workspace.plt(['pkg', ...args]),
    refusal: async (...args: string[]) => {
      const { exitCode, stderr } = await workspace.plt(['pkg', ...args], { reject: false });
      expect(exitCode).toBe(1);
      return stderr;
    },
    git: (...args: string[]) => workspace.run('git', args, { reject: false }),
    versions: () =>
      Object.entries<{ version?: string }>(JSON.parse(workspace.read(LOCK)).packages)
        .map(([name, { version = '' }]) => name + version)
        .join(' '),
  };
}

test('branches that add packages merge cleanly, and a conflict is mended with the pins of both', async () => {
  const { workspace, publish, pkg, refusal, git, versions } = await open({
    'one/info.rkt': declaring('"ore"'),
    'two/info.rkt': declaring(),
  });
  const release = (version: string, names: string[], deps = '') => {
    for (const name of names) publish(name, declaring(deps, `(define version "${version}")`));
  };
  const merge = async (left: () => Promise<unknown>, right: () => Promise<unknown>) => {
    await workspace.commit();
    await git('checkout', '-B', 'left');
    await left();
    await workspace.commit();
    await git('checkout', 'main');
    await right();
    await workspace.commit();
    return (await git('merge', 'left')).exitCode;
  };
  release('1.0', ['ore', 'brass', 'bronze']);
  release('1.0', ['alum'], '"rackunit-lib"');
  release('1.0', ['zinc'], '"data-lib"');
  await pkg('lock');
  expect(
    await merge(
      () => pkg('add', '-p', 'one', 'alum', 'net-lib'),
      () => pkg('add', '-p', 'two', 'zinc', 'srfi-lite-lib'),
    ),
  ).toBe(0);
  expect((await pkg('lock')).stdout).toBe(`${LOCK} is up to date, with 3 packages`);

  release('2.0', ['ore']);
  const status = await merge(
    () => pkg('add', '-p', 'one', 'brass').then(() => pkg('update', 'ore')),
    async () => {
      release('1.5', ['ore']);
      await pkg('add', '-p', 'two', 'bronze').then(() => pkg('update', 'ore'));
    },
  );
  release('3.0', ['ore', 'alum', 'zinc', 'brass', 'bronze']);
  expect(status).toBe(1);
  const conflicted = workspace.read(LOCK);
  expect(await refusal('lock', '--check')).toMatch(/merge conflict\n +hint: run `plt pkg lock`/);
  expect((await pkg('lock')).stderr).toMatch(/both sides moved `ore`; kept 2.0 \(\w+\), and not 1.5/);
  expect(versions()).toBe('alum1.0 brass1.0 bronze1.0 ore2.0 zinc1.0');
  const mended = workspace.read(LOCK);

  // Once the markers are committed, git no longer has the two sides.
  workspace.write(LOCK, conflicted);
  await workspace.commit();
  await pkg('lock');
  expect(workspace.read(LOCK)).toBe(mended);

  expect((await pkg('outdated', 'ore')).stdout).toMatch(/^ore 2.0 \(\w+\) → 3.0 \(\w+\)$/);
  expect((await pkg('update', '--dry-run')).stdout).toMatch(
    /^~ alum 1.0 [^]*- data-lib[^]*was left as it is$/,
  );
  expect(workspace.read(LOCK)).toBe(mended);
});

test('a lock that the first release wrote passes untouched, and keeps its pins when it is next written', async () => {
  const written = readFileSync(new URL('samples/pkgs.lock.v1.txt', import.meta.url), 'utf8');
  const { workspace, server, publish, pkg } = await open({
    [LOCK]: written,
    'app/info.rkt': declaring(
      '"ore" ("http://ann:secret@127.0.0.1:18741/tin.git" #:platform windows)',
      `(define build-deps '("rackunit-lib"))`,
    ),
  });
  await pkg('lock', '--check');
  expect(server.requests).toEqual([]);
  await pkg('lock');
  expect(workspace.read(LOCK)).toBe(written);
  publish('zinc');
  expect((await pkg('add', 'zinc')).stdout).toMatch(/^\+ zinc \(\w+\)\nWrote/);
  expect(JSON.parse(workspace.read(LOCK))).toMatchObject({
    version: 2,
    packages: JSON.parse(written).packages,
  });
});

test('a tool is in no info file, and its command works under `plt exec` in a fresh clone', async () => {
  const { workspace, server, publish, pkg, refusal, versions } = await open({ 'info.rkt': declaring() });
  publish('tidy', declaring('"tidy-lib"', `${MULTI} (define implies '("tidy-lib"))`), {});
  publish(
    'tidy-lib',
    declaring('', `(define collection "tidy") (define raco-commands '(("zztidy" tidy "" #f)))`),
    {
      'main.rkt': base('(display (current-command-line-arguments))'),
    },
  );
  await pkg('add', '--dev', 'tidy');
  expect([workspace.read('info.rkt'), workspace.read('pkgs.deps')]).toEqual([
    declaring(),
    info(`(define build-deps '("tidy"))`),
  ]);
  await workspace.commit();
  const clone = await workspace.clone({ env: { PLT_CATALOGS: server.url } });
  server.intercept = (_request, response) => Boolean(response.writeHead(403).end());
  expect(await clone.plt(['exec', '--', 'echo', 'ran'])).toMatchObject({
    stdout: 'ran',
    stderr: expect.stringMatching(/^warning: pkg\/tidy-lib is not set up: .*403/),
  });
  server.intercept = undefined;
  expect((await clone.plt(['exec', '--', 'raco', 'zztidy', 'x'])).stdout).toBe('#(x)');
  expect(clone.exists('.setup-plt/pkgs/tidy-lib/tidy/compiled/main_rkt.zo')).toBe(true);
  expect(
    await clone.racketStarts(async () => expect((await clone.plt(['exec', '--', 'true'])).output).toBe('')),
  ).toEqual([]);

  expect(await refusal('remove', 'tidy')).toMatch(/to remove a tool, add --dev/);
  await pkg('remove', '--dev', 'tidy');
  expect(versions()).toBe('');
});

test('each thing that keeps a lock from being written is named with its cure', async () => {
  const { workspace, server, publish, pkg, refusal, versions } = await open({
    'app/info.rkt': declaring('"ore"'),
    'examples/old/info.rkt': declaring('"vanished"'),
    'examples/old/main.rkt': base('(require vanished)'),
  });
  publish('ore', declaring('("ore-win" #:platform windows)', '(define version "2021-03-04")'));
  server.list('ore-win', { source: 'gone.zip', checksum: '' });
  const [, option] = /the option ("exclude": .*) in plt.json/.exec(await refusal('lock')) ?? [];
  workspace.write('nx.json', `{"plugins": [{"plugin": "nx-plugin-plt", "options": {${option}}}]}`);
  expect((await pkg('lock')).stderr).toMatch(
    /^warning: package `ore-win`: cannot get .*404\n.*\n +only another platform/,
  );
  await pkg('lock', '--check');
  expect((await workspace.nx(['show', 'projects', '--json'])).stdout).not.toContain('old');
  expect(await refusal('add', '--at-least', '0.1', 'ore')).toContain(
    'has "2021-03-04", which is not a valid version',
  );

  publish('ore', declaring('"ore-lib"', `${MULTI} (define implies '("ore-lib"))`), {});
  for (const name of ['ore-lib', 'rival']) publish(name, declaring('', '(define collection "ore")'));
  publish('tin', declaring('"ore-lib"'));
  expect(await refusal('add', 'tin')).toMatch(/hint: the newest `ore` .* run `plt pkg update ore` first/);
  await pkg('update', 'ore');
  await pkg('add', 'tin');
  expect(versions()).toBe('ore ore-lib tin');
  expect(await refusal('add', 'rival')).toMatch(/hint: depend on only one of the two/);

  server.list('tin', { source: 'gone.zip', checksum: '' });
  expect(await pkg('outdated')).toMatchObject({
    stdout: 'Found nothing newer',
    stderr: expect.stringMatching(/^warning: package `tin`/),
  });
  expect(await refusal('update')).toMatch(/^package `tin`: cannot get/);
});

test('binary packages are refused, and an empty stand-in is empty, as raco pkg makes them', async () => {
  const { workspace, server, pkg, refusal } = await open({
    'app/info.rkt': declaring(),
    'app/main.rkt': base('(require data/queue) (display (queue? 1))'),
  });
  const side = new Folder(join(workspace.base, 'side'));
  side.write({ 'ore/info.rkt': declaring(), 'ore/main.rkt': base(''), 'nothing/.keep': '' });
  side.remove('nothing/.keep');
  const raco = (...args: string[]) => workspace.run('raco', args, { cwd: side.root });
  const files = join(server.folder, 'files');
  const queue = server.archive('queue.tgz', {
    'info.rkt': declaring('', MULTI),
    'data/queue.rkt': base('(error "old")'),
  });
  await raco('make', 'ore/main.rkt');
  await raco('pkg', 'create', '--binary', '--dest', files, 'ore');
  await raco('pkg', 'create', '--dest', files, 'nothing');
  server.list('ore', server.published('ore.zip'));
  expect(await refusal('add', 'ore')).toMatch(
    /^package `ore`: it is a binary package, which has only bytecode for main.rkt/,
  );

  const version = (await workspace.run('racket', ['-e', '(display (version))'])).stdout;
  const exception = (racket: string, { source, checksum }: typeof queue) =>
    `(versions . #hash(("${racket}" . #hash((source . "${source}") (checksum . "${checksum}")))))`;
  const empty = server.published('nothing.zip');
  server.list('new-queue', queue, exception(version, empty));
  server.list('old-queue', empty, exception('8.0', queue));
  await pkg('add', 'new-queue', 'old-queue');
  await workspace.plt(['setup']);
  expect((await workspace.plt(['exec', '--', 'racket', '-l', 'app'])).stdout).toBe('#f');
});

test("Racket's credentials open a private repository, and `add` warns of secrets and LFS, and keeps the file's bytes", async () => {
  const text = (deps: string) =>
    Buffer.from(`#lang info\r\n; Zo\xe9\r\n(define deps '("base"${deps}))`, 'latin1');
  const { workspace, server, pkg, refusal } = await open({ 'info.rkt': text('') });
  chmodSync(workspace.path('info.rkt'), 0o666);
  // As `git lfs pointer` printed it.
  const pointer = `version https://git-lfs.github.com/spec/v1
oid sha256:5891b5b522d5df086d0ff0b110fbd9d21bb4fc7163af34d08286a2e846f6be03\nsize 6\n`;
  const { source } = server.commit('ore', { 'main.rkt': base(''), 'table.bin': pointer });
  const archive = server.url + server.archive('tin.tgz', { 'main.rkt': base('') }).source;
  server.demandLogin('ann', 'hunter/2');
  expect(await refusal('add', source)).toContain('git-checkout-credentials');
  await workspace.run('raco', [
    'pkg',
    'config',
    '--scope',
    'user',
    '--set',
    'git-checkout-credentials',
    'bob:x',
    'ann:hunter/2',
  ]);
  expect((await pkg('add', source)).stderr).toMatch(
    /^warning: the package `ore` has Git LFS pointers in place of table.bin/,
  );

  const withPassword = (password: string) => archive.replace('//', `//ann:${password}@`);
  const outputs = [
    await refusal('add', withPassword('hunter/2')),
    (await pkg('add', withPassword('hunter%2F2'))).output,
  ];
  expect(outputs).toEqual([
    expect.stringContaining('write / as %2F'),
    expect.stringMatching(/^warning: the source of `tin` has a password/),
  ]);
  expect(outputs.join() + workspace.read(LOCK)).not.toContain('hunter');
  expect(readFileSync(workspace.path('info.rkt'))).toEqual(
    text(` "${source}" "${withPassword('hunter%2F2')}"`),
  );
  expect(statSync(workspace.path('info.rkt')).mode & 0o777).toBe(0o666);
});
