// Bytecode from the store, on what compiling was seen to use.
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { CacheServer } from '../tools/sandbox/cache-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { bytecodeFiles, observe, plainRacket, runTasks } from './harness/observe.ts';
import { base, computed, info, THREE_COLLECTIONS } from './harness/sources.ts';

/** The modules that `plt setup` compiles, by their file names. */
async function compiledBy(workspace: Workspace, env = {}, flags: string[] = []) {
  const { output } = await workspace.plt(['setup', '-v', ...flags], { env });
  return [...output.matchAll(/^compiling \S*?([\w-]+)\.rkt$/gm)].map(([, name]) => name).sort();
}

const chain = (length: number) =>
  Object.fromEntries(
    Array.from({ length }, (_, at) => [
      `collects/kite/m${at}.rkt`,
      base(
        at === 0
          ? '(provide v0) (define v0 0)'
          : `(require "m${at - 1}.rkt") (provide v${at}) (define v${at} (+ 1 v${at - 1}))`,
      ),
    ]),
  );

test('a fresh clone, and a switch back, compile only what nobody has compiled in that state', async () => {
  const origin = await createWorkspace(chain(4));
  await origin.commit();
  expect((await runTasks(origin)).output).toContain('compiled 4 modules');
  const clone = await origin.clone({ shareCache: true });
  const original = clone.read('collects/kite/m2.rkt');
  clone.write('collects/kite/m2.rkt', original.replace('+ 1', '+ 10'));
  expect((await clone.plt(['why'])).stdout).toBe(`kite: 2 modules to compile, 2 to take from the store
  collects/kite/m2.rkt: it has not been compiled here; the store has nothing for this source and toolchain
  collects/kite/m3.rkt: it has not been compiled here; the store can be asked once collects/kite/m2.rkt is compiled`);
  expect((await runTasks(clone)).output).toContain('compiled 2 modules, reused 2');
  expect(await observe(clone, ['kite/m3 v3'])).toEqual({ values: ['12'], fromSource: [] });
  // The hit's log is replayed.
  expect((await runTasks(clone)).output.match(/compiled.*/g)).toEqual(['compiled 0 modules, reused 4']);

  clone.write('collects/kite/m2.rkt', original);
  expect((await clone.plt(['setup'])).stdout).toContain('kite: compiled 0 modules, reused 2');
  expect(await observe(clone, ['kite/m3 v3'])).toEqual({ values: ['3'], fromSource: [] });
  await clone.plt(['setup', '--clean']);
  expect(await compiledBy(clone, {}, ['--no-cache'])).toHaveLength(4);
  await clone.plt(['setup', '--clean']);
  const skipping = await runTasks(clone, ['run-many', '-t', 'setup', '--skip-nx-cache']);
  expect(skipping.output).toContain('compiled 4 modules');

  expect((await clone.plt(['store', 'info'])).stdout).toContain(`${origin.env.NX_CACHE_DIRECTORY}/plt-store`);
  expect((await clone.plt(['store', 'prune', '--to', '0'])).stdout).toMatch(
    /^dropped .* [KM]B .*; 0 B in 0 files left/,
  );
});

test('a remote serves a long chain in a few round trips, and losing it costs a warning', async () => {
  const server = await CacheServer.start();
  onTestFinished(() => server.stop());
  server.token = 'secret';
  const origin = await createWorkspace(chain(25), { env: server.env });
  await origin.commit();
  await origin.plt(['setup']);
  const clone = await origin.clone();
  clone.write('collects/kite/m24.rkt', base('(provide v24) (define v24 -1)'));
  server.forgetRequests();
  server.delay = 50;
  expect(await compiledBy(clone)).toEqual(['m24']);
  expect(Math.max(...server.requests.map(({ round }) => round))).toBeLessThan(12);
  expect(await observe(clone, ['kite/m23 v23'])).toEqual({ values: ['23'], fromSource: [] });

  const commented = await origin.clone();
  commented.write('collects/kite/m0.rkt', `${origin.read('collects/kite/m0.rkt')};; a comment\n`);
  server.forgetRequests();
  expect(await compiledBy(commented)).toEqual(['m0']);
  expect(Math.max(...server.requests.map(({ round }) => round))).toBeLessThan(12);

  server.behaviour = 'failing';
  clone.write('collects/kite/m23.rkt', base('(provide v23) (define v23 -1)'));
  const { output } = await clone.plt(['setup']);
  expect(output.match(/warning.*/g)).toEqual([
    'warning: the remote cache cannot be used: the server answered with status 500 (tried 3 times); going on without it',
  ]);
});

test('whatever a macro or a reader uses is an input of its module alone, and needs no declaring', async () => {
  const reader = `#lang s-exp syntax/module-reader
racket/base
#:wrapper1 (lambda (read) (list* '(provide value) \`(define value ,word) (read)))
(define word (call-with-input-file (collection-file-path "word.txt" "tl") read))`;
  const modules = {
    outside: computed('(call-with-input-file "../../../outside.txt" read)'),
    listed: computed('(length (directory-list "../../data"))'),
    probed: computed('(if (directory-exists? "../../optional") 2 1)'),
    sized: computed('(file-size "../../data/sized")'),
    named: computed('(variable "MO" "DE")', '"helper.rkt"'),
    loaded: computed(`(dynamic-require (string->symbol "plug") 'value)`),
    tried: computed(
      `(with-handlers ([void (lambda (_) 1)]) (dynamic-require (string->symbol "later") 'value))`,
    ),
    first: '#lang tl',
    second: '#lang tl',
  };
  const workspace = await createWorkspace(
    {
      ...Object.fromEntries(
        Object.entries(modules).map(([name, text]) => [`collects/app/${name}.rkt`, text]),
      ),
      'collects/app/helper.rkt': base(
        '(provide variable) (define (variable . parts) (getenv (apply string-append parts)))',
      ),
      'collects/app/scratch.rkt': computed(
        '(let ([file (make-temporary-file)]) (write-to-file 1 file #:exists (quote truncate)) (begin0 (file->value file) (delete-file file)))',
        'racket/file',
      ),
      'collects/tl/lang/reader.rkt': reader,
    },
    { pluginOptions: { workers: 1 } },
  );
  const exports = Object.keys(modules).map((name) => `app/${name} value`);
  const become = (value: number) => {
    for (const path of ['data', 'optional', 'collects/later']) workspace.remove(path);
    workspace.write({
      '../outside.txt': `${value}`,
      'data/sized': 'x'.repeat(value),
      'collects/tl/word.txt': `${value}`,
      'collects/plug/main.rkt': base(`(provide value) (define value ${value})`),
      ...(value === 2 && {
        'data/more': '',
        'optional/file': '',
        'collects/later/main.rkt': base('(provide value) (define value 2)'),
      }),
    });
    return { MODE: `${value}` };
  };
  const expectAll = async (value: number) =>
    expect(await observe(workspace, exports)).toEqual({
      values: exports.map(() => `${value}`),
      fromSource: [],
    });

  await runTasks(workspace, undefined, { env: become(1) });
  await expectAll(1);
  expect((await workspace.plt(['why'], { env: { MODE: 'other' } })).stdout).toBe(`app: 1 module to compile
  collects/app/named.rkt: it reads the environment variable MODE, which has changed; in the store, the environment variable MODE differs`);
  // Nx's key for `app` covers few of these.
  const { output } = await runTasks(workspace, undefined, { env: become(2) });
  expect(output).toContain(`in all: compiled ${exports.length + 2} modules`);
  await expectAll(2);
  expect(await compiledBy(workspace, become(1))).toEqual([]);
  await expectAll(1);

  await workspace.plt(['setup'], { env: { MODE: 'hunter2' } });
  const store = `${workspace.env.NX_CACHE_DIRECTORY}/plt-store`;
  const entries = workspace
    .list(store)
    .map((file) => workspace.read(`${store}/${file}`))
    .filter((text) => text.includes('variable:MODE'));
  // One for each value, and the notes of the last run in this checkout and in any.
  expect(entries).toHaveLength(5);
  expect(entries.join() + workspace.read('.setup-plt/bytecode/app.json')).not.toContain('hunter2');
});

test('a module depends on what an installed library imports from the workspace', async () => {
  const inner = (number: number) => base(`(provide number) (define number (box ${number}))`);
  const user = base('(require outer) (provide value) (define value (now))');
  const workspace = await createWorkspace({
    '../outer/main.rkt': base(`(require (for-syntax racket/base inner)) (provide now)
      (define-syntax (now form) (datum->syntax form (unbox number)))`),
    '../inner/main.rkt': inner(0),
    'collects/app/a.rkt': user,
    'collects/app/b.rkt': user,
  });
  await workspace.run('raco', ['link', '--user', '../outer', '../inner']);
  await workspace.run('raco', ['make', '../outer/main.rkt']);
  for (const number of [0, 1, 2]) {
    if (number > 0) workspace.write('collects/inner/main.rkt', inner(number));
    await (number === 2 ? workspace.nx(['run-many', '-t', 'setup']) : workspace.plt(['setup', '-j', '1']));
    expect((await observe(workspace, ['app/a value', 'app/b value'])).values).toEqual([
      `${number}`,
      `${number}`,
    ]);
  }
});

test('a macro that asks a server is compiled by each command, unless its inputs are declared', async () => {
  let calls = 0;
  const server = createServer((socket) => socket.end(`${++calls} `));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const asks = computed(
    `(let-values ([(in out) (tcp-connect "127.0.0.1" ${port})]) (read in))`,
    'racket/tcp',
  );
  const origin = await createWorkspace({
    word: 'one',
    'collects/net/asks.rkt': asks,
    'collects/told/declares.rkt': asks,
    'collects/told/info.rkt': info(`(define compile-inputs '("../../word"))`),
  });
  await origin.commit();
  expect((await runTasks(origin)).output).toMatch(
    /asks\.rkt: a macro uses the network \(.*\), so the module is compiled on every run/,
  );
  expect(await compiledBy(origin)).toEqual(['asks']);
  const before = calls;
  await origin.plt(['test', 'net']);
  expect(calls).toBe(before + 1);
  const clone = await origin.clone({ shareCache: true });
  // As in CI, the new checkout has the old one's path.
  origin.move('old');
  await clone.run('mv', [clone.root, `${origin.base}/workspace`], { cwd: '..' });
  clone.root = `${origin.base}/workspace`;
  expect((await runTasks(clone)).output).toContain('in all: compiled 1 module, reused 2');
  expect((await observe(clone, ['net/asks value'])).values).toEqual([`${calls}`]);
  clone.write('word', 'two');
  expect(await compiledBy(clone)).toEqual(['asks', 'declares', 'info']);
});

test('what a macro writes comes back with its bytecode, and the time zone counts only where a macro uses it', async () => {
  const origin = await createWorkspace({
    'collects/app/writes.rkt': computed(`(begin (write-to-file 7 "made.rktd") 0)`, 'racket/file'),
    'collects/app/zone.rkt': computed('(date-hour (seconds->date 0))'),
  });
  await origin.commit();
  await origin.plt(['setup'], { env: { TZ: 'UTC' } });
  expect(await compiledBy(origin, { TZ: 'UTC' })).toEqual([]);
  const clone = await origin.clone({ shareCache: true });
  expect(await compiledBy(clone, { TZ: 'AAA-3' })).toEqual(['zone']);
  expect([clone.read('collects/app/made.rktd'), (await observe(clone, ['app/zone value'])).values]).toEqual([
    '7',
    ['3'],
  ]);
});

test("each project is compiled with its own .env, whichever task checks it, and with what Nx's daemon drops", async () => {
  const mode = computed(
    '(format "~a-~a" (getenv (string-append "MO" "DE")) (getenv (string-append "BUILD_" "ID")))',
  );
  const workspace = await createWorkspace({
    '.gitignore': 'node_modules\ncompiled/\n.nx/\n/.setup-plt\n',
    '.env': 'MODE=root\n',
    'collects/low/main.rkt': mode,
    'collects/app/.env': 'STAGE=prod\nMODE=${STAGE}\n',
    'collects/app/main.rkt': `${mode}(require (only-in low))`,
  });
  const values = async () => (await observe(workspace, ['app value', 'low value'])).values;
  await runTasks(workspace, ['setup', 'app'], { env: { BUILD_ID: '1' } });
  expect(await values()).toEqual(['prod-1', 'root-1']);
  const alone = await runTasks(workspace, ['setup', 'app', '--batch=false'], { env: { BUILD_ID: '1' } });
  expect(alone.output).not.toMatch(/compiled [1-9]/);
  const daemon = { env: { BUILD_ID: '2', NX_DAEMON: 'true' } };
  await runTasks(workspace, ['setup', 'app'], daemon);
  expect(await values()).toEqual(['prod-2', 'root-2']);
  // With no `setup` to put the hit right, its bytecode is not left to be run.
  await runTasks(workspace, ['compile', 'app'], daemon);
  expect(bytecodeFiles(workspace)).toEqual([]);
  await workspace.stopDaemon();
});

test('where Nx calls no hook, as on its agents, `setup` still leaves what a clean build would', async () => {
  const workspace = await createWorkspace({
    'collects/app/main.rkt': computed('(getenv (string-append "MO" "DE"))'),
    '../agent.cjs': `const nx = (path) => require(process.cwd() + '/node_modules/nx/dist/src/' + path);
(async () => {
  const graph = await nx('project-graph/project-graph').createProjectGraphAsync();
  const all = nx('tasks-runner/create-task-graph').createTaskGraph(graph, {}, ['app'], ['setup'], undefined, { __overrides_unparsed__: [] });
  for (const id of ['app:compile', 'app:setup']) {
    const runs = await nx('tasks-runner/init-tasks-runner').runDiscreteTasks([all.tasks[id]], graph, all, nx('config/nx-json').readNxJson(), {});
    for (const { status } of (await Promise.all(runs)).flat()) console.log('RESULT', id, status);
  }
  process.exit(0);
})();`,
  });
  await workspace.run('node', ['../agent.cjs'], { env: { MODE: 'one' } });
  for (const path of ['.setup-plt', 'collects/app/compiled']) workspace.remove(path);
  const { stdout } = await workspace.run('node', ['../agent.cjs'], { env: { MODE: 'two' } });
  expect(stdout.match(/RESULT.*/g)).toEqual(['RESULT app:compile local-cache', 'RESULT app:setup success']);
  expect(await observe(workspace, ['app value'])).toEqual({ values: ['two'], fromSource: [] });
});

test('nx affected sees a git submodule move', async () => {
  const workspace = await createWorkspace({
    ...THREE_COLLECTIONS,
    '.gitmodules': '[submodule "gauge"]\n\tpath = vendor/gauge\n\turl = ../gauge\n',
    'vendor/gauge/gauge-lib/info.rkt': info('(define collection "gauge")'),
    'vendor/gauge/gauge-lib/main.rkt': base(''),
    'collects/panel/main.rkt': base('(require gauge)'),
  });
  const inner = (...args: string[]) => workspace.run('git', args, { cwd: 'vendor/gauge' });
  await inner('init', '--quiet');
  await inner('add', '--all');
  await inner('commit', '--quiet', '--message', 'One');
  const before = await workspace.commit();
  workspace.write('vendor/gauge/gauge-lib/main.rkt', base('2'));
  await inner('commit', '--quiet', '--all', '--message', 'Two');
  await workspace.commit();
  const { tasks } = await runTasks(workspace, ['affected', '-t', 'setup', `--base=${before}`]);
  expect(tasks).toEqual(['gauge:compile', 'panel:compile']);
});

test('bytecode goes under the first compiled root, and errortrace has its own', async () => {
  const env = { PLTCOMPILEDROOTS: 'compiled/@(version):' };
  const crash = (form: string) => base(`(define (f x) (+ 1 (${form} x)))\n(f 1)`);
  const workspace = await createWorkspace({ ...THREE_COLLECTIONS, 'collects/aside/crash.rkt': crash('car') });
  await workspace.plt(['setup'], { env });
  expect(bytecodeFiles(workspace).filter((file) => !/\/compiled\/[\d.]+\/compiled\//.test(file))).toEqual([]);
  expect(await observe(workspace, ['report value'], env)).toEqual({ values: ['11'], fromSource: [] });
  expect(await compiledBy(workspace)).toEqual([]);

  await workspace.plt(['setup', '--mode', 'errortrace', 'aside']);
  const trace = async () =>
    (await plainRacket(workspace, ['-l', 'errortrace', '-l', 'aside/crash'], { reject: false })).stderr;
  expect(await trace()).toMatch(/errortrace\.\.\.:\n.*crash\.rkt:2:\d+: \(car x\)/);
  const traced = workspace.path('collects/aside/compiled/errortrace/crash_rkt.zo');
  expect(
    readFileSync(traced).equals(readFileSync(workspace.path('collects/aside/compiled/crash_rkt.zo'))),
  ).toBe(false);
  workspace.write('collects/aside/crash.rkt', crash('cdr'));
  await workspace.plt(['setup']);
  expect(workspace.exists(traced)).toBe(false);
});

test('under a compiled root, no bytecode outlives its source', async () => {
  const env = { PLTCOMPILEDROOTS: 'compiled/@(version):' };
  const value = base('(provide value) (define value 1)');
  const files = { 'collects/user/part.rkt': value, 'collects/gone/main.rkt': value };
  const workspace = await createWorkspace(
    {
      ...files,
      'collects/user/project.json': JSON.stringify({ targets: { pack: { dependsOn: ['compile'] } } }),
      'collects/user/near.rkt': base('(require "part.rkt")'),
      'collects/user/far.rkt': base('(require "../gone/main.rkt")'),
    },
    { env },
  );
  await workspace.plt(['setup']);
  const packing = await workspace.nx(['pack', 'user', '--includeCompiled'], { reject: false });
  expect(packing.output).toContain('`includeCompiled` packs the bytecode beside the sources');
  for (const file of Object.keys(files)) workspace.remove(file);
  expect((await workspace.plt(['setup'], { reject: false })).exitCode).toBe(1);
  expect(bytecodeFiles(workspace)).toEqual([]);
});
