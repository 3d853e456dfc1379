// `plt why`, `-v` and `--verify`, for every step.
import { createServer, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import type { Workspace } from './harness/index.ts';
import { base, computed, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

const manuals = (...names: string[]) =>
  `(define scribblings '(${names.map((name) => `("${name}.scrbl")`).join(' ')}))`;

test('a fresh clone says from the store why a test or a manual would run, and -v says why it did', async () => {
  const origin = await testedWorkspace({
    'collects/app/info.rkt': info(manuals('app')),
    'collects/app/app.scrbl': '#lang scribble/base\n@(require racket/file)\n@(file->string "rate.txt")',
    'collects/app/rate.txt': '1',
    'collects/app/setup/info.rkt': info('(define install-collection "install.rkt")'),
    'collects/app/setup/install.rkt': base(`(require racket/file) (provide installer)
      (define (installer top here) (file->string (build-path here 'up "rate.txt")))`),
    'collects/app/lib.rkt': base('(provide value) (define value 1)'),
    'collects/app/reads.rkt': holds('(file->value "rate.txt")'),
    'collects/app/imports.rkt': holds('value', '"lib.rkt"'),
    'collects/app/fails.rkt': holds('#f'),
  });
  await origin.commit();
  await pltTest(origin, ['-x']);
  await origin.plt(['docs']);
  const clone = await origin.clone();
  const why = async (...files: string[]) =>
    (await clone.plt(['why', ...files], { cwd: 'collects/app' })).stdout;
  expect(await why('reads.rkt', 'fails.rkt')).toBe(`collects/app/reads.rkt
  bytecode: would come from the store
  test: its pass would be reused
collects/app/fails.rkt
  bytecode: would come from the store
  test: would run: its last result was not kept, because it failed`);
  expect(await why('app.scrbl')).toContain('manual: its pages would be reused');
  expect(await why('setup/install.rkt')).toContain('installer: what it writes would come from the store');
  expect(clone.list('collects').filter((file) => file.includes('compiled'))).toEqual([]);

  clone.write({
    'collects/app/rate.txt': '2',
    'collects/app/lib.rkt': base('(provide value) (define value 2)'),
  });
  const told = await why('reads.rkt', 'imports.rkt', 'app.scrbl', 'setup/install.rkt');
  expect(told).toContain('installer: would run: the bytecode that it can use has changed');
  expect(told).toContain('test: would run: collects/app/rate.txt has changed');
  expect(told).toContain(
    'test: would run, unless its bytecode comes out as it was: collects/app/lib.rkt has changed',
  );
  expect(told).toContain('manual: would be rendered: collects/app/rate.txt has changed');
  const { output } = await pltTest(clone, ['-x', '-v']);
  expect(output).toMatch(/^pass .*reads\.rkt \(.*\): collects\/app\/rate\.txt has changed$/m);
  expect(output).toMatch(/^pass .*imports\.rkt \(.*\): collects\/app\/lib\.rkt has changed$/m);
  expect((await clone.plt(['docs', '-v'])).stdout).toBe(
    'rendered dist/docs/app/index.html: collects/app/rate.txt has changed',
  );
  expect(await why('setup/install.rkt')).toContain('installer: its last run still stands');
  clone.write('collects/app/rate.txt', '3');
  expect(await why('setup/install.rkt')).toContain('installer: would run: collects/app/rate.txt has changed');
  const { exitCode, stderr } = await clone.plt(['why', 'absent.rkt'], { reject: false });
  expect([exitCode, stderr]).toEqual([1, 'there is no file absent.rkt']);
});

test('--verify names each result that rests on more than was declared, and it is not served again', async () => {
  let answer = 1;
  const server = createServer((socket) => socket.end(`${answer} `));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const asks = `(let-values ([(in out) (tcp-connect "127.0.0.1" ${(server.address() as AddressInfo).port})]) (read in))`;
  const workspace = await testedWorkspace({
    'collects/app/info.rkt': info(`${manuals('app')} (define compile-inputs '()) (define test-inputs '())`),
    'collects/app/app.scrbl': `#lang scribble/base\n@(require racket/tcp)\n@(format "answer ~a" ${asks})`,
    'collects/app/asks.rkt': computed(asks, 'racket/tcp'),
    'collects/app/random.rkt': computed('(random 1000000000)'),
    'collects/app/check.rkt': holds(`(= 1 ${asks})`, 'racket/tcp'),
    'collects/app/sound.rkt': holds('#t'),
    'collects/site/info.rkt': info(`(define install-collection "install.rkt") (define compile-env '())`),
    'collects/site/install.rkt': base(`(require racket/file racket/tcp) (provide installer)
      (define (installer top here) (write-to-file ${asks} (build-path here "made") #:exists 'truncate))`),
  });
  const run = (...args: string[]) => workspace.plt(args, { reject: false });
  const wrongIn = ({ output }: { output: string }) =>
    [...output.matchAll(/^collects\/(.*): the result that would be reused is wrong: (.*)/gm)].map((match) =>
      match.slice(1),
    );
  for (const args of [['setup'], ['test', '-x'], ['docs']]) await workspace.plt(args);
  expect((await run('setup', '--verify', 'site')).stdout).toContain(
    'verified 2 modules, 1 installer: no difference',
  );

  answer = 2;
  expect((await run('test', '-x')).exitCode).toBe(0);
  const tested = await run('test', '-x', '--verify');
  expect([tested.exitCode, wrongIn(tested)]).toEqual([
    1,
    [
      ['app/asks.rkt', 'its bytecode differs'],
      ['site/install.rkt', 'collects/site/made differs'],
      ['app/check.rkt', 'it was a pass, and a new process fails (exit code 1)'],
    ],
  ]);
  const rendered = await run('docs', '--verify');
  expect([rendered.exitCode, wrongIn(rendered)]).toEqual([
    1,
    [['app/app.scrbl', 'its file index.html differs']],
  ]);

  for (const path of ['.setup-plt', 'dist', 'collects/app/compiled', 'collects/site/made'])
    workspace.remove(path);
  expect((await pltTest(workspace, ['-x'])).failed).toEqual(['check']);
  await run('docs');
  expect(workspace.read('dist/docs/app/index.html')).toContain('answer 2');
  expect(workspace.read('collects/site/made')).toBe('2');
  expect(
    (await run('exec', '--', 'racket', '-l', 'racket/base', '-l', 'app/asks', '-e', 'value')).stdout,
  ).toBe('2');
});

test('a manual that fails stops no other, and an installer that cannot report has failed', async () => {
  const workspace = await testedWorkspace({
    'collects/urn/info.rkt': info(manuals('good', 'linking', 'broken')),
    'collects/urn/good.scrbl': '#lang scribble/base\nWords.',
    'collects/urn/linking.scrbl': `#lang scribble/base\n@other-doc['(lib "urn/broken.scrbl")]`,
    'collects/urn/broken.scrbl': '#lang scribble/base\n@(error "stale")',
    'collects/mute/info.rkt': info('(define install-collection "install.rkt")'),
    'collects/mute/install.rkt': base(`(require ffi/unsafe) (provide installer)
      (define (installer top) ((get-ffi-obj "_exit" #f (_fun _int -> _void)) 0))`),
  });
  const { exitCode, output } = await workspace.plt(['docs'], { reject: false });
  expect([exitCode, workspace.exists('dist/docs/good/index.html')]).toEqual([1, true]);
  expect(output.match(/\S+ lacks links.*/g)).toEqual([
    'collects/urn/linking.scrbl lacks links: it can link to collects/urn/broken.scrbl, which fails:',
  ]);
  expect((await workspace.plt(['setup', 'mute'], { reject: false })).stderr).toContain(
    '`installer` failed (it ended without a report)',
  );
});

test("the reasons hold in a fresh clone with a locked package, and under another repository's name", async () => {
  const origin = await testedWorkspace({
    '../rope/info.rkt': info('(define collection "rope")'),
    '../rope/main.rkt': base('(provide n) (define n 1)'),
    'info.rkt': info(`(define collection "pail") (define deps '("base" "rope"))`),
    'main.rkt': base('(require rope)'),
  });
  const source = `file://${origin.path('../rope')}`;
  origin.write('../catalog/pkg/rope', `#hash((name . "rope") (source . "${source}") (checksum . ""))`);
  const named = (workspace: Workspace, name: string) =>
    workspace.run('git', ['config', 'remote.origin.url', `../${name}.git`]);
  await origin.plt(['pkg', 'lock'], { env: { PLT_CATALOGS: '../catalog' } });
  await origin.commit();
  await named(origin, 'pail');
  await origin.plt(['setup']);
  const clone = await origin.clone();
  await named(clone, 'pail');
  expect((await clone.plt(['why'])).stdout).toContain('pail: 0 modules to compile, 2 to take from the store');
  await named(clone, 'pail-fork');
  expect((await clone.plt(['why', 'main.rkt'])).stdout).toContain(
    'but not for a package named `pail-fork` (the option packageName sets that name)',
  );
});

test("PLT_VERIFY checks Nx's own job, with its .env files, and a task with no result fails", async () => {
  let answer = 1;
  const server = createServer((socket) => socket.end(`${answer} `));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const asks = `(let-values ([(in out) (tcp-connect "127.0.0.1" ${(server.address() as AddressInfo).port})]) (read in))`;
  const odd = { executor: 'nx-plugin-plt:build', options: { step: 'unpack' } };
  const workspace = await testedWorkspace({
    'collects/wren/.env': 'MODE=strict\n',
    'collects/wren/project.json': JSON.stringify({ name: 'wren', targets: { odd } }),
    'collects/wren/info.rkt': info(`(define compile-inputs '())`),
    'collects/wren/asks.rkt': computed(asks, 'racket/tcp'),
    'collects/wren/mode.rkt': holds('(and (equal? (getenv "MODE") "strict") (not (getenv "PLT_VERIFY")))'),
  });
  const job = (PLT_VERIFY: string) =>
    workspace.nx(['run-many', '-t', 'setup', 'test', '-x'], { env: { PLT_VERIFY }, reject: false });
  await job('');
  const sound = await job('true');
  expect([sound.exitCode, sound.output]).toEqual([
    0,
    expect.stringMatching(/verified .*1 test file: no diff/),
  ]);
  answer = 2;
  expect(await job('true')).toMatchObject({
    exitCode: 1,
    output: expect.stringMatching(/Failures\n.*asks.rkt: the result that would be reused is wrong/),
  });
  expect(await workspace.nx(['run', 'wren:odd'], { reject: false })).toMatchObject({
    exitCode: 1,
    output: expect.stringContaining('the task ended without a result'),
  });
});
