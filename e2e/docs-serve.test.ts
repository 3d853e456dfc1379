import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { createWorkspace } from './harness/index.ts';
import { info } from './harness/sources.ts';

const manual = (body: string) => `#lang scribble/base\n@title{Pond}\n${body}\n`;

test('plt docs --serve serves the site, and tells open pages of each change and each error', async () => {
  const workspace = await createWorkspace({
    'collects/pond/info.rkt': info(`(define scribblings '(("pond.scrbl")))`),
    'collects/pond/pond.scrbl': manual('Still water.'),
  });
  const serving = workspace.start('plt', ['docs', '--serve']);
  const [, port = ''] =
    /http:\/\/127\.0\.0\.1:(\d+)\//.exec(await serving.waitFor(/watching for changes/)) ?? [];
  const open = async (path: string, headers = {}) =>
    ((await once(get({ host: '127.0.0.1', port, path, headers }), 'response')) as [IncomingMessage])[0];
  const status = async (path: string, headers = {}) => (await open(path, headers)).resume().statusCode;
  const page = async () => text(await open('/pond/'));

  const stream = await open('/.plt-events');
  onTestFinished(() => void stream.destroy());
  const reader = createInterface({ input: stream }).on('error', () => undefined);
  const lines = reader[Symbol.asyncIterator]();
  type State = { version: string; error: string };
  const stateWhen = async (holds: (state: State) => boolean): Promise<State> => {
    for (;;) {
      const line = (await lines.next()).value as string;
      const state = line && (JSON.parse(line.slice('data: '.length)) as State);
      if (state && holds(state)) return state;
    }
  };

  const first = await stateWhen(() => true);
  expect(await page()).toMatch(new RegExp(`Still water[^]*<script>[^]*${first.version}`));
  expect(workspace.read('dist/docs/pond/index.html')).not.toContain('EventSource');
  expect((await open('/pond/scribble.css')).resume().headers['content-type']).toBe('text/css');
  expect([
    await status('/'),
    await status('/pond'),
    await status('/pond/none.html'),
    await status('/%2e%2e/%2e%2e/nx.json'),
    await status('/%zz'),
    await status('/', { host: 'elsewhere.test' }),
  ]).toEqual([200, 302, 404, 403, 400, 403]);

  workspace.write('collects/pond/pond.scrbl', manual('@(ripple)'));
  expect(await stateWhen(({ error }) => error !== '')).toEqual({
    version: first.version,
    error: expect.stringMatching(/pond.scrbl:3:2: ripple: unbound identifier/) as string,
  });
  expect(await page()).toContain('Still water');

  workspace.write('collects/pond/pond.scrbl', manual('Moving water.'));
  const mended = await stateWhen(({ version }) => version !== first.version);
  expect([mended.error, await page()]).toEqual(['', expect.stringContaining('Moving water')]);

  const second = await workspace.plt(['docs', '--port', port], { reject: false });
  expect([second.exitCode, second.stderr]).toEqual([
    1,
    expect.stringContaining('another program is using it'),
  ]);
  expect((await serving.stop('SIGINT')).exitCode).toBe(0);
});
