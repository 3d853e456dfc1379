import { cpSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { createWorkspace } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';
import { THREE_COLLECTIONS } from './harness/sources.ts';

/** Nx's remote cache protocol, on loopback. */
async function startCacheServer() {
  const stored = new Map<string, Buffer>();
  const server = createServer(async (request, response) => {
    const key = request.url ?? '';
    if (request.method === 'PUT') stored.set(key, await buffer(request));
    response
      .writeHead(stored.has(key) ? 200 : 404)
      .end(request.method === 'GET' ? stored.get(key) : undefined);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test('a clone at another path takes its results from a copied cache folder', async () => {
  const folders = {
    NX_CACHE_DIRECTORY: '.nx/cache',
    NX_WORKSPACE_DATA_DIRECTORY: '.nx/workspace-data',
    NX_DB_NAME: 'ci',
  };
  const first = await createWorkspace(THREE_COLLECTIONS, { env: folders });
  await first.commit();
  await runTasks(first);
  const second = await first.clone();
  cpSync(first.path('.nx'), second.path('.nx'), { recursive: true });
  first.remove('.');
  expect((await runTasks(second)).missed).toEqual([]);
  expect(await observe(second, ['report value'])).toEqual({ values: ['11'], fromSource: [] });
});

test('two clones split a build by project through a remote cache, and a third only hits', async () => {
  const env = { NX_SELF_HOSTED_REMOTE_CACHE_SERVER: await startCacheServer() };
  const first = await createWorkspace(THREE_COLLECTIONS, { env });
  await first.commit();
  const [second, third] = [await first.clone(), await first.clone()];
  const share = (projects: string) => ['run-many', '-t', 'setup', '--projects', projects];

  expect((await runTasks(first, share('tally'))).missed).toEqual(['tally:compile']);
  const { missed } = await runTasks(second, share('report,aside'));
  expect(missed).toEqual(['aside:compile', 'report:compile', 'report:launcher']);
  const starts = await third.racketStarts(async () => expect((await runTasks(third)).missed).toEqual([]));
  expect(starts.filter((start) => start.includes('worker'))).toEqual([]);
  expect(await observe(third, ['report value', 'aside value'])).toEqual({
    values: ['11', '0'],
    fromSource: [],
  });
  expect((await third.run('dist/bin/report')).stdout).toBe('11');
});
