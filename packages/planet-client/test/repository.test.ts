import { existsSync, readFileSync } from 'node:fs';
import { join } from '@plt/system';
import { UserError } from '@plt/sexp';
import { expect, test } from 'vitest';
import * as planet from '../src/index.ts';
import { planetArchive } from './planet-server.ts';
import { racketVersion, request, requests, requestsIn, sandbox, sources, tree } from './sandbox.ts';

const TALLY = { owner: 'ann', name: 'tally.plt', major: 1, minor: 0 };

async function installing() {
  const box = await sandbox();
  const repository = planet.planetRepository(box.planetDir, await racketVersion());
  const options = { env: box.env, requestsIn };
  const resolve = async (text: string, more = {}) =>
    planet.packageId(await planet.resolvePackage(repository, request(text), { ...options, ...more }));
  const installed = () => planet.currentCacheContents(repository).map(planet.packageId);
  const stored = () => [...tree(repository.cacheDir), ...tree(repository.archiveDir)];
  return { ...box, repository, options, resolve, installed, stored };
}

test('a package is installed with those it requires, where Racket finds them', async () => {
  const { server, resolve, racket, repository, planetDir } = await installing();
  server.publish('ann/tally.plt:1:0', sources('tally', { requires: ['bo/base:1'] }));
  server.publish('bo/base.plt:1:3', sources('base'));
  const compiled: string[] = [];
  await resolve('ann/tally', { compile: async (directory) => compiled.push(directory) });
  await server.stop();

  const folder = (pkg) => planet.packageDirectory(planetDir, repository.racketVersion, pkg);
  expect(compiled).toEqual([folder({ owner: 'bo', name: 'base.plt', major: 1, minor: 3 }), folder(TALLY)]);
  expect(await racket('(require (planet ann/tally:1)) (display id)')).toBe('tally');
  expect(readFileSync(repository.logFile, 'utf8')).toMatch(
    /Installed bo\/base.plt:1:3.*\n.*Installed ann\/tally/,
  );
});

test("the repository's places are those of `planet/config`, with and without PLTPLANETDIR", async () => {
  const { run, env, base } = await sandbox();
  const program = `(for-each displayln (list (CACHE-DIR) (UNINSTALLED-PACKAGE-CACHE) (HARD-LINK-FILE) (LINKAGE-FILE) (LOG-FILE)))`;
  for (const more of [{}, { PLTPLANETDIR: join(base, 'elsewhere') }]) {
    const theirs = await run('racket', ['-l', 'racket/base', '-l', 'planet/config', '-e', program], {
      env: more,
    });
    const ours = planet.planetRepository(
      planet.planetDirectory(env.PLTADDONDIR, more),
      await racketVersion(),
    );
    expect([ours.cacheDir, ours.archiveDir, ours.hardLinkFile, ours.linkageFile, ours.logFile]).toEqual(
      theirs.trim().split('\n'),
    );
  }
});

test('the search goes through linkage, local packages and links, kept archives, and only then the source', async () => {
  const { server, resolve, repository, options, root } = await installing();
  const from = { from: join(root, 'app.rkt') };
  server.publish('ann/tally.plt:1:0', sources('1.0'));
  expect(await resolve('ann/tally:1', from)).toBe('ann/tally.plt:1:0');
  server.publish('ann/tally.plt:1:1', sources('1.1'));
  expect(await resolve('ann/tally:1')).toBe('ann/tally.plt:1:0');

  await planet.downloadInstallPackage(repository, request('ann/tally:1'), options);
  expect(await planet.downloadInstallPackage(repository, request('ann/tally:2'), options)).toBeUndefined();
  await server.stop();
  expect([await resolve('ann/tally:1', from), await resolve('ann/tally:1')]).toEqual([
    'ann/tally.plt:1:0',
    'ann/tally.plt:1:1',
  ]);
  planet.unlinkAll(repository);
  expect(await resolve('ann/tally:1', from)).toBe('ann/tally.plt:1:1');

  await planet.addHardLink(repository, { ...TALLY, minor: 2 }, root);
  expect(await resolve('ann/tally:1')).toBe('ann/tally.plt:1:2');
  expect(await planet.removeHardLink(repository, { ...TALLY, minor: 2 })).toBe(true);
  expect(await planet.removeHardLink(repository, { ...TALLY, minor: 2 })).toBe(false);

  await planet.removePackage(repository, TALLY);
  expect(await resolve('ann/tally:1:=0')).toBe('ann/tally.plt:1:0');
});

test('a path resolves to the .ss file when there is no .rkt file', async () => {
  const { server, repository, options } = await installing();
  server.publish('ann/tally.plt:1:0', { 'sub/old.ss': '' });
  const resolve = (text) => planet.resolvePlanetPath(repository, request(text), options);
  expect(await resolve('ann/tally/sub/old')).toBe(join(repository.cacheDir, 'ann/tally.plt/1/0/sub/old.ss'));
  expect(await resolve('ann/tally')).toBe(join(repository.cacheDir, 'ann/tally.plt/1/0/main.rkt'));
});

test('a failed download or compilation undoes the whole installation', async () => {
  const { server, resolve, stored, repository } = await installing();
  server.publish('ann/tally.plt:1:0', sources('tally', { requires: ['bo/base', 'cy/late'] }));
  server.publish('bo/base.plt:1:0', sources('base'));
  await expect(resolve('ann/tally')).rejects.toThrow(
    /main.rkt:3:\d+: .* no package that matches cy\/late.plt/,
  );
  expect([stored(), planet.currentLinkage(repository)]).toEqual([[], []]);

  server.publish('cy/late.plt:1:0', sources('late'));
  const compile = () => Promise.reject(new UserError('does not compile'));
  await expect(resolve('ann/tally', { compile })).rejects.toThrow('does not compile');
  expect([stored(), planet.currentLinkage(repository)]).toEqual([[], []]);
});

test('two installations at once download a package once', async () => {
  const { server, resolve, installed } = await installing();
  server.publish('ann/tally.plt:1:0', sources('tally'));
  await Promise.all([resolve('ann/tally'), resolve('ann/tally:1')]);
  expect([installed(), server.requests.length]).toEqual([['ann/tally.plt:1:0'], 1]);
});

test('an injected archive can be locked and updated with no server that has it, then removed and erased', async () => {
  const { repository, options, write, root, stored, installed } = await installing();
  write({ 'tally.plt': planetArchive(sources('tally')) });
  const inject = () => planet.injectArchive(repository, join(root, 'tally.plt'), TALLY, options);
  await inject();
  await expect(inject()).rejects.toThrow('is installed already');
  await planet.lockRequests(root, requests('ann/tally'), options);
  const { lock, warnings } = await planet.lockRequests(root, requests('ann/tally'), {
    ...options,
    update: true,
  });
  expect(lock.packages).toMatchObject([TALLY]);
  expect(warnings).toEqual([expect.stringContaining('ann/tally.plt:1:0 stays')]);

  await planet.removePackage(repository, TALLY);
  expect([installed(), stored().at(-1)]).toEqual([[], 'ann/tally.plt/1/0/tally.plt']);
  await planet.erasePackage(repository, TALLY);
  expect(stored()).toEqual([]);
  await expect(planet.erasePackage(repository, TALLY)).rejects.toThrow('is not installed');
});

test('a package is set up in a folder of choice, and cleaned again', async () => {
  const { write, root, run, repository } = await installing();
  write({ 'tally.plt': planetArchive(sources('tally')) });
  const [file, directory] = [join(root, 'tally.plt'), join(root, 'here')];
  const failing = () => Promise.reject(new UserError('does not compile'));
  await expect(planet.installPlanetPackage(file, directory, TALLY, { compile: failing })).rejects.toThrow(
    'compile',
  );
  expect(existsSync(directory)).toBe(false);

  const compile = async (cwd) => void (await run('raco', ['make', 'main.rkt'], { cwd }));
  await planet.installPlanetPackage(file, directory, TALLY, { compile, repository });
  expect(tree(directory)).toContain('compiled/main_rkt.zo');
  await expect(planet.installPlanetPackage(file, directory, TALLY)).rejects.toThrow('is not empty');
  planet.cleanPlanetPackage(directory, TALLY, { repository });
  expect(tree(directory)).toEqual(['main.rkt']);
  expect(readFileSync(repository.logFile, 'utf8')).toMatch(/Installed .*\n.*Cleaned /);
});
