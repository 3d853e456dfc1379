import { readFileSync } from 'node:fs';
import { join } from '@plt/system';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { downloadUrl, packageId } from '../src/index.ts';
import { downloadPackage } from '../src/source/download.ts';
import { racketVersion, request, sandbox, sources } from './sandbox.ts';

async function withVersions() {
  const box = await sandbox();
  const ids = ['1:0', '1:4', '2:1'].map((version) => `ann/tally.plt:${version}`);
  return { ...box, archives: ids.map((id) => box.server.publish(id, sources(id))) };
}

const get = (text: string, url: string, more = {}) =>
  downloadPackage(request(text), { env: { PLTPLANETURL: url, ...more } });

test('`raco planet fetch` gets an archive from the test server, with the request that this client sends', async () => {
  const { server, run, root, env, archives } = await withVersions();
  await run('raco', ['planet', 'fetch', 'ann', 'tally.plt', '1', '(2 5)']);
  expect(readFileSync(join(root, 'tally.plt'))).toEqual(archives[1]);

  const options = { env, racketVersion: await racketVersion() };
  await downloadPackage(request('ann/tally:1:2-5'), options);
  expect(server.requests).toEqual([server.requests[1], server.requests[0]]);
  const theirs = new URL(await run('raco', ['planet', 'url', 'ann', 'tally.plt', '1', '2']));
  const ours = new URL(downloadUrl(request('ann/tally:1:2'), options));
  expect([ours.pathname, ...ours.searchParams]).toEqual([theirs.pathname, ...theirs.searchParams]);
});

test("Racket's client of the socket protocol does the same", async () => {
  const { server, racket, root, archives } = await withVersions();
  await racket(`(require planet/config planet/private/resolver)
    (USE-HTTP-DOWNLOADS? #f) (PLANET-SERVER-NAME "127.0.0.1") (PLANET-SERVER-PORT ${server.socketPort})
    (define file (cadr (download-package (pkg-spec->full-pkg-spec '("ann" "tally.plt") #f))))
    (copy-file file "got.plt") (delete-file file)`);
  expect(readFileSync(join(root, 'got.plt'))).toEqual(archives[2]);

  const env = { PLTPLANETURL: server.socketUrl };
  await downloadPackage(request('ann/tally'), { env, racketVersion: await racketVersion() });
  expect(server.requests).toEqual([server.requests[1], server.requests[0]]);
});

describe.each(['url', 'socketUrl'])('a server at its %s', (address) => {
  test('gives the newest version that will do, or says that it has none', async () => {
    const { server, archives } = await withVersions();
    const version = async (text) => packageId((await get(text, server[address])).pkg);
    expect(await version('ann/tally')).toBe('ann/tally.plt:2:1');
    expect(await version('ann/tally:1:<=3')).toBe('ann/tally.plt:1:0');
    expect((await get('ann/tally:1', server[address])).content).toEqual(archives[1]);
    await expect(version('ann/tally:3')).rejects.toThrow(
      'no package that matches ann/tally.plt:3 (no such package)',
    );
    expect(server.requests).toHaveLength(4);
  });

  test('may send an archive in many pieces', async () => {
    const { server } = await sandbox();
    const archive = server.publish('ann/big.plt:1:0', Buffer.alloc(3_000_000, 'line\n'));
    expect((await get('ann/big', server[address])).content.equals(archive)).toBe(true);
  });

  test('is asked again after a short body, but three times at most', async () => {
    const { server, archives } = await withVersions();
    server.faults.push('short-body');
    expect((await get('ann/tally', server[address])).content).toEqual(archives[2]);
    server.faults.push(...Array(5).fill('short-body'));
    await expect(get('ann/tally', server[address])).rejects.toThrow(
      /cut short of its \d+ bytes \(tried 3 times\)/,
    );
    expect(server.requests).toHaveLength(5);
  });

  test('that stays silent is given up', async () => {
    const { server } = await withVersions();
    server.faults.push('silence', 'silence', 'silence');
    const download = get('ann/tally', server[address], { PLT_PLANET_TIMEOUT: '0.05' });
    await expect(download).rejects.toThrow('silent for 0.05 s');
  });

  test.each([
    ['garbage', /the reply is not (HTTP|in the PLaneT protocol: hello there)/],
    ['no-version', /no valid Package-Major-Version|not in the PLaneT protocol/],
    ['wrong-version', /sent version 2:4 instead/],
    ['error', /out of order/],
  ])('that answers with %s is reported', async (fault, message) => {
    const { server } = await withVersions();
    server.faults.push(fault, fault, fault);
    await expect(get('ann/tally:1', server[address])).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringMatching(message),
    });
  });

  test('that is down is reported', async () => {
    const { server } = await sandbox();
    await server.stop();
    await expect(get('ann/tally', server[address])).rejects.toThrow(
      /cannot get ann\/tally.plt from .*ECONNREFUSED/,
    );
  });
});

test('a mirror is named by a path or a file URL', async () => {
  const { root, write } = await sandbox();
  write({ 'mirror/ann/tally.plt/1/2/tally.plt': 'older', 'mirror/ann/tally.plt/1/10/tally.plt': 'newer' });
  const mirror = join(root, 'mirror');
  expect(String((await get('ann/tally', mirror)).content)).toBe('newer');
  expect(String((await get('ann/tally:1:=2', pathToFileURL(mirror).href)).content)).toBe('older');
  await expect(get('ann/tally:2', mirror)).rejects.toThrow('(it has 1:2, 1:10)');
  await expect(get('ann/tally', join(root, 'nowhere'))).rejects.toThrow('there is no such folder');
});

test('a setting that cannot be used is explained', async () => {
  const { server } = await sandbox();
  await expect(get('ann/tally', '')).rejects.toThrow(/no source of PLaneT packages is set\n.*PLTPLANETURL/);
  await expect(get('ann/tally', 'offline:')).rejects.toThrow('PLTPLANETURL is not an address');
  await expect(get('ann/tally', server.url, { PLT_PLANET_TIMEOUT: 'soon' })).rejects.toThrow(
    'number of seconds',
  );
});

test('a password in the address stays out of messages', async () => {
  const { server } = await sandbox();
  const error = await get('ann/tally', server.url.replace('//', '//ann:secret@')).catch((caught) => caught);
  expect(error.message).toContain(`${server.url} has no package`);
});
