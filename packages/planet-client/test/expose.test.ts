import { renameSync, statSync } from 'node:fs';
import { join } from '@plt/system';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as planet from '../src/index.ts';
import { racketVersion, request, requests, requestsIn, sandbox, sources, tree } from './sandbox.ts';

async function exposing() {
  const box = await sandbox();
  const { env, planetDir } = box;
  const version = await racketVersion();
  const expose = (lock, root = box.root) =>
    planet.exposeLock({
      planetDir: planet.planetDirectory(join(root, '.setup-plt/addon')),
      racketVersion: version,
      packages: lock.packages.map((pkg) => ({ pkg, directory: join(root, planet.lockedDirectory(pkg)) })),
    });
  /** What a build does, short of compiling. */
  const build = async (texts: string[], options = {}) => {
    const { lock } = await planet.lockRequests(box.root, requests(...texts), { env, requestsIn, ...options });
    for (const pkg of lock.packages) {
      const destination = join(box.base, 'archive.plt');
      await planet.fetchLocked(pkg, { destination, env, planetDir });
      await planet.unpackLocked(destination, join(box.root, planet.lockedDirectory(pkg)));
    }
    expose(lock);
    return lock;
  };
  const idOf = (path: string) => box.racket(`(require (planet ${path})) (display id)`);
  return { ...box, expose, build, idOf, repository: planet.planetRepository(planetDir, version) };
}

test('Racket loads locked packages with the server stopped, and from the same bytecode after a move', async () => {
  const { server, build, expose, run, write, root, base } = await exposing();
  server.publish('ann/tally.plt:1:0', sources('tally', { requires: ['bo/base:1'] }));
  server.publish('bo/base.plt:1:0', sources('base'));
  const lock = await build(['ann/tally:1']);
  await server.stop();
  write({
    'app.rkt': '#lang racket/base\n(require (planet "main.ss" ("ann" "tally.plt" 1 0)))\n(display id)',
  });
  await run('raco', ['make', 'app.rkt']);
  expect(tree(join(root, '.setup-plt/planet'))).toContain('bo/base.plt/1/0/compiled/main_rkt.zo');

  const moved = join(base, 'moved é');
  renameSync(root, moved);
  expose(lock, moved);
  const env = { PLTADDONDIR: join(moved, '.setup-plt/addon') };
  const program = `(current-compile (lambda _ (error "compiled again"))) (dynamic-require "app.rkt" #f)`;
  expect(await run('racket', ['-l', 'racket/base', '-e', `(let () ${program})`], { cwd: moved, env })).toBe(
    'tally',
  );
});

test('`lockedPackageFor` picks what Racket picks', async () => {
  const { expose, racket, root } = await exposing();
  const versions = fc.sample(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(11)), { seed: 7, numRuns: 9 });
  const packages = versions.map(([major, minor]) => ({
    owner: 'ann',
    name: 'a.plt',
    major,
    minor,
    sha256: '',
  }));
  expose({ packages });
  const minors = [0, 3, 7, 10].flatMap((n) => [`${n}`, `<=${n}`, `=${n}`, `${n}-${n + 2}`]);
  const paths = [
    'ann/a',
    ...[1, 2, 3, 4].flatMap((major) => minors.map((minor) => `ann/a:${major}:${minor}`)),
  ];
  const theirs = await racket(`(require planet/resolver) (download? #f)
    (for ([path '(${paths.join(' ')})])
      (displayln (with-handlers ([exn:fail? (lambda (_) "none")]) (resolve-planet-path (list 'planet path)))))`);
  const ours = paths.map((path) => {
    const pkg = planet.lockedPackageFor({ packages }, request(path));
    return pkg ? join(root, planet.lockedDirectory(pkg), 'main.rkt') : 'none';
  });
  expect(ours).toEqual(theirs.trim().split('\n'));
  expect(new Set(ours).size).toBeGreaterThan(5);
});

test('a clash is reported exactly where Racket refuses to load both versions', async () => {
  const { server, build, racket } = await exposing();
  const rules = ['all', 'none', 'any', '(only (1))', '(only (1 3))', '(only (1) (2))', '(only 1)', '(only)'];
  rules.push('(all-except (1 (= 2)))', '(all-except (1 (- 1)) (3))', '(all-except "x")');
  for (const [index, rule] of rules.entries()) {
    server.publish(`ann/p${index}.plt:1:2`, sources('older', { info: "(define can-be-loaded-with 'all)" }));
    server.publish(
      `ann/p${index}.plt:2:0`,
      sources('newer', { info: `(define can-be-loaded-with '${rule})` }),
    );
  }
  const texts = rules.flatMap((_, index) => [`ann/p${index}:1`, `ann/p${index}:2`]);
  const lock = await build(texts, { allowClashes: true });
  const theirs = await racket(`(for ([path '(${texts.join(' ')})])
    (with-handlers ([exn:fail? (lambda (_) (displayln path))]) (dynamic-require (list 'planet path) #f)))`);
  const { root, write } = await sandbox();
  write({ [planet.LOCK_FILE]: JSON.stringify({ version: 1, ...lock }) });
  const { warnings } = await planet.lockRequests(root, requests(...texts), { env: {}, requestsIn });
  const ours = warnings.map((warning) => warning.replace(/\.plt:2:0.*/s, ':2'));
  expect(ours.sort()).toEqual(theirs.trim().split('\n').sort());
});

test('what the user installed or linked gives way to the lock, and comes back when the lock lets go', async () => {
  const { server, build, idOf, repository, env, root, write } = await exposing();
  server.publish('ann/tally.plt:1:0', sources('locked'));
  server.publish('bo/base.plt:1:0', sources('unrelated'));
  await build(['ann/tally:1']);
  server.publish('ann/tally.plt:1:5', sources('installed'));
  await planet.downloadInstallPackage(repository, request('ann/tally:1'), { env });
  await planet.resolvePackage(repository, request('bo/base'), { env });
  write({ 'dev/main.rkt': sources('linked')['main.rkt'] });
  await planet.addHardLink(
    repository,
    { owner: 'ann', name: 'tally.plt', major: 2, minor: 0 },
    join(root, 'dev'),
  );
  await server.stop();

  await build(['ann/tally:1']);
  expect(await Promise.all(['ann/tally', 'bo/base'].map(idOf))).toEqual(['locked', 'unrelated']);
  await build([]);
  expect(await Promise.all(['ann/tally:1', 'ann/tally'].map(idOf))).toEqual(['installed', 'linked']);
});

test('an older lock leaves no link and no linkage, even after Racket has rewritten the table', async () => {
  const { server, build, repository, env, racket, root } = await exposing();
  server.publish('ann/tally.plt:1:0', sources('tally'));
  await build(['ann/tally']);
  await planet.resolvePackage(repository, request('ann/tally'), { env, from: join(root, 'app.rkt') });
  await racket(
    `(require planet/private/planet-shared) (add-hard-link! "own.plt" '("bo") 1 0 (current-directory))`,
  );
  expect(planet.currentLinkage(repository)).toHaveLength(1);
  await build([]);
  expect(planet.currentHardLinks(repository).map(planet.packageId)).toEqual(['bo/own.plt:1:0']);
  expect(planet.currentLinkage(repository)).toEqual([]);
});

test('exposing writes nothing when there is nothing to change', async () => {
  const { server, build, expose, repository, root } = await exposing();
  expose({ packages: [] });
  expect(tree(root)).toEqual([]);
  server.publish('ann/tally.plt:1:0', sources('tally'));
  const lock = await build(['ann/tally']);
  const { ino } = statSync(repository.hardLinkFile);
  expose(lock);
  expect(statSync(repository.hardLinkFile).ino).toBe(ino);
});

test('unpacking replaces a folder whole, or not at all', async () => {
  const { server, write, root } = await sandbox();
  const archive = server.publish('ann/tally.plt:1:0', sources('tally'));
  write({ 'good.plt': archive, 'cut.plt': archive.subarray(0, -20), 'out/tally/stale.rkt': '' });
  await expect(planet.unpackLocked(join(root, 'cut.plt'), join(root, 'out/tally'))).rejects.toThrow(
    'cut.plt',
  );
  expect(tree(join(root, 'out'))).toEqual(['tally', 'tally/stale.rkt']);
  await planet.unpackLocked(join(root, 'good.plt'), join(root, 'out/tally'));
  expect(tree(join(root, 'out'))).toEqual(['tally', 'tally/main.rkt']);
});
