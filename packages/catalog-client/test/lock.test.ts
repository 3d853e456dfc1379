import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '../../../tools/workspaces/write-files.ts';
import {
  formatLock,
  parseLock,
  pinFor,
  showChain,
  type Lock,
  type Resolution,
  type Unmet,
} from '../src/index.ts';
import { info, openSite, texts } from './site.ts';

const files = (body = '', text = '') => ({ 'info.rkt': info(body), 'main.rkt': text });
const needing = (deps: string) => files(`(define deps '(${deps}))`);
const entry = (lock: Lock, name: string) => lock.packages.get(name) ?? expect.fail(`${name} is not locked`);

/** Every later release must read this. */
const VERSION_1 = `{
  "version": 1,
  "distribution": ["base"],
  "packages": {
    "10": {
      "origin": "deps",
      "source": "https://h.invalid/10.git",
      "commit": "${'a'.repeat(40)}",
      "sha256": "${'b'.repeat(64)}",
      "modules": {}
    },
    "9": {
      "origin": "catalog",
      "source": "files/9.zip",
      "checksum": "${'c'.repeat(40)}",
      "sha256": "${'d'.repeat(64)}",
      "version": "1.2",
      "collection": "nine",
      "deps": ["base", { "name": "10", "source": "https://h.invalid/10.git", "platform": "#rx\\"win\\"" }],
      "build-deps": [{ "name": "base", "version": "8.0" }],
      "implies": ["10"],
      "modules": {
        "nine": ["main.rkt"],
        "nine/private": ["a.rkt", "b.ss"]
      },
      "racket": {
        "8.7": {
          "sha256": "${'e'.repeat(64)}",
          "collection": "nine",
          "modules": {
            "nine": []
          }
        }
      }
    }
  }
}
`;

test('a lock of version 1 is read whole, and a damaged or newer one is refused', () => {
  const current = VERSION_1.replace(
    '"version": 1,\n  "distribution": ["base"]',
    '"version": 2,\n  "distribution": {}',
  ).replace('"implies": ["10"],', '$&\n      "distribution": ["base"],');
  for (const text of [VERSION_1, `\uFEFF${VERSION_1}`, current])
    expect(formatLock(parseLock(text))).toBe(current);
  for (const [from, to, reason] of [
    ['"version": 1,', '"version": 4,', /newer than this program/],
    ['"9": {', '"../9": {', /"packages...\/9" is missing or wrong/],
    ['"nine/private"', '"../private"', /modules...\/private" is missing or wrong/],
    ['"collection": "nine"', '"collection": "a/b"', /collection" is missing or wrong/],
    ['a'.repeat(40), '--upload-pack=x', /commit" is missing or wrong/],
    ['#rx\\"win\\"', '(', /platform" is missing or wrong/],
    ['  "packages"', '<<<<<<< HEAD\n', /merge conflict/],
  ] as const)
    expect(() => parseLock(VERSION_1.replace(from, to))).toThrow(reason);
});

test('catalogs are asked in order, for every platform and every version of Racket', async () => {
  const { server, lock, supplier } = await openSite();
  const old = server.archive('old.tgz', needing('"legacy"'));
  const versions = `(versions . #hash(("5.3" . #hash((source . "gone.zip"))) ("8.7" . #hash((source . "${old.source}") (checksum . "${old.checksum}")))))`;
  server.list(
    'a',
    server.archive(
      'a.tgz',
      needing('"b" "base" ("racket" #:version "8.0") ("w" #:platform windows) ("m" #:platform "mac")'),
    ),
    versions,
  );
  for (const name of ['b', 'w', 'legacy']) server.list(name, server.archive(`${name}.tgz`, needing('"a"')));
  const first = server.archive('first.tgz', files('', 'first'));
  server.list('b', { ...first, source: `../${first.source}` }, '', 'private/');
  server.list('unit', server.archive('unit.tgz', files()), '', '8.7/catalog/');
  server.list('tagged', first, '(tags . ("main-distribution"))');
  const catalogs = ['served/private', `${server.url}8.7/catalog`, server.url];

  const { lock: locked, missing, skipped } = await lock('"a" "unit" "tagged"', { catalogs });
  expect([[...locked.packages.keys()].sort(), locked.distribution.sort()]).toEqual([
    ['a', 'b', 'legacy', 'w'],
    ['base', 'tagged', 'unit'],
  ]);
  expect([missing, skipped.map(showChain)]).toEqual([[], ['app → a → m (info.rkt:2:0)']]);
  const a = entry(locked, 'a');
  expect([Object.keys(a.racket), pinFor(a, '8.7')?.source, pinFor(a, '9.0')?.source]).toEqual([
    ['8.7'],
    old.source,
    'files/a.tgz',
  ]);
  expect(texts(await supplier(catalogs).obtain('b', entry(locked, 'b'), 'catalog'))['main.rkt']).toBe(
    'first',
  );

  server.requests.length = 0;
  const again = await lock('"a" "unit" "tagged" "new"', {
    previous: parseLock(formatLock(locked)),
    offline: true,
  });
  expect([formatLock(again.lock), again.missing.map(({ name }) => name), server.requests]).toEqual([
    formatLock(locked),
    ['new'],
    [],
  ]);
});

test('the lock holds no credential and no absolute path, and the packages can still be had', async () => {
  const { root, server, lock, supplier } = await openSite();
  const secret = (url: string) => url.replace('//', '//ann:secret@');
  server.intercept = ({ headers }, response) =>
    !headers.authorization && Boolean(response.writeHead(401, { 'WWW-Authenticate': 'Basic' }).end());
  const { source, checksum } = server.commit('a', needing('"/home/ann/b"'));
  server.list('a', { source: secret(source), checksum });
  writeFiles(
    join(root, 'b'),
    files(`(define install-collection "main.rkt")`, '(with-output-to-file "ran" void)'),
  );
  server.list('b', { source: join(root, 'b'), checksum: '' });
  const written = secret(server.url + server.archive('c.tgz', files()).source);
  const catalogs = [secret(server.url)];
  const { lock: locked } = await lock(`"a" "${written}"`, { catalogs });
  expect(formatLock(locked)).not.toMatch(new RegExp(`ann|secret|${root}`));
  expect([[...locked.packages.keys()].sort(), existsSync('ran')]).toEqual([['a', 'b', 'c'], false]);
  for (const [name, pkg] of locked.packages)
    expect([...(await supplier(catalogs).obtain(name, pkg, pkg.origin, written)).keys()].sort()).toEqual([
      'info.rkt',
      'main.rkt',
    ]);
});

test('a changed archive or folder, a vanished commit and a wrong catalog are named', async () => {
  const { root, server, lock, supplier } = await openSite();
  server.list('a', server.archive('a.tgz', files()));
  server.list('g', server.commit('g', files()));
  writeFiles(join(root, 'f'), files());
  server.list('f', { source: '../f', checksum: '' });
  const catalogs = [server.folder];
  const { lock: locked } = await lock('"a" "g" "f"', { catalogs });
  const obtain = (name: string) => supplier(catalogs).obtain(name, entry(locked, name), 'catalog');

  server.archive('a.tgz', files('', 'changed'));
  await expect(obtain('a')).rejects.toThrow(/a.tgz has changed: its checksum is \w+, but pkgs.lock.json has/);
  writeFiles(join(root, 'f'), { 'compiled/main_rkt.zo': '' });
  expect((await obtain('f')).size).toBe(2);
  writeFiles(join(root, 'f'), { 'more.rkt': '' });
  await expect(obtain('f')).rejects.toThrow(/f has changed: its files are not those/);
  rmSync(join(server.folder, 'g.git'), { recursive: true });
  server.commit('g', files('', 'rewritten'));
  await expect(obtain('g')).rejects.toThrow(`g.git has no commit ${entry(locked, 'g').commit}`);

  server.list('top', server.archive('top.tgz', needing('"a"')));
  const fault = async (deps: string) => (await lock(deps)).failed[0]?.fault.message;
  expect(await fault('"top"')).toMatch(
    /package `a`: .* has changed: .* the catalog .*\n +asked for by: app → top → a \(info.rkt:2:0\)/,
  );
  server.list('g', { source: `${server.url}g.git`, checksum: '--upload-pack=x' });
  expect(await fault('"g"')).toMatch(/which is not a commit/);
  writeFiles(server.folder, { 'pkg/page': '<html>' });
  await expect(lock('"page"')).rejects.toThrow(/this is not a catalog's entry/);
  await expect(lock('"top"', { catalogs: ['typo', server.url] })).rejects.toThrow(
    /there is no catalog at .*typo/,
  );
});

test('a dead source blocks the lock only where it is needed, and is pinned there once it is back', async () => {
  const { server, lock } = await openSite();
  const publish = (main: string, old: string, windows: string) => {
    const source = (file: string) => `files/${file}.tgz`;
    server.list(
      'a',
      { source: source(main), checksum: '' },
      `(versions . #hash(("8.1" . #hash((source . "${source(old)}")))))`,
    );
    server.list('w', { source: source(windows), checksum: '' });
  };
  for (const name of ['new', 'newer', 'old', 'w']) server.archive(`${name}.tgz`, files('', name));
  const deps = '"a" ("w" #:platform windows)';
  const names = (unmet: Unmet[]) => unmet.map(({ request }) => request.name);
  const sources = ({ lock }: Resolution) =>
    ['8.7', '8.1'].map((version) => pinFor(entry(lock, 'a'), version)?.source);
  const [old, windows] = [{ version: '8.1' }, { platform: ['windows', 'win32\\x86_64'] }];

  publish('new', 'gone', 'gone');
  const first = await lock(deps);
  expect([names(first.failed), names(first.failedElsewhere), sources(first)]).toEqual([
    [],
    ['a', 'w'],
    ['files/new.tgz', undefined],
  ]);
  const previous = parseLock(formatLock(first.lock));
  expect((await lock(deps, { previous, offline: true })).missing).toEqual([]);
  expect((await lock(deps, { previous, offline: true, host: old })).missing).toMatchObject([{ name: 'a' }]);
  expect((await lock(deps, { previous, host: old })).failed[0]?.fault.message).toMatch(
    /for Racket 8.1, cannot get/,
  );
  expect(names((await lock(deps, { previous, host: windows })).failed)).toEqual(['w']);

  publish('newer', 'old', 'w');
  const whole = await lock(deps, { previous, host: old });
  expect(sources(whole)).toEqual(['files/new.tgz', 'files/old.tgz']);

  publish('newer', 'gone', 'gone');
  const updated = await lock(deps, { previous: whole.lock, update: true });
  expect([sources(updated), entry(updated.lock, 'w'), updated.failed]).toEqual([
    ['files/newer.tgz', 'files/old.tgz'],
    entry(whole.lock, 'w'),
    [],
  ]);

  publish('gone', 'old', 'w');
  const onlyOld = await lock(deps, { host: old });
  expect([sources(onlyOld), onlyOld.failed]).toEqual([[undefined, 'files/old.tgz'], []]);
});

test('a catalog that `raco pkg catalog-archive` wrote is read', async () => {
  const { root, server, env, lock } = await openSite();
  server.list('a', server.archive('a.tgz', needing('"b"')));
  server.list('b', server.archive('b.tgz', files()));
  const archived = join(server.folder, 'archived');
  execFileSync('raco', ['pkg', 'catalog-archive', '--relative', archived, `file://${server.folder}/`], {
    env,
    cwd: root,
  });
  for (const catalogs of [[join(archived, 'catalog')], [`${server.url}archived/catalog/`]]) {
    const { lock: locked } = await lock('"a"', { catalogs });
    expect([...locked.packages].map(([name, { source }]) => `${name} ${source}`)).toEqual([
      'a ../pkgs/a.zip',
      'b ../pkgs/b.zip',
    ]);
  }
});

test("a catalog's entry over 1 MiB is refused unread, from a server and from a folder", async () => {
  const { server, lock } = await openSite();
  writeFiles(server.folder, { 'big/pkg/a': `#hash((source . "a.zip") (tags . (${'1 '.repeat(2 ** 19)})))` });
  for (const catalog of [join(server.folder, 'big'), `${server.url}big/`])
    await expect(lock('"a"', { catalogs: [catalog] })).rejects.toThrow(
      /pkg\/a.* passes the limit of 1048576 bytes[^]*a catalog's entry may have 1 MiB at most/,
    );
});
