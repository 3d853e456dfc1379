import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import {
  applicationFiles,
  publishPackages,
  uninstallPackages,
} from '../tools/workspaces/catalog-application.ts';
import { PackageServer } from '../tools/workspaces/package-server.ts';
import { findRacketInstallation } from '../tools/workspaces/racket-installation.ts';
import { hidePackages } from '../tools/workspaces/real-packages.ts';
import { Folder } from './harness/folder.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { base, computed, info } from './harness/sources.ts';

async function serverBeside(workspace: Workspace) {
  const server = await PackageServer.start(join(workspace.base, 'server'));
  onTestFinished(() => server.stop());
  return server;
}

const versionOf = async (workspace: Workspace) =>
  /v(\d+(\.\d+)+)/.exec((await workspace.run('racket', ['--version'])).stdout)?.[1] ?? '';

test('over HTTPS, the lock has the packages and the files that raco pkg install --auto gets', async () => {
  const workspace = await createWorkspace(applicationFiles(['ds-store-lib']));
  const [server, racket, version] = await Promise.all([
    serverBeside(workspace),
    findRacketInstallation(workspace.env),
    versionOf(workspace),
  ]);
  const { url, certificate } = await server.secure();
  const real = ['ds-store-lib', 'make'];
  publishPackages(racket, real, server, url);
  const leaf = (text: string) => ({ 'info.rkt': info('(define version "2.0")'), 'main.rkt': base(text) });
  server.commit('many', { 'a/branch/main.rkt': base('1') });
  server.git('many', ['tag', 'v1']);
  server.commit('many', { 'a/branch/main.rkt': base('2') });
  const deps = `"make" "${url}many.git?path=a/branch#v1" ("leaf" #:version "1.5") ("absent" #:platform "no-such-machine")`;
  server.list('trunk', server.archive('trunk.tar', { 'info.rkt': info(`(define deps '(${deps}))`) }));
  const { source, checksum } = server.archive('special.tgz', leaf('"special"'));
  const versions = `(versions . #hash(("${version}" . #hash((source . "${source}") (checksum . "${checksum}")))))`;
  server.list('leaf', server.archive('leaf.tgz', leaf('"usual"')), versions);

  const hidden = hidePackages(racket, real, join(workspace.base, 'ours'));
  Object.assign(workspace.env, hidden, { PLT_CATALOGS: url, SSL_CERT_FILE: certificate });
  workspace.write('app/info.rkt', `${workspace.read('app/info.rkt')};; For the tests.\n`);
  const declared = workspace.read('app/info.rkt');
  const refused = await workspace.plt(['pkg', 'add', 'nonesuch', '--at-least', '3.0', 'leaf'], {
    reject: false,
  });
  expect(refused.stderr).toMatch(
    /^package `nonesuch`: no catalog has it \(https:.*\n +asked for by: app → nonesuch/,
  );
  const old = await workspace.plt(['pkg', 'add', '--at-least', '3.0', 'leaf'], { reject: false });
  expect(old.stderr).toMatch(/^package `leaf`: version 3.0 or later is needed, but its source has 2.0/);
  server.list(
    'rival',
    server.archive('rival.tgz', { 'info.rkt': info('(define collection "leaf")'), 'main.rkt': '' }),
  );
  const twice = await workspace.plt(['pkg', 'add', 'trunk', 'rival'], { reject: false });
  expect(twice.stderr).toMatch(
    /^package `leaf`: its module leaf\/main.rkt is also in `rival`\n.*app → rival.*\n.*app → trunk → leaf/,
  );
  expect([workspace.read('app/info.rkt'), workspace.exists('pkgs.lock.json')]).toEqual([declared, false]);

  expect((await workspace.plt(['pkg', 'add', '--build', 'trunk'])).stderr).toMatch(
    /^warning: no catalog has app → trunk → absent/,
  );
  expect(workspace.read('app/info.rkt')).toBe(`${declared}(define build-deps '("trunk"))\n`);
  await workspace.plt(['setup']);
  expect((await workspace.plt(['exec', '--', 'racket', '-l', 'app', '-l', 'leaf'])).stdout).toBe(
    'ready\n"special"',
  );

  const addon = join(workspace.base, 'peer-addon');
  const env = { ...uninstallPackages(racket, real, join(workspace.base, 'peer')), PLTADDONDIR: addon };
  await workspace.run(
    'raco',
    ['pkg', 'install', '--auto', '--no-setup', '--catalog', url, '--link', workspace.path('app')],
    { env },
  );
  const contents = (folder: Folder) =>
    folder
      .list()
      .flatMap((file) =>
        /compiled\/|^pkgs.rktd|(^|\/)\.(LOCK|archive)/.test(file) ? [] : [[file, folder.read(file)]],
      );
  const theirs = contents(new Folder(join(addon, version, 'pkgs')));
  expect(contents(new Folder(workspace.path('.setup-plt/pkgs')))).toEqual(theirs);
  expect(Object.keys(JSON.parse(workspace.read('pkgs.lock.json')).packages)).toEqual([
    ...new Set(theirs.map(([file]) => file.split('/')[0])),
  ]);

  server.stop();
  await workspace.plt(['pkg', 'remove', 'trunk']);
  workspace.write('app/info.rkt', info(`(define deps '("base" "make"))`));
  expect((await workspace.plt(['pkg', 'lock', '--check'], { reject: false })).stderr).toMatch(
    /^pkgs.lock.json is out of date\n +not locked: app → make .*\n +- ds-store-lib/,
  );
});

test("what Racket lacks of its distribution comes from the release's catalog, with its bytecode if that fits", async () => {
  const workspace = await createWorkspace({
    'app/info.rkt': info(`(define deps '("base" "zzbuilt-lib")) (define build-deps '("zzbuilt-doc"))`),
    'app/main.rkt': base('(require zzbuilt (prefix-in other: zzunfit)) (displayln (list value other:value))'),
  });
  const [server, version] = await Promise.all([serverBeside(workspace), versionOf(workspace)]);
  const release = new Folder(join(workspace.base, 'release'));
  const where = computed('(getenv "WHERE")');
  release.write({
    'zzbuilt-lib/info.rkt': info(`(define collection "zzbuilt") (define deps '("base" "zzunfit"))`),
    'zzbuilt-lib/main.rkt': where,
    'zzbuilt-doc/info.rkt': info(''),
    'zzunfit/main.rkt': where,
  });
  await workspace.run('raco', ['make', release.path('zzbuilt-lib/main.rkt')], { env: { WHERE: 'release' } });
  cpSync(release.path('zzbuilt-lib/compiled'), release.path('zzunfit/compiled'), { recursive: true });
  release.write(
    'zzunfit/compiled/main_rkt.dep',
    release.read('zzunfit/compiled/main_rkt.dep').replace(version, '6.0'),
  );
  for (const name of ['zzbuilt-lib', 'zzbuilt-doc', 'zzunfit']) {
    const { source, checksum } = server.archive(`${name}.tgz`, release.path(name));
    server.list(name, { source: `../../${source}`, checksum }, '', `${version}/catalog/`);
  }
  const env = {
    PLT_CATALOGS: `${server.url}{version}/catalog/`,
    PLT_STORE: join(workspace.base, 'store'),
    WHERE: 'here',
  };
  Object.assign(workspace.env, env);

  await workspace.plt(['pkg', 'lock']);
  expect(JSON.parse(workspace.read('pkgs.lock.json'))).toEqual({
    version: 2,
    distribution: { 'app/info.rkt': ['base', 'zzbuilt-doc', 'zzbuilt-lib'] },
    packages: {},
  });
  await workspace.commit();
  await workspace.plt(['setup']);
  expect(server.requests.filter((path) => path.startsWith('/files'))).toEqual([
    '/files/zzbuilt-lib.tgz',
    '/files/zzunfit.tgz',
  ]);
  server.stop();
  const clone = await workspace.clone({ env });
  expect((await clone.plt(['setup', '-v'])).output).not.toMatch(/compiling/);
  expect((await clone.plt(['exec', '--', 'racket', '-l', 'app'], { env: { WHERE: 'late' } })).stdout).toBe(
    '(release here)',
  );
  expect(await clone.racketStarts(() => clone.plt(['setup']))).toEqual([]);
  await clone.plt(['pkg', 'mirror', 'mirror']);
  expect(clone.list(`mirror/${version}/pkg`)).toEqual(['zzbuilt-lib', 'zzunfit']);
});
