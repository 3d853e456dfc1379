import { beforeAll, describe, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { holds, ranIn, testedWorkspace } from './harness/test-runs.ts';

const racket = (...forms: string[]) => `#lang racket/base\n${forms.join('\n')}\n`;
const info = (...forms: string[]) => `#lang info\n${forms.join('\n')}\n`;
const FAILS = racket('(error "this must not run")');
const STATIC = '--output-style=static';

const testsRun = (output: string) => ranIn(output).passed;

describe('collections beneath one another', () => {
  let workspace: Workspace;
  const affected = async (file: string) => {
    const { stdout } = await workspace.nx(['affected', '-t', 'test', `--files=${file}`, '--graph=stdout']);
    const tasks = Object.keys(JSON.parse(stdout).tasks.tasks);
    return tasks.flatMap((id) => /^(.*):test$/.exec(id)?.[1] ?? []).sort();
  };

  // app requires middle, which requires base and an archive's collection. base's test requires app, and app's test
  // requires an uncompiled module of base, which alone requires extra.
  beforeAll(async () => {
    workspace = await createWorkspace({
      'staged/packed/main.rkt': racket('(provide packed)', '(define packed "from the archive")'),
      'collects/extra/main.rkt': racket('(provide extra)', '(define extra "extra")'),
      'collects/base/info.rkt': info(
        `(define compile-omit-paths '("tests"))`,
        `(define test-omit-paths '("info.rkt" "main.rkt" "tests/omitted.rkt" "tests/support.rkt"))`,
      ),
      'collects/base/README.md': 'Base\n',
      'collects/base/data/word.md': 'first',
      'collects/base/main.rkt': racket(
        '(provide word)',
        '(define (word) (call-with-input-file (collection-file-path "word.md" "base" "data") read))',
      ),
      'collects/base/tests/omitted.rkt': FAILS,
      'collects/base/tests/support.rkt': racket('(require extra)', '(provide extra)'),
      'collects/base/tests/uses-app.rkt': racket('(require app)', '(displayln "base sees app")'),
      'collects/middle/main.rkt': racket('(require base packed)', '(provide word packed)'),
      'collects/app/info.rkt': info(
        `(define compile-omit-paths '("check.rkt"))`,
        `(define test-omit-paths '("info.rkt" "main.rkt"))`,
      ),
      'collects/app/main.rkt': racket('(require middle)', '(provide word packed)'),
      'collects/app/check.rkt': racket(
        '(require app base/tests/support)',
        '(module+ slow (displayln "the slow test"))',
        '(module+ test',
        '  (printf "~a, ~a, ~a\\n" (word) packed extra)',
        `  (when (eq? (word) 'wrong) (error "a wrong word")))`,
      ),
      'collects/app/project.json': '{ "implicitDependencies": ["web"] }',
      'web/project.json': '{ "name": "web" }',
    });
    await workspace.plt(['pack', '../packed.plt', 'packed'], { cwd: 'staged' });
    workspace.remove('staged');
    await workspace.commit();
  });

  test('tests run after setup, even in a cycle of tests, and leave no bytecode beside them', async () => {
    const { output } = await workspace.nx([
      'run-many',
      '-t',
      'test',
      '-p',
      'app,base,packed',
      '--verbose',
      STATIC,
    ]);
    expect(testsRun(output)).toEqual(['check', 'main', 'uses-app']);
    expect(output).toMatch(/^in all, 3 files: 3 passed, 0 failed, 0 reused/m);
    expect(output).toContain('first, from the archive, extra');
    expect(output).toContain('base sees app');
    expect(workspace.list('collects').filter((file) => /(check|support|uses-app)_rkt/.test(file))).toEqual(
      [],
    );
    expect(workspace.list('../home').filter((file) => /racket/i.test(file))).toEqual([]);
  });

  test('another checkout gets the result from the store, whatever its unread files say', async () => {
    const clone = await workspace.clone({ shareCache: true });
    clone.write('collects/base/README.md', 'Reworded\n');
    const { output } = await clone.nx(['test', 'app', STATIC]);
    expect(testsRun(output)).toEqual([]);
    expect(output).toContain('first, from the archive, extra');
  });

  test('`args` choose a submodule, which runs on restored bytecode', async () => {
    const clone = await workspace.clone({ shareCache: true });
    clone.write(
      'collects/app/check.rkt',
      racket(
        '(require app)',
        '(define (time-of . path) (file-or-directory-modify-seconds (apply build-path ".." "middle" path)))',
        '(module+ slow (printf "usable: ~a\\n" (>= (time-of "compiled" "main_rkt.zo") (time-of "main.rkt"))))',
      ),
    );
    const { output } = await clone.nx(['test', 'app', '--args=-s slow', STATIC]);
    expect(output).toMatch(/middle:compile.*cache/);
    expect(output).toContain('usable: #t');
  });

  test('a flag that only raco test has is handed to it', async () => {
    const { output } = await workspace.nx(['test', 'app', '--args=-s slow -s test', STATIC]);
    expect(output).toMatch(/raco test: .* slow\)\nthe slow test\nraco test: .* test\)\nfirst/);
  });

  test("each task has its project's variables, and the target has the command's options", async () => {
    const mode = (expected: string) =>
      racket(`(module+ test (unless (equal? (getenv "MODE") ${expected}) (exit 1)))`);
    workspace.write({
      'collects/extra/.env': 'MODE=on',
      'collects/extra/has.rkt': mode('"on"'),
      'collects/middle/lacks.rkt': mode('#f'),
    });
    const args = [
      'run-many',
      '-t',
      'test',
      '-p',
      'extra,middle',
      '-x',
      '--jobs=1',
      '--verbose',
      '--junit=../all.xml',
      STATIC,
    ];
    expect(testsRun((await workspace.nx(args)).output)).toEqual(['has', 'lacks']);
    expect(workspace.read('../all.xml')).toContain('<testsuites tests="2" failures="0"');
    workspace.write('collects/extra/.env', 'MODE=off');
    expect(ranIn((await workspace.nx(args, { reject: false })).output)).toMatchObject({
      passed: [],
      failed: ['has'],
    });
  });

  test("a dependency's data file is an input, and a failing test fails the task", async () => {
    workspace.write('collects/base/data/word.md', 'wrong');
    const { output, exitCode } = await workspace.nx(['test', 'app', STATIC], { reject: false });
    expect(output).toContain('a wrong word');
    expect(exitCode).not.toBe(0);
  });

  test('nx affected follows data files and uncompiled modules', async () => {
    expect(await affected('collects/base/data/word.md')).toEqual(['app', 'base', 'middle']);
    expect(await affected('collects/extra/main.rkt')).toEqual(['app', 'base', 'extra', 'middle']);
  });
});

test('a package at the workspace root is tested without what surrounds it', async () => {
  const workspace = await createWorkspace({
    'info.rkt': info('(define collection "solo")', `(define test-omit-paths '("info.rkt" "slow" "a.rkt"))`),
    'a.rkt': FAILS,
    '-main.rkt': racket('(module+ test (displayln "tested at the top"))'),
    'notes.txt': 'not a module',
    'slow/test.rkt': FAILS,
    'ui/test.rkt': racket('(displayln "tested inside")'),
    'ui/node_modules/other/test.rkt': FAILS,
    'node_modules/other/test.rkt': FAILS,
    'dist/copy/test.rkt': FAILS,
    'collects/user/main.rkt': racket('(require solo/ui/test)'),
  });
  const { output } = await workspace.nx(['run-many', '-t', 'test', STATIC]);
  expect(output).toContain('tested at the top');
  expect(output).toContain('tested inside');
  workspace.write({ 'dist/copy/app.js': '', 'README.md': 'Solo\n' });
  const again = await workspace.nx(['run-many', '-t', 'test', STATIC]);
  expect([testsRun(output), testsRun(again.output)]).toEqual([['-main', 'main', 'test'], []]);
});

test('the target takes --bail, --quiet and --failed, and a task whose files have not run is no success', async () => {
  const workspace = await testedWorkspace({
    'collects/auk/fails.rkt': holds('#f'),
    'collects/wren/talks.rkt': holds('(displayln "chatter")'),
  });
  const run = (...flags: string[]) =>
    workspace.nx(['run-many', '-t', 'test', '--jobs=1', STATIC, ...flags], { reject: false });
  const quiet = (await run('--quiet')).output;
  expect(quiet).toMatch(/\ntest files +1 run, 1 failed\n/);
  expect(quiet).not.toContain('chatter');

  // The file that failed last starts first.
  workspace.write('collects/wren/talks.rkt', holds('#t'));
  const stopped = await run('--bail');
  expect([stopped.exitCode, ranIn(stopped.output).order]).toEqual([1, ['fails']]);
  expect(stopped.output).toMatch(/\ntasks +1 skipped\n/);

  workspace.write('collects/auk/fails.rkt', holds('#t'));
  expect((await run('--failed')).output).toMatch(
    /no file failed when it last ran[^]*\ntest files +1 run\n[^]*Passed/,
  );
});
