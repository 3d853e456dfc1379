import { readFileSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { bytecodeFiles, observe, plainRacket, rewrittenBy, runTasks } from './harness/observe.ts';
import { base, computed, info, THREE_COLLECTIONS } from './harness/sources.ts';

const COMPILE = ['run-many', '-t', 'compile'];
const tally = (start: number) => base(`(provide start) (define start ${start})`);

function setTimes(workspace: Workspace, files: string[], offset: number) {
  const time = new Date(Date.now() + offset);
  for (const file of files) utimesSync(workspace.path(file), time, time);
}

test('a hit is usable: Racket opens no source and raco make recompiles nothing', async () => {
  const origin = await createWorkspace({
    ...THREE_COLLECTIONS,
    'collects/checked/main.rkt': base(`(require racket/contract/base racket/include report)
(include "../../shared/limit.rktl") (provide (contract-out [limit number?]))`),
    'shared/limit.rktl': '(define limit (+ value 1))',
  });
  await origin.commit();
  await runTasks(origin);
  const clone = await origin.clone({ shareCache: true });
  origin.move('gone');
  const sources = clone.list('collects').map((file) => `collects/${file}`);

  for (const offset of [0, 86_400_000]) {
    setTimes(clone, [...sources, 'shared/limit.rktl'], offset);
    const starts = await clone.racketStarts(async () => expect((await runTasks(clone)).missed).toEqual([]));
    expect(starts.filter((start) => !start.includes('probe'))).toEqual([]);
    expect(await observe(clone, ['checked limit'])).toEqual({ values: ['12'], fromSource: [] });
    const make = () => plainRacket(clone, ['-l-', 'raco', 'make', ...sources]);
    expect(await rewrittenBy(clone, make)).toEqual([]);
  }
  // With sources newer than bytecode, Racket falls back on the hashes that we have had it write.
  setTimes(clone, bytecodeFiles(clone), -86_400_000);
  const makeReport = () => plainRacket(clone, ['-l-', 'raco', 'make', 'collects/report/main.rkt']);
  expect(await rewrittenBy(clone, makeReport)).toEqual([]);
  for (const file of [...bytecodeFiles(clone), 'dist/bin/report'])
    expect(readFileSync(clone.path(file), 'latin1')).not.toContain(origin.base);
  expect((await clone.run('dist/bin/report')).stdout).toBe('11');
});

test('only what an edit reaches is run, compiled and affected', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  await workspace.commit();
  await runTasks(workspace);
  const affected = async () => (await runTasks(workspace, ['affected', '-t', 'setup', '--base=HEAD'])).tasks;
  const compiling = (tasks: string[]) => tasks.flatMap((task) => /(.*):compile/.exec(task)?.[1] ?? []);

  workspace.write({
    'collects/tally/README.md': 'Counts.',
    'README.md': 'Hello',
    'yarn.lock': '# yarn lockfile v1\n',
  });
  expect((await runTasks(workspace)).missed).toEqual([]);
  expect(await affected()).toEqual([]);
  await workspace.commit();

  workspace.write('collects/tally/main.rkt', `${tally(10)};; A remark.\n`);
  const remarked = await runTasks(workspace, [...COMPILE, '--batch=false']);
  expect(remarked.missed).toEqual(['tally:compile']);

  const file = workspace.path('collects/tally/main.rkt');
  const { atimeMs, mtimeMs } = statSync(file);
  workspace.write('collects/tally/main.rkt', `${tally(20)};; A remark.\n`);
  utimesSync(file, atimeMs / 1000, mtimeMs / 1000);
  expect((await workspace.plt(['why'])).stdout).toBe(`tally: 1 module to compile
  collects/tally/main.rkt: it has changed; the store has nothing for this source and toolchain
report: 1 module to compile
  collects/report/main.rkt: it requires collects/tally/main.rkt, if that one's bytecode changes; the store can be asked once collects/tally/main.rkt is compiled`);
  expect(compiling(await affected())).toEqual(['report', 'tally']);
  expect((await workspace.run('dist/bin/report')).stdout).toBe('21');
  expect((await workspace.plt(['why'])).stdout).toContain('nothing would be compiled');
  expect((await workspace.plt(['why', 'report', 'tally'])).stdout).toBe(
    'collects/report/main.rkt:2:9 requires collects/tally/main.rkt',
  );
  await workspace.commit();

  for (const name of ['main.rkt', 'README.md']) workspace.remove(`collects/tally/${name}`);
  const { output, tasks } = await runTasks(workspace, ['affected', '-t', 'setup', '--base=HEAD'], {
    reject: false,
  });
  expect(compiling(tasks)).toEqual(['report']);
  expect(output).toContain('collects/report/main.rkt:2:9: collection not found');
  expect(bytecodeFiles(workspace).filter((zo) => zo.includes('main'))).toEqual([
    'collects/aside/compiled/main_rkt.zo',
  ]);
});

test('a dependent that a build leaves out is never run from its old bytecode', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  await runTasks(workspace, ['run-many', '-t', 'setup', 'pack']);
  workspace.write('collects/tally/main.rkt', tally(20));
  await runTasks(workspace, ['run', 'tally:setup']);
  expect((await workspace.run('dist/bin/report')).stdout).toBe('21');
  await workspace.plt(['setup']);
  workspace.write('collects/tally/main.rkt', tally(30));
  workspace.remove('collects/aside');
  expect((await workspace.plt(['exec', '--', 'racket', '-l', 'report'])).stdout).toBe('31');
  expect(workspace.list('dist/plt')).toEqual(['report.plt', 'tally.plt']);
});

test('what a test or a manual uses only when it runs is an input', async () => {
  const workspace = await createWorkspace({
    'fixtures/word.txt': 'one',
    'collects/plug/main.rkt': base('(provide value) (define value 1)'),
    'collects/reads/main.rkt': base(
      '(require racket/runtime-path) (define-runtime-path word "../../fixtures/word.txt")',
    ),
    'collects/loads/main.rkt': base("(dynamic-require 'plug 'value)"),
    'collects/guide/info.rkt': info(`(define scribblings '(("guide.scrbl")))`),
    'collects/guide/guide.scrbl':
      '#lang scribble/base\n@(require scribble/example)\n@examples[(require plug) (list (quote RESULT) value)]',
  });
  const run = ['run-many', '-t', 'test', 'docs', '--exclude=plug'];
  await runTasks(workspace, run);
  workspace.write('collects/plug/main.rkt', base('(provide value) (define value 54321)'));
  const { output } = await runTasks(workspace, [...run, '--verbose']);
  // The manual is rendered, and so is not also run as a test.
  expect(output.match(/(?<=^pass collects\/)\S+(?= .* s\)$)/gm)).toEqual(['loads/main.rkt']);
  expect(workspace.read('dist/docs/guide/index.html')).toContain('54321');
  workspace.write('fixtures/word.txt', 'two');
  expect((await runTasks(workspace, ['affected', '-t', 'test', '--files=fixtures/word.txt'])).missed).toEqual(
    ['reads:test'],
  );
});

test('nx affected selects all of a cycle and its dependents, and no others', async () => {
  const workspace = await createWorkspace({
    ...THREE_COLLECTIONS,
    'collects/tally/more.rkt': base('(require twin/leaf)'),
    'collects/twin/leaf.rkt': base(''),
    'collects/twin/main.rkt': base('(require tally)'),
  });
  const files = '--files=collects/twin/leaf.rkt';
  const { stdout } = await workspace.nx(['show', 'projects', '--affected', files, '--json']);
  expect(JSON.parse(stdout).sort()).toEqual(['report', 'tally', 'twin']);
  const { tasks } = await runTasks(workspace, ['affected', '-t', 'setup', files]);
  expect(tasks).toEqual(['report:compile', 'report:launcher', 'tally:compile', 'twin:compile']);
});

describe('the key covers', () => {
  test('included, read and generated files, environment variables, installed modules and compile options', async () => {
    const workspace = await createWorkspace({
      '.gitignore': 'node_modules\ncompiled/\ngenerated/\n',
      'generated/part.rktl': '(define value 1)',
      'collects/includes/main.rkt': base(
        '(require racket/include) (provide value) (include "../../generated/part.rktl")',
      ),
      'collects/reads/main.rkt': computed('(call-with-input-file (string-append "data/" "number") read)'),
      'collects/reads/data/number': '1',
      'collects/variable/main.rkt': computed('(getenv "FLAVOUR")'),
      'collects/optional/info.rkt': info(
        `(define compile-omit-paths (if (getenv "OMIT") '("extra.rkt") '()))`,
      ),
      'collects/optional/extra.rkt': base(''),
      'collects/borrows/main.rkt': base('(require mine) (provide value) (define value (number))'),
      '../user/mine/main.rkt': base('(require "inner.rkt") (provide number)'),
      '../user/mine/inner.rkt': base('(provide number) (define-syntax-rule (number) 1)'),
    });
    await workspace.run('raco', ['link', '../user/mine']);
    const exports = ['includes', 'reads', 'variable', 'borrows'].map((name) => `${name} value`);
    const build = async (env: Record<string, string>) => {
      const { missed, output } = await runTasks(workspace, COMPILE, {
        env: { PLT_INFO_ALLOW_VARS: 'OMIT', ...env },
      });
      expect(output).not.toContain('compiled again');
      return {
        missed: missed.map((task) => task.split(':')[0]),
        values: (await observe(workspace, exports)).values,
      };
    };
    const all = ['borrows', 'includes', 'optional', 'reads', 'variable'];
    expect(await build({ FLAVOUR: '1' })).toEqual({ missed: all, values: ['1', '1', '1', '1'] });

    workspace.write({
      'generated/part.rktl': '(define value 2)',
      'collects/reads/data/number': '2',
      '../user/mine/inner.rkt': base('(provide number) (define-syntax-rule (number) 2)'),
    });
    const second = { FLAVOUR: '2', OMIT: 'yes' };
    expect(await build(second)).toEqual({ missed: all, values: ['2', '2', '2', '2'] });
    expect(workspace.exists('collects/optional/compiled/extra_rkt.zo')).toBe(false);

    const bytecode = () => readFileSync(workspace.path('collects/reads/compiled/main_rkt.zo'));
    const machineCode = bytecode();
    const options = { ...second, PLT_CS_COMPILE_LIMIT: '1' };
    expect((await workspace.plt(['why', 'reads'], { env: options })).stdout).toMatch(
      /toolchain has changed .* to .*PLT_CS_COMPILE_LIMIT/,
    );
    expect((await build(options)).missed).toEqual(all);
    expect(bytecode().equals(machineCode)).toBe(false);
  });

  test('what `compile-inputs` and `compile-depends` name', async () => {
    const workspace = await createWorkspace({
      ...THREE_COLLECTIONS,
      'settings/port': '80',
      'collects/reads/info.rkt': info(`(define compile-inputs '("../../settings/port"))`),
      'collects/reads/main.rkt': computed(
        `(let ([file (simplify-path (path->complete-path (build-path 'up 'up "settings" "port")))])
  (register-external-file file) (call-with-input-file file read))`,
        'compiler/cm-accomplice',
      ),
      'collects/loads/info.rkt': info(`(define compile-depends '("tally"))`),
      'collects/loads/main.rkt': computed(`(dynamic-require (string->symbol "tally") 'start)`),
    });
    await runTasks(workspace, COMPILE);

    workspace.write({ 'settings/port': '81', 'collects/tally/main.rkt': tally(20) });
    const again = await runTasks(workspace, COMPILE);
    expect(again.missed).toEqual(['loads:compile', 'reads:compile', 'report:compile', 'tally:compile']);
    expect((await observe(workspace, ['reads value', 'loads value'])).values).toEqual(['81', '20']);
  });
});

test("bytecode that holds the checkout's path is named, and compiled again in another checkout", async () => {
  const origin = await createWorkspace({
    'collects/here/main.rkt': computed(
      '(list (make-list 300 (path->string (syntax-source form))))',
      'racket/list',
    ).replace('(now))', '(caar (now)))'),
  });
  await origin.commit();
  expect((await runTasks(origin)).output).toContain(
    'warning: collects/here/main.rkt: its bytecode holds the path of this checkout',
  );
  const clone = await origin.clone({ shareCache: true });
  await runTasks(clone);
  expect(await observe(clone, ['here value'])).toEqual({
    values: [clone.path('collects/here/main.rkt')],
    fromSource: [],
  });
});

test('bytecode from another Racket, strays and old launchers are gone after a run of hits', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  await runTasks(workspace);
  const outputs = () => [...workspace.list('collects'), ...workspace.list('dist')];
  const clean = outputs();
  const zo = readFileSync(workspace.path('collects/tally/compiled/main_rkt.zo'));
  const foreign = Buffer.concat([Buffer.from('#~\x037.0'), zo.subarray(6)]);
  workspace.write({
    'collects/tally/compiled/main_rkt.zo': foreign,
    'collects/tally/compiled/ghost_rkt.zo': zo,
    'collects/tally/gone/compiled/ghost_rkt.zo': zo,
    'dist/bin/old-name': workspace.read('dist/bin/report'),
  });
  expect((await runTasks(workspace)).missed).toEqual([]);
  expect(outputs()).toEqual(clean);

  workspace.write('collects/tally/compiled/main_rkt.zo', foreign);
  expect((await workspace.plt(['setup'])).stdout).toContain('tally: compiled 0 modules, reused 1');
  expect(await observe(workspace, ['report value'])).toEqual({ values: ['11'], fromSource: [] });
});
