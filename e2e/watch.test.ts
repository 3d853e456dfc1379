import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createWorkspace, type Files, type Workspace } from './harness/index.ts';
import { observe, runTasks } from './harness/observe.ts';
import { PATIENTLY, processesOf } from './harness/processes.ts';
import { base, computed, info, launcher, THREE_COLLECTIONS } from './harness/sources.ts';

const OUTCOME = /^(rebuilt|failed).*\n/m;
const tally = (start: number | string) => base(`(provide start) (define start ${start})`);

async function startWatching(workspace: Workspace, program: string, args: string[]) {
  const watcher = workspace.start(program, args);
  await watcher.waitFor(/^watching.*\n/m);
  const save = (files: Files) => {
    workspace.write(files);
    return watcher.waitFor(OUTCOME);
  };
  return { ...watcher, save };
}

const valuesOf = async (workspace: Workspace, ...exports: string[]) => {
  const { values, fromSource } = await observe(workspace, exports);
  expect(fromSource).toEqual([]);
  return values;
};

test('rebuilds what a save reaches, on warm workers, and goes on after an error', async () => {
  const reader = (word: string) =>
    base(`(provide (rename-out [read-it read-syntax]))
(define (read-it source in) (read-string 100 in) '(module said racket/base (provide value) (define value "${word}")))`);
  const workspace = await createWorkspace({
    ...THREE_COLLECTIONS,
    'collects/speech/lang/reader.rkt': reader('hello'),
    'collects/said/main.rkt': '#lang speech\nanything',
    'collects/part/main.rkt': base(
      '(require racket/include) (provide value) (include (file "../../.generated/part.rktl"))',
    ),
    '.generated/part.rktl': '(define value 1)',
  });
  const watcher = await startWatching(workspace, 'plt', ['watch']);

  const starts = await workspace.racketStarts(async () => {
    workspace.write({
      'collects/tally/.main.rkt.swp': '',
      'collects/tally/main.rkt~': '',
      'collects/tally/.#main.rkt': '',
    });
    workspace.write('collects/tally/main.rkt.tmp', tally(20));
    renameSync(workspace.path('collects/tally/main.rkt.tmp'), workspace.path('collects/tally/main.rkt'));
    expect(await watcher.waitFor(OUTCOME)).toMatch(
      /^rebuilt 2 modules in [\d.]+ s \(collects\/tally\/main.rkt changed\)\n$/,
    );
    expect(await watcher.save({ 'collects/tally/main.rkt': tally('oops') })).toMatch(
      /^collects\/tally\/main.rkt:2:30: oops: unbound[^]*\nfailed tally in/,
    );
    expect(await watcher.save({ 'collects/tally/main.rkt': tally(30) })).toMatch(/^rebuilt 2 modules/);
    expect(await watcher.save({ 'collects/speech/lang/reader.rkt': reader('bye') })).toMatch(
      /^rebuilt 2 modules/,
    );
  });
  expect(starts).toEqual([]);
  expect(await watcher.save({ '.generated/part.rktl': '(define value 2)' })).toMatch(/^rebuilt 1 module /);
  expect(await valuesOf(workspace, 'report value', 'said value', 'part value')).toEqual(['31', 'bye', '2']);

  await watcher.save({ 'collects/report/info.rkt': info(launcher('renamed')) });
  expect(workspace.list('dist/bin')).toEqual(['renamed', 'renamed.cmd']);
  await runTasks(workspace);
  expect(await watcher.save({ 'collects/tally/main.rkt': tally(40) })).toMatch(/^rebuilt 2 modules/);
  expect((await workspace.run('dist/bin/renamed')).stdout).toBe('41');

  expect((await watcher.stop()).exitCode).toBe(0);
  expect(await processesOf(workspace)).toEqual([]);
});

test('a warm worker forgets an installed module that has changed, and a file that another now hides', async () => {
  const macro = (number: number) => base(`(provide number) (define-syntax-rule (number) ${number})`);
  const user = (remark: string) =>
    base(`(require mine (prefix-in own: "own.rkt")) (provide value)
(define value (list (number) (own:number))) ; ${remark}`);
  const workspace = await createWorkspace(
    { 'collects/app/main.rkt': user(''), 'collects/app/own.ss': macro(1), '../user/mine/main.rkt': macro(1) },
    { pluginOptions: { workers: 1 } },
  );
  await workspace.run('raco', ['link', '../user/mine']);
  const watcher = await startWatching(workspace, 'plt', ['watch']);
  await watcher.save({ '../user/mine/main.rkt': macro(2), 'collects/app/main.rkt': user('edited too') });
  expect((await observe(workspace, ['app value'])).values).toEqual(['(2 1)']);
  await watcher.save({ 'collects/app/own.rkt': macro(3) });
  expect((await observe(workspace, ['app value'])).values).toEqual(['(2 3)']);
  await watcher.stop();
});

test("a kept module's macros see the exports that its imports have now", async () => {
  const low = (exported: string) => base(`(define a 1) (define b 1) (provide ${exported})`);
  const workspace = await createWorkspace({
    'collects/c/low.rkt': low('a'),
    'collects/c/middle.rkt': base(`(require (for-label "low.rkt") (for-syntax racket/base)) (provide defined)
(define-syntax (defined _) #\`'#,(cadr (identifier-label-binding #'a)))`),
    'collects/c/main.rkt': base('(require "middle.rkt") (provide value) (define value (defined))'),
  });
  const watcher = await startWatching(workspace, 'plt', ['watch']);
  workspace.write('collects/c/low.rkt', low('(rename-out [b a])'));
  await watcher.waitFor(OUTCOME);
  expect(await valuesOf(workspace, 'c value')).toEqual(['b']);
  await watcher.stop();
});

test('a branch switch of hundreds of files is one rebuild, and a replaced archive is followed', async () => {
  const parts = Array.from({ length: 300 }, (_, index) => `part${index}.rktl`);
  const branch = (value: number) =>
    Object.fromEntries(parts.map((name) => [`collects/many/${name}`, `(set! value ${value})`]));
  const workspace = await createWorkspace({
    'collects/many/main.rkt': base(
      `(require racket/include) (provide value) (define value 0) ${parts.map((name) => `(include "${name}")`).join(' ')}`,
    ),
    'collects/user/main.rkt': base(
      '(require (prefix-in packed: packed)) (provide value) (define value packed:value)',
    ),
    ...branch(1),
  });
  const pack = async (value: number) => {
    workspace.write('../collects/packed/main.rkt', base(`(provide value) (define value ${value})`));
    await workspace.plt(['pack', '--at-plt', workspace.path('packed.plt'), 'collects/packed'], { cwd: '..' });
  };
  await pack(1);
  const first = await workspace.commit();
  workspace.write(branch(2));
  await workspace.commit();
  const watcher = await startWatching(workspace, 'plt', ['watch']);

  await workspace.run('git', ['checkout', '--quiet', first]);
  expect(await watcher.waitFor(OUTCOME)).toMatch(/^rebuilt 1 module in .* and 298 more files changed/);
  await pack(2);
  expect(await watcher.waitFor(OUTCOME)).toMatch(/^rebuilt 2 modules in .*\(packed.plt changed\)/);
  expect(await valuesOf(workspace, 'many value', 'user value')).toEqual(['1', '2']);
  await watcher.stop();
});

test('a save during a build is built next', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  const watcher = await startWatching(workspace, 'plt', ['watch', '--poll']);
  workspace.write({
    '../hold': '',
    'collects/aside/main.rkt': computed(`(begin (close-output-port (open-output-file "../../../started"))
  (let wait () (when (file-exists? "../../../hold") (sleep 0.05) (wait))))`),
  });
  await expect.poll(() => workspace.exists('../started'), PATIENTLY).toBe(true);
  workspace.write({ 'collects/aside/main.rkt': computed('5'), 'collects/tally/main.rkt': tally(20) });
  workspace.remove('../hold');
  await watcher.waitFor(/^rebuilt 3 modules/m);
  expect(await valuesOf(workspace, 'aside value', 'report value')).toEqual(['5', '21']);
  await watcher.stop();
});

test('the command runs after each good build, with the previous run stopped first', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  const server = [
    'racket',
    '-l',
    'racket/base',
    '-l',
    'report',
    '-e',
    '(printf "serving ~a\\n" value) (flush-output) (sleep 999)',
  ];
  const watcher = await startWatching(workspace, 'plt', [
    'watch',
    'report',
    '--',
    ...server,
    '-N',
    workspace.root,
  ]);
  const servers = async () =>
    (await processesOf(workspace)).filter((line) => /^\S*racket .*serving/.test(line));
  await watcher.waitFor(/serving 11/);
  expect(workspace.exists('collects/aside/compiled')).toBe(false);
  workspace.write('collects/tally/main.rkt', tally(20));
  await watcher.waitFor(/serving 21/);
  expect(await servers()).toHaveLength(1);
  await watcher.stop();
  expect(await processesOf(workspace)).toEqual([]);
});

test('the command starts again when a file that it read changes, wherever that is, but not for its own log', async () => {
  const workspace = await createWorkspace({
    ...THREE_COLLECTIONS,
    'pages/home.txt': 'home',
    '.config/port': '80',
    '../settings': 'dark',
    'unread.txt': '',
  });
  const script = `log=collects/tally/log.txt; cat $log; echo started >>$log
echo "serving $(cat pages/* .config/port ../settings)."; date +%N >pages/.t; mv pages/.t collects/tally/stamp`;
  const watcher = await startWatching(workspace, 'plt', ['watch', 'tally', '--', 'sh', '-c', script]);
  await watcher.waitFor(/serving home80dark\./);
  for (const [file, text, changed, served] of [
    ['pages/home.txt', 'house', 'pages/home.txt', 'house80dark'],
    ['pages/shop.txt', 'shop', 'pages/', 'houseshop80dark'],
    ['.config/port', '81', '.config/port', 'houseshop81dark'],
    ['../settings', 'light', workspace.path('../settings'), 'houseshop81light'],
  ]) {
    expect(await watcher.save({ 'unread.txt': text, [file]: text })).toContain(`(${changed} changed)`);
    expect(await watcher.waitFor(/serving .*\n/)).toContain(`serving ${served}.`);
  }
  await watcher.stop();
  expect(workspace.read('collects/tally/log.txt')).toBe('started\n'.repeat(5));
});

test("the watch target runs the user's own tasks first, and again when their inputs change", async () => {
  const json = (targets: unknown) => JSON.stringify({ targets });
  const workspace = await createWorkspace({
    'collects/tally/start.txt': '1',
    'collects/tally/make.sh': `cd collects/tally; grep -q '[0-9]' start.txt || { echo not a number; exit 1; }
echo "(module main racket/base (provide start) (define start $(cat start.txt)))" >main.rkt`,
    'collects/tally/info.rkt': info(''),
    'collects/tally/project.json': json({
      generate: {
        command: 'sh collects/tally/make.sh',
        cache: true,
        inputs: ['{projectRoot}/*.{txt,sh}'],
        outputs: ['{projectRoot}/main.rkt'],
      },
      compile: { dependsOn: ['generate', '...'] },
    }),
    'native/step.c': 'int step(void) { return 10; }',
    'collects/report/main.rkt': base(`(require tally ffi/unsafe)
(printf "total ~a\\n" (+ start ((get-ffi-obj "step" (ffi-lib "./dist/libstep.so") (_fun -> _int)))))`),
    'dist/keep': '',
    'collects/report/project.json': json({
      native: {
        executor: 'nx-plugin-plt:exec',
        options: { program: 'cc', args: ['-shared', '-o', 'dist/libstep.so', 'native/step.c'], cwd: '.' },
      },
      watch: { dependsOn: ['native'], options: { command: ['racket', '-l', 'report'] } },
    }),
  });
  expect((await workspace.nx(['show', 'project', 'report', '--json=false'])).stdout).toMatch(/watch:/);
  const watcher = workspace.start('nx', ['run', 'report:watch'], { env: { NO_COLOR: '1' } });
  const after = (files: Files) => {
    workspace.write(files);
    return watcher.waitFor(/^(total|failed).*\n/m);
  };
  expect(await after({})).toMatch(/^ran tally:generate in [^]*total 11/m);
  expect(await after({ 'collects/tally/start.txt': 'x' })).toMatch(/not a number[^]*failed tally:generate/);
  expect(await after({ 'collects/tally/start.txt': '2' })).toMatch(
    /^ran tally:generate in .* \(collects\/tally\/start.txt changed\)\nrebuilt 2 modules.*\ntotal 12/,
  );
  expect(await after({ 'native/step.c': 'int step(void) { return 20; }' })).toMatch(
    /^ran report:native in .* \(native\/step.c changed\)\n.*\(dist\/libstep.so changed\)\ntotal 22/,
  );
  expect(await after({ 'collects/report/main.rkt': base('(displayln "total 0")') })).toMatch(
    /^rebuilt 1 module/,
  );
  await watcher.stop();
  await expect.poll(() => processesOf(workspace), PATIENTLY).toEqual([]);
});

test('running out of file watches ends with the fix', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  workspace.write(
    '../no-watches.cjs',
    `require('node:fs').watch = () => { throw Object.assign(new Error('limit reached'), { code: 'ENOSPC' }); };
require('node:module').syncBuiltinESMExports();`,
  );
  // The limit belongs to the whole machine, so the test cannot use it up for real.
  const env = { NODE_OPTIONS: `--require ${workspace.path('../no-watches.cjs')}` };
  const { exitCode, output } = await workspace.plt(['watch'], { env, reject: false });
  expect([exitCode, output]).toEqual([
    1,
    expect.stringMatching(/run out of file watches\n.*max_user_watches.*--poll/),
  ]);
});
