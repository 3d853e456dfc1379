// The same inputs give the same bytecode, and an edit to a `test` or `main` submodule reaches only what loads it.
import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cleanBuild, compiledBy, compiledFiles, inCollection } from './harness/bytecode.ts';
import type { Files } from './harness/index.ts';
import { plainRacket, rewrittenBy, runTasks } from './harness/observe.ts';
import { base, computed, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';
import { CHANGES, Dice, firstModel } from './model/changes.ts';
import { filesOf } from './model/model.ts';

test('generated names and the order of tables do not show what a worker did before', async () => {
  const names = computed('(list (gensym) (symbol->string (gensym "x")))');
  const table = (walk: string) =>
    computed(
      `(let ([table (make-hasheq (for/list ([n 20]) (list (string->symbol (format "k~a" n)))))]) ${walk})`,
    );
  const workspace = await testedWorkspace(
    inCollection({
      'names.rkt': names,
      'other-names.rkt': names,
      'mapped.rkt': table('(hash-map table cons)'),
      'looped.rkt': table('(for/list ([key (in-hash-keys table)]) key)'),
      'loads.rkt': computed(`(list (gensym) (dynamic-require (string->symbol "c/names") 'value) (gensym))`),
    }),
  );
  const first = await cleanBuild(workspace);
  expect(await cleanBuild(workspace, '2')).toEqual(first);
  // Each module gets a new process here.
  const { output } = await workspace.plt(['setup', '--verify']);
  expect([output.includes('warning'), output]).toEqual([
    false,
    expect.stringContaining('5 modules: no difference'),
  ]);
  const print = "(for ([m '(c/names c/other-names)]) (displayln (cadr (dynamic-require m 'value))))";
  const { stdout } = await plainRacket(workspace, ['-I', 'racket/base', '-e', print]);
  expect(new Set(stdout.split('\n')).size).toBe(2);
});

test('--verify compares exactly, and names the modules that cannot be compared', async () => {
  const workspace = await testedWorkspace(
    inCollection({
      'info.rkt': info("(define compile-inputs '()) (define trace-programs #f)"),
      'digits.rkt': computed(
        '(with-output-to-string (lambda () (system "cat ../../../digits")))',
        'racket/port racket/system',
      ),
      'random.rkt': computed('(random 1000000000)'),
      'boxes.rkt': computed(
        '(let ([table (make-hasheq (for/list ([n 200]) (cons (box n) n)))]) (hash-map table (lambda (key n) n)))',
      ),
    }),
  );
  workspace.write('../digits', '12');
  await workspace.plt(['setup']);
  workspace.write('../digits', '21');
  const { exitCode, output } = await workspace.plt(['setup', '--verify'], { reject: false });
  expect([exitCode, output.match(/\w+\.rkt(?=: the result that would be reused is wrong)/g)]).toEqual([
    1,
    ['digits.rkt'],
  ]);
  expect(output).toContain('warning: collects/c/random.rkt: each compilation gives other bytes');
  expect(output).toContain('warning: collects/c/boxes.rkt: a macro goes through a hash table');
});

const library = ({ value = 1, main = 1, test = '' }) =>
  base(`(require racket/contract/base) (provide value twice (struct-out point) (contract-out [next (-> integer? integer?)]))
(define value ${value}) (define-syntax-rule (twice x) (* 2 x)) (struct point (x)) (define (next n) (+ n value))
(module+ main (provide answer) (define answer ${main}) (module+ inner (provide deep) (define deep ${main})))
(module+ test ${test})`);
const answerOf = (names: string, name: string) =>
  `(dynamic-require (list* 'submod (string->symbol "c/library") '(${names})) '${name})`;

test('an edit to `test` or `main` compiles and tests only what loads that submodule', async () => {
  const workspace = await testedWorkspace(
    inCollection({
      'info.rkt': info(`(define compile-omit-paths '("omitted.rkt"))`),
      'library.rkt': library({}),
      'helper.rkt': base('(provide help) (define help 1)'),
      'user.rkt': base(
        '(require "library.rkt") (provide used) (define used (next (point-x (point (twice value)))))',
      ),
      'top.rkt': holds('(= used 3)', '"user.rkt"'),
      'omitted.rkt': holds('(= used 3)', '"user.rkt"'),
      'dynamic.rkt': holds(`(= 1 (dynamic-require (string->symbol "c/library") 'value))`),
      'requires-main.rkt': holds('(= answer 1)', '(submod "library.rkt" main)'),
      'above-main.rkt': holds('#t', '"requires-main.rkt"'),
      'loads-main.rkt': holds(`(= 1 ${answerOf('main inner', 'deep')})`, '"user.rkt"'),
      'macro-loads-main.rkt': computed(answerOf('main', 'answer'), '"user.rkt"'),
    }),
  );
  const edit = async (files: Files) => {
    workspace.write(inCollection(files));
    const compiled = await compiledBy(workspace);
    const { passed, failed } = await pltTest(workspace, ['-x']);
    return { compiled, passed, failed };
  };
  expect((await edit({})).failed).toEqual([]);
  const whole = ['above-main', 'library', 'macro-loads-main', 'requires-main'];
  expect(await edit({ 'library.rkt': library({ main: 22, test: '(require "helper.rkt") help' }) })).toEqual({
    compiled: whole,
    passed: ['above-main', 'library'],
    failed: ['loads-main', 'requires-main'],
  });
  const helped = await edit({ 'helper.rkt': base('(provide help) (define help 2)') });
  expect(helped.compiled).toEqual([...whole, 'helper'].sort());

  const kept = compiledFiles(workspace);
  // Only a newer source makes `raco make` look at the hashes in a `.dep` file.
  const past = new Date(Date.now() - 60_000);
  for (const name of ['user', 'top'])
    utimesSync(workspace.path(`collects/c/compiled/${name}_rkt.zo`), past, past);
  const made = () => workspace.plt(['exec', '--', 'raco', 'make', 'collects/c/top.rkt']);
  expect(await rewrittenBy(workspace, made)).toEqual([]);
  expect(await cleanBuild(workspace)).toEqual(kept);

  expect((await edit({ 'library.rkt': library({ value: 2 }) })).failed).toEqual([
    'dynamic',
    'omitted',
    'top',
  ]);
});

test('a `main` counts for dependents if its module imports it, or if a program that is not traced may run it', async () => {
  const inner = (answer: number) =>
    base(`(module main racket/base (provide answer) (define answer (unbox (box ${answer}))) (set! answer answer))
(require 'main) (provide answer)`);
  const script = (code: number) => base(`(module+ main (exit ${code}))`);
  const workspace = await testedWorkspace(
    inCollection({
      'info.rkt': info("(define test-inputs '()) (define trace-programs #f)"),
      'inner.rkt': inner(1),
      'imports.rkt': holds('(= answer 1)', '"inner.rkt"'),
      'script.rkt': script(0),
      'starts.rkt': holds(
        '(system* (find-exe) "script.rkt")',
        'compiler/find-exe racket/system "script.rkt"',
      ),
    }),
  );
  expect((await pltTest(workspace, ['-x'])).failed).toEqual([]);
  workspace.write(inCollection({ 'inner.rkt': inner(2), 'script.rkt': script(1) }));
  expect((await pltTest(workspace, ['-x'])).failed).toEqual(['imports', 'starts']);
});

test("under Nx too, another collection keeps its bytecode and gets a clean build's `.dep` files", async () => {
  const workspace = await testedWorkspace({
    'collects/c/library.rkt': library({}),
    'collects/d/main.rkt': base('(require c/library) (provide used) (define used (next value))'),
  });
  const build = () => rewrittenBy(workspace, () => runTasks(workspace));
  await build();
  const first = compiledFiles(workspace);
  workspace.write('collects/c/library.rkt', library({ test: '(void 1)' }));
  expect(await build()).toEqual(['collects/c/compiled/library_rkt.zo']);
  const kept = compiledFiles(workspace);
  workspace.write('collects/c/library.rkt', library({}));
  await build();
  expect(compiledFiles(workspace)).toEqual(first);
  workspace.write('collects/c/library.rkt', library({ test: '(void 1)' }));
  expect(await cleanBuild(workspace)).toEqual(kept);
});

// PLT_MODEL_STEPS and PLT_MODEL_SEED make the history longer, or another one.
const STEPS = Number(process.env.PLT_MODEL_STEPS ?? 2);

test(
  "after random edits to bodies, submodules, constants, structures and contracts, all bytes are a clean build's",
  { timeout: 120_000 + 60_000 * STEPS },
  async () => {
    const dice = new Dice(Number(process.env.PLT_MODEL_SEED ?? 1));
    const model = firstModel(dice);
    for (const module of model.modules) module.origin = 'source';
    const workspace = await testedWorkspace({ ...filesOf(model), 'given/always': '' });
    await workspace.plt(['setup']);
    for (let step = 0; step < STEPS; step++) {
      for (const change of ['remark', dice.pick(['edit', 'edit', 'change edges'])]) {
        // The first modules have the most dependents.
        CHANGES[change](dice, model, dice.pick(model.modules.slice(0, 2 + step)));
        workspace.write(filesOf(model));
        await workspace.plt(['setup']);
      }
      const kept = compiledFiles(workspace);
      expect(await cleanBuild(workspace, String(1 + (step % 2))), `step ${step}`).toEqual(kept);
    }
  },
);
