import { afterAll, beforeAll, expect, test } from 'vitest';
import { startPlanetServer, type PlanetServer } from '../packages/planet-client/test/planet-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { lastRun, nxGraph } from './nx-queries.ts';

const module = (body = '') => `#lang racket/base\n${body}\n`;
const TALLY = 'planet/ann/tally-1.0';
const BASE = 'planet/bo/base-2.0';
const SETUP = ['run-many', '-t', 'setup'];

/** Its macro makes a noise, which tells when the module is compiled, in memory too. */
const tally = (factor: number) => ({
  'main.rkt': module(`(require (planet bo/base:2) (for-syntax racket/base))
    (define-syntax (noisy stx) (eprintf "expanding tally") #'${factor})
    (provide n) (define n (* unit (noisy)))`),
  'lang/reader.rkt': '#lang s-exp syntax/module-reader racket/base\n',
});

let server: PlanetServer;
let workspace: Workspace;
let base: string;

beforeAll(async () => {
  server = await startPlanetServer();
  server.publish('ann/tally.plt:1:0', tally(1));
  server.publish('bo/base.plt:2:0', { 'main.ss': module('(provide unit) (define unit 10)') });
  workspace = await createWorkspace(
    {
      'collects/app/info.rkt': `#lang info\n(define racket-launcher-names '("app")) (define racket-launcher-libraries '("main.rkt"))`,
      'collects/app/main.rkt': module('(require (planet "main.rkt" ("ann" "tally.plt" 1 0))) (display n)'),
      'collects/app/project.json': JSON.stringify({
        targets: { lint: { command: 'echo linted', cache: true } },
      }),
      'collects/script/main.rkt': '#lang planet ann/tally:1\n(display "read")\n',
      'collects/apart/main.rkt': module(),
    },
    { env: { PLTPLANETURL: server.url } },
  );
});
afterAll(() => server.stop());

test('a require that is not locked fails with the command that locks it, and asks no server', async () => {
  const { exitCode, output } = await workspace.nx(SETUP, { reject: false });
  expect(exitCode).toBe(1);
  expect(output).toMatch(/collects\/app\/main\.rkt:2:9: .* is not locked.*\n.*run `plt planet lock`/);
  expect(output).toMatch(/collects\/script\/main\.rkt:1:0: .* is not locked/);
  expect(workspace.exists('collects/apart/compiled/main_rkt.zo')).toBe(true);
  expect(server.requests).toEqual([]);
});

test('locked packages are projects, built before their dependents and then all hits', async () => {
  await workspace.plt(['planet', 'lock']);
  base = await workspace.commit();
  workspace.remove('.setup-plt');
  server.requests.length = 0;
  const { edges } = await nxGraph(workspace);
  expect(edges).toEqual({ apart: [], app: [TALLY], script: [TALLY], [TALLY]: [BASE], [BASE]: [] });
  expect(server.requests).toEqual([]);

  await workspace.nx([...SETUP, 'lint']);
  const order = [`${BASE}:fetch`, `${BASE}:unpack`, `${BASE}:compile`, `${TALLY}:compile`, 'app:compile'];
  expect(lastRun(workspace).ran.filter((task) => order.includes(task))).toEqual(order);
  expect(server.requests).toHaveLength(2);
  expect(await workspace.racketStarts(() => workspace.nx([...SETUP, 'lint']))).toEqual([]);
  expect(lastRun(workspace).ran).toEqual([]);
  expect(server.requests).toHaveLength(2);
});

test('a changed lock affects the dependents, and fetches only what is new', async () => {
  server.publish('ann/tally.plt:1:1', tally(2));
  await workspace.plt(['planet', 'lock', '--update']);
  await workspace.nx(['affected', '-t', 'setup', 'lint', '--base', base]);
  const { all, ran } = lastRun(workspace);
  expect(ran).toEqual(
    expect.arrayContaining(['planet/ann/tally-1.1:compile', 'app:compile', 'script:compile', 'app:lint']),
  );
  expect(ran.filter((task) => task.startsWith(BASE))).toEqual([]);
  expect(all).not.toContain('apart:compile');
  expect((await workspace.run('dist/bin/app')).output).toBe('20');
  expect(workspace.list('.setup-plt/planet/ann/tally.plt/1/0')).toEqual([]);
  await workspace.commit();
});

test('`plt setup -P` builds one package, from a mirror in the workspace, and refuses a wrong hash', async () => {
  const clone = await workspace.clone();
  await clone.plt(['planet', 'mirror', 'vendor/planet']);
  clone.remove('.setup-plt');
  const env = { PLTPLANETURL: 'vendor/planet' };
  await clone.plt(['setup', '-P', 'bo', 'base.plt', '2', '0'], { env });
  expect(clone.list().filter((file) => file.endsWith('_ss.zo') || file.endsWith('main_rkt.zo'))).toEqual([
    '.setup-plt/planet/bo/base.plt/2/0/compiled/main_ss.zo',
  ]);

  server.publish('ann/tally.plt:1:1', tally(3));
  const { exitCode, output } = await clone.nx(SETUP, { reject: false });
  expect([exitCode, output]).toEqual([1, expect.stringContaining('is not the one that was locked')]);
  expect([clone.list('.setup-plt/planet/ann'), clone.exists('.setup-plt/unpacked')]).toEqual([[], false]);
});

test('with the server stopped, a fresh clone with a warm cache loads the package from bytecode', async () => {
  await server.stop();
  const clone = await workspace.clone({ shareCache: true, name: 'far away' });
  const starts = await clone.racketStarts(() => clone.nx(SETUP));
  expect([lastRun(clone).ran, starts.filter((line) => line.includes('worker'))]).toEqual([[], []]);
  expect((await clone.run('dist/bin/app')).output).toBe('20');
  const program = ['-l', 'racket/base', '-l', 'script', '-e', '(require (planet ann/tally:1)) (display n)'];
  expect((await clone.plt(['exec', '--', 'racket', ...program])).output).toBe('read20');
});

test('a development link is an ordinary edge', async () => {
  workspace.write({
    'lib/base/info.rkt': '#lang info\n(define collection "my-base")\n',
    'lib/base/main.rkt': module('(provide unit) (define unit 7)'),
    'collects/apart/main.rkt': module('(require (planet bo/base:2))'),
  });
  await workspace.plt(['planet', 'link', 'bo', 'base.plt', '2', '0', 'lib/base']);
  const { edges } = await nxGraph(workspace);
  expect([edges.apart, edges['planet/ann/tally-1.1'], edges[BASE]]).toEqual([
    ['my-base'],
    ['my-base'],
    undefined,
  ]);
  await workspace.nx(['setup', 'app']);
  expect((await workspace.run('dist/bin/app')).output).toBe('14');
  await workspace.commit();
  workspace.write('lib/base/main.rkt', module('(provide unit) (define unit 8)'));
  await workspace.nx(['affected', '-t', 'setup', '--base', 'HEAD']);
  expect((await workspace.run('dist/bin/app')).output).toBe('16');
});

test('where no source is named, programs get one that refuses', async () => {
  const { stdout } = await workspace.plt(['exec', '--', 'printenv', 'PLTPLANETURL'], {
    env: { PLTPLANETURL: undefined },
  });
  expect(stdout).toBe('run-plt-planet-lock:');
  const args = ['exec', '--', 'racket', '-l', 'racket/base', '-e', '(require (planet cy/other))'];
  const { exitCode, stderr } = await workspace.plt(args, { env: { PLTPLANETURL: stdout }, reject: false });
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('run-plt-planet-lock')]);
});
