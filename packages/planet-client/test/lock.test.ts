import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from '@plt/system';
import { expect, test } from 'vitest';
import { fetchLocked, LOCK_FILE, lockRequests, mirrorLock, packageId, readLock } from '../src/index.ts';
import { requests, requestsIn, sandbox, sources, tree } from './sandbox.ts';

async function locking(packages: Record<string, Parameters<typeof sources>[1]> = {}) {
  const box = await sandbox();
  const publish = (id, details = {}) => box.server.publish(id, sources(id, details));
  const archives = Object.entries(packages).map(([id, details]) => publish(id, details));
  const lock = (texts: string[], options = {}) =>
    lockRequests(box.root, requests(...texts), {
      env: box.env,
      requestsIn,
      racketVersion: '8.7',
      ...options,
    });
  const ids = async (texts: string[], options = {}) =>
    (await lock(texts, options)).lock.packages.map(packageId);
  const forget = () => rmSync(join(box.root, '.setup-plt'), { recursive: true });
  return {
    ...box,
    publish,
    archives,
    lock,
    ids,
    forget,
    text: () => readFileSync(join(box.root, LOCK_FILE), 'utf8'),
  };
}

const hash = (content) => createHash('sha256').update(content).digest('hex');

test('requests are locked transitively, with hashes and edges, in a file that names no server', async () => {
  const { lock, archives, text, root } = await locking({
    'ann/tally.plt:1:2': {
      requires: ['bo/base:2:1/x', 'ann/tally:1'],
      info: "(define can-be-loaded-with 'all)",
    },
    'bo/base.plt:2:3': { requires: ['ann/tally'] },
  });
  const result = await lock(['ann/tally:1']);
  expect(JSON.parse(text())).toEqual({
    version: 1,
    packages: [
      {
        ...{
          owner: 'ann',
          name: 'tally.plt',
          major: 1,
          minor: 2,
          sha256: hash(archives[0]),
          canBeLoadedWith: 'all',
        },
        requires: ['ann/tally.plt:1', 'bo/base.plt:2:>=1'],
        dependencies: ['bo/base.plt:2:3'],
      },
      {
        ...{ owner: 'bo', name: 'base.plt', major: 2, minor: 3, sha256: hash(archives[1]) },
        requires: ['ann/tally.plt'],
        dependencies: ['ann/tally.plt:1:2'],
      },
    ],
  });
  expect(readLock(root)).toEqual(result.lock);
});

test('a workspace without requests gets no lock', async () => {
  const { lock, root } = await locking();
  expect((await lock([])).changed).toBe(false);
  expect(tree(root)).toEqual([]);
});

test('locking again upgrades nothing, and needs neither the server nor the archives', async () => {
  const { lock, publish, server, forget, text } = await locking({
    'ann/tally.plt:1:0': { requires: ['bo/base'] },
    'bo/base.plt:1:0': {},
  });
  await lock(['ann/tally:1']);
  const before = text();
  publish('ann/tally.plt:1:1');
  forget();
  expect((await lock(['bo/base:1', 'ann/tally'])).changed).toBe(false);
  expect([text(), server.requests.length]).toEqual([before, 2]);
});

test('an update takes the newest of the packages it names, and what is no longer needed goes', async () => {
  const { ids, publish } = await locking({
    'ann/tally.plt:1:0': { requires: ['cy/old'] },
    'bo/base.plt:1:0': {},
    'cy/old.plt:1:0': {},
  });
  const texts = ['ann/tally:1', 'bo/base:1'];
  await ids(texts);
  for (const id of ['ann/tally.plt:1:1', 'ann/tally.plt:2:0', 'bo/base.plt:1:1']) publish(id);
  expect(await ids(texts, { update: ['ann/tally'] })).toEqual(['ann/tally.plt:1:1', 'bo/base.plt:1:0']);
  expect(await ids(texts, { update: true })).toEqual(['ann/tally.plt:1:1', 'bo/base.plt:1:1']);
  await expect(ids(texts, { update: ['ann/typo'] })).rejects.toThrow('ann/typo, which is not in the lock');
});

test('a version that Racket would never pick is left out', async () => {
  const { lock, publish } = await locking({ 'ann/tally.plt:1:0': {} });
  await lock(['ann/tally:1']);
  publish('ann/tally.plt:1:5');
  const { added, removed } = await lock(['ann/tally:1', 'ann/tally:1:3']);
  expect([removed.map(packageId), added.map(packageId)]).toEqual([
    ['ann/tally.plt:1:0'],
    ['ann/tally.plt:1:5'],
  ]);
});

test('an older version that satisfies everyone is preferred to a clash', async () => {
  const { ids } = await locking({
    'ann/tally.plt:1:0': {},
    'ann/tally.plt:1:5': {},
    'bo/base.plt:1:0': { requires: ['ann/tally:1:=0'] },
  });
  expect(await ids(['ann/tally:1', 'bo/base'])).toEqual(['ann/tally.plt:1:0', 'bo/base.plt:1:0']);
});

test('a clash is refused with who asks for what, until it has once been allowed', async () => {
  const { lock, root } = await locking({
    'ann/tally.plt:1:0': {},
    'ann/tally.plt:2:0': {},
    'bo/base.plt:1:0': { requires: ['ann/tally:1'] },
  });
  const texts = ['ann/tally:2', 'bo/base'];
  await expect(lock(texts)).rejects.toThrow(
    'ann/tally.plt:2:0 cannot be loaded together with ann/tally.plt:1:0: its can-be-loaded-with is none\n' +
      '  bo/base.plt:1:0 asks for ann/tally.plt:1\n  app.rkt:1 asks for ann/tally.plt:2',
  );
  expect(tree(root)).toEqual([]);
  await lock(texts, { allowClashes: true });
  expect((await lock(texts)).warnings).toEqual([expect.stringContaining('cannot be loaded together')]);
});

test('a version that needs a newer Racket is passed over, or else refused', async () => {
  const tooNew = { info: '(define required-core-version "9.1")' };
  const { ids } = await locking({
    'ann/tally.plt:1:0': { info: '(define required-core-version "372")' },
    'ann/tally.plt:1:2': tooNew,
  });
  expect(await ids(['ann/tally:1'])).toEqual(['ann/tally.plt:1:0']);
  await expect(ids(['ann/tally:1:1'])).rejects.toThrow(
    'app.rkt:1: ann/tally.plt:1:2 needs Racket 9.1 or later',
  );
  expect(await ids(['ann/tally:1:1'], { racketVersion: '9.1' })).toEqual(['ann/tally.plt:1:2']);
  await expect(ids(['ann/tally:1:1'])).rejects.toThrow('but this is 8.7');
});

test('a failure names the request, and leaves nothing behind', async () => {
  const { lock, root, server } = await locking({ 'ann/tally.plt:1:0': { requires: ['bo/gone'] } });
  server.publish('cy/page.plt:1:0', Buffer.from('<html>Parked</html>'));
  await expect(lock(['ann/tally'])).rejects.toThrow(
    /^ann\/tally.plt:1:0: .* no package that matches bo\/gone.plt/,
  );
  await expect(lock(['cy/page'])).rejects.toThrow(/^app.rkt:1: .*cy\/page.plt:1:0: not a PLT archive/);
  expect(tree(root)).toEqual([]);
});

test('a file that cannot be read inside a package is a warning', async () => {
  const { lock, server } = await locking();
  server.publish('ann/tally.plt:1:0', { 'notes.scm': '(((', 'info.ss': '(module' });
  const { warnings } = await lock(['ann/tally']);
  expect(warnings.map((text) => text.split(/:\d+:\d+: /)[0])).toEqual([
    'ann/tally.plt:1:0/info.ss',
    'ann/tally.plt:1:0/notes.scm',
  ]);
});

test('a development link wins, brings its own requests, and survives locking and updating', async () => {
  const { lock, ids, write, text, root } = await locking({ 'ann/tally.plt:1:5': {}, 'bo/base.plt:1:0': {} });
  await lock(['ann/tally:1']);
  write({ 'lib/tally/main.rkt': sources('linked', { requires: ['bo/base'] })['main.rkt'] });
  const pkg = { owner: 'ann', name: 'tally.plt', major: 1, minor: 0 };
  const { missing } = await lock(['ann/tally:1'], { relink: { ...pkg, link: 'lib/tally' }, offline: true });
  expect(missing.map(({ spec }) => spec.name)).toEqual(['base.plt']);

  expect(await ids(['ann/tally:1'], { update: true })).toEqual(['ann/tally.plt:1:0', 'bo/base.plt:1:0']);
  expect(await ids([])).toEqual(['ann/tally.plt:1:0', 'bo/base.plt:1:0']);
  expect(JSON.parse(text()).packages[0]).toMatchObject({
    link: 'lib/tally',
    dependencies: ['bo/base.plt:1:0'],
  });

  rmSync(join(root, 'lib'), { recursive: true });
  await expect(lock([])).rejects.toThrow('plt planet unlink ann tally.plt 1 0');
  expect(await ids(['ann/tally:1'], { relink: pkg, offline: true })).toEqual(['ann/tally.plt:1:5']);
});

test('a locked archive is fetched once, at exactly its version', async () => {
  const { lock, publish, archives, env, root, server, planetDir } = await locking({
    'ann/tally.plt:1:0': {},
  });
  const [pkg] = (await lock(['ann/tally'])).lock.packages;
  publish('ann/tally.plt:1:1');
  const destination = join(root, 'out/tally.plt');
  await fetchLocked(pkg, { destination, env });
  await server.stop();
  await fetchLocked(pkg, { destination, env });
  await fetchLocked(pkg, { destination: `${destination}2`, env, planetDir });
  expect([readFileSync(destination), readFileSync(`${destination}2`)]).toEqual([archives[0], archives[0]]);
});

test('an archive that has changed at the source is refused, by a fetch and by an update', async () => {
  const { lock, server, env, root } = await locking({ 'ann/tally.plt:1:0': {} });
  const [pkg] = (await lock(['ann/tally'])).lock.packages;
  const changed = server.publish('ann/tally.plt:1:0', sources('changed'));
  await expect(fetchLocked(pkg, { destination: join(root, 'out/a.plt'), env })).rejects.toThrow(
    hash(changed),
  );
  expect(existsSync(join(root, 'out'))).toBe(false);
  await expect(lock(['ann/tally'], { update: true })).rejects.toThrow('is not the one that was locked');
});

test('a mirror of the lock gives the same lock with no server', async () => {
  const { lock, env, root, server, forget, text } = await locking({
    'ann/tally.plt:1:0': { requires: ['bo/base'] },
    'bo/base.plt:1:0': {},
  });
  await mirrorLock((await lock(['ann/tally'])).lock, join(root, 'vendor'), { env });
  const before = text();
  await server.stop();
  forget();
  rmSync(join(root, LOCK_FILE));
  await lock(['ann/tally'], { env: { PLTPLANETURL: join(root, 'vendor') } });
  expect(text()).toBe(before);
});

const entry = { owner: 'ann', name: 'a.plt', major: 1, minor: 0, link: 'a', requires: [], dependencies: [] };
const lockOf = (...packages) => JSON.stringify({ version: 1, packages });

test('a lock is read past a byte-order mark', async () => {
  const { root, write } = await sandbox();
  write({ [LOCK_FILE]: `\uFEFF${lockOf(entry)}` });
  expect(readLock(root)?.packages).toHaveLength(1);
});

test.each([
  ['is not JSON', '<<<<<<< HEAD'],
  ['needs "version" and "packages"', 'null'],
  ['newer than this program', '{"version": 2}'],
  ['wrong "owner"', lockOf({ ...entry, owner: '..' })],
  ['wrong "link"', lockOf({ ...entry, link: '../a' })],
  ['wrong "sha256"', lockOf({ ...entry, link: undefined, sha256: 'abc' })],
  ['wrong "requires"', lockOf({ ...entry, requires: ['nobody'] })],
  ['listed twice', lockOf(entry, entry)],
  ['which is not listed', lockOf({ ...entry, dependencies: ['bo/b.plt:1:0'] })],
])('a damaged lock is refused with "%s"', async (message, content) => {
  const { root, write } = await sandbox();
  write({ [LOCK_FILE]: content });
  expect(() => readLock(root)).toThrow(new RegExp(`^planet.lock.json: .*${message}`));
});
