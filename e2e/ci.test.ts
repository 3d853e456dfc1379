import { cpSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { CacheServer } from '../tools/sandbox/cache-server.ts';
import { createWorkspace } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';
import { THREE_COLLECTIONS } from './harness/sources.ts';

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
  const server = await CacheServer.start();
  onTestFinished(() => server.stop());
  const { env } = server;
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

test.each(['false', 'true'])(
  '--skip-remote-cache keeps the store from the server too, for one run (daemon: %s)',
  async (NX_DAEMON) => {
    const server = await CacheServer.start();
    onTestFinished(() => server.stop());
    const file = 'collects/a/main.rkt';
    const workspace = await createWorkspace({}, { env: { ...server.env, NX_DAEMON } });
    const requestsFor = async (value: number, ...flags: string[]) => {
      workspace.write(file, `(module main '#%kernel ${value})`);
      server.forgetRequests();
      await workspace.nx(['run-many', '-t', 'setup', ...flags]);
      return server.requests.map(({ hash }) => hash.length);
    };
    expect([await requestsFor(1, '--skip-remote-cache'), await requestsFor(2, '--skipRemoteCache')]).toEqual([
      [],
      [],
    ]);
    expect(await requestsFor(3)).toContain(64);
  },
);
