// An edit compiles only the dependents that took something from it, and those that are kept have a clean build's bytes.
import { expect, test } from 'vitest';
import { cleanBuild, compiledBy, compiledFiles, inCollection } from './harness/bytecode.ts';
import type { Files } from './harness/index.ts';
import { rewrittenBy, runTasks } from './harness/observe.ts';
import { base, computed, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

/** Each edit replaces some text of `low.rkt`, and gives the other modules that it compiles. */
async function compiledAfter(files: Files & { 'low.rkt': string }, edits: Record<string, [string, string]>) {
  const workspace = await testedWorkspace(inCollection(files));
  await workspace.plt(['setup']);
  let low = files['low.rkt'];
  const compiled: Record<string, string> = {};
  for (const [title, [old, text]] of Object.entries(edits)) {
    expect(low).toContain(old);
    workspace.write('collects/c/low.rkt', (low = low.replace(old, text)));
    compiled[title] = (await compiledBy(workspace)).filter((name) => name !== 'low').join(' ');
    const kept = compiledFiles(workspace);
    expect(await cleanBuild(workspace, '2'), title).toEqual(kept);
  }
  return compiled;
}

const user = (expression: string, from = '"low.rkt"') =>
  base(`(require ${from}) (provide used) (define (used) (for ([_ 2]) (print ${expression})))`);

const LOW = base(`(require racket/contract/base)
(provide limit small large twice (struct-out point) (contract-out [checked (-> integer? integer?)]))
(struct point (x))
(define-syntax-rule (twice x) (* 2 x))
(define limit 1)
(define (small n) (+ n 1))
(define (checked n) (for/sum ([i n]) (* i 3)))
(define (large n) (for/sum ([i n]) (* i 5)))
`);

test('an edit compiles the dependents that use the module, however indirectly, and no others', async () => {
  const files = {
    'low.rkt': LOW,
    'calls.rkt': user('(large 1)'),
    'checks.rkt': user('(checked 1)'),
    'constant.rkt': user('limit'),
    'inlines.rkt': user('(small 1)'),
    'expands.rkt': user('(twice 1)'),
    'builds.rkt': user('(point-x (point 1))'),
    'runs.rkt': computed('(large 3)', '"low.rkt"'),
    'middle.rkt': base('(require "low.rkt") (provide passes limit) (define (passes n) (small n))'),
    'inlines-through.rkt': user('(passes 1)', '"middle.rkt"'),
    'constant-through.rkt': user('limit', '"middle.rkt"'),
    'imports.rkt': user('1'),
    'above.rkt': user('1', '"middle.rkt" (prefix-in other: "expands.rkt")'),
  };
  const users = 'builds calls checks constant constant-through expands inlines inlines-through middle runs';
  expect(
    await compiledAfter(files, {
      body: ['(* i 5)', '(* i (+ 5 1))'],
      constant: ['limit 1', 'limit 2'],
      inlined: ['(+ n 1)', '(+ n 2)'],
      macro: ['(* 2 x)', '(* 3 x)'],
      export: ['(provide ', '(provide (rename-out [limit other]) '],
    }),
  ).toEqual({
    body: users,
    constant: users,
    inlined: users,
    macro: users,
    export: [...users.split(' '), 'above', 'imports'].sort().join(' '),
  });
});

const REGISTRY = base(`(require (for-syntax racket/base)) (provide registered (for-syntax registry))
(define-for-syntax registry (box 0))
(define-syntax (registered _) #\`'#,(unbox registry))`);

test.each([
  ['a form for compile time', '(begin-for-syntax (set-box! registry 1))'],
  ["a macro's definition", '(define-syntax unused (begin (set-box! registry 1) values))'],
  [
    "a constructor's argument",
    '(define-syntax unused (make-set!-transformer (begin (set-box! registry 1) values)))',
  ],
  [
    "a function with the name of one of Racket's",
    '(require (for-syntax "imitation.rkt")) (define-syntax unused (make-match-expander registry 1))',
  ],
])('an effect of %s reaches a module that uses nothing of it', async (_, effect) => {
  const files = {
    'registry.rkt': REGISTRY,
    'imitation.rkt': base(
      '(provide make-match-expander) (define (make-match-expander place n) (for ([_ 2]) (set-box! place n)))',
    ),
    'low.rkt': base(`(require (for-syntax racket/base) "registry.rkt") ${effect}`),
    'middle.rkt': base('(require "low.rkt")'),
    'top.rkt': user('(registered)', '"middle.rkt" "registry.rkt"'),
  };
  expect(await compiledAfter(files, { effect: ['registry 1', 'registry 2'] })).toEqual({
    effect: 'middle top',
  });
});

test('a macro that looks into a module depends on what it finds there', async () => {
  const files = {
    'low.rkt': base(`(require (for-syntax racket/base)) (provide name)
(define-syntax (name _) #'(quote-syntax private))
(define-syntax (other _) #'1)
(define private 1)`),
    'middle.rkt': base(`(require (for-syntax racket/base) "low.rkt") (provide asks)
(define-syntax (keep _) #\`(define-syntax (#,(datum->syntax _ 'asks) stx)
  #\`'#,(procedure? (syntax-local-value #,(local-expand #'(name) 'expression null) void))))
(keep)`),
    'asks.rkt': user('(asks)', '"middle.rkt"'),
    'lists.rkt': base(`(require (for-syntax racket/base) "low.rkt")
(define-syntax (names _) #\`'#,(sort (cdar (module->indirect-exports 'c/low)) symbol<?))
(names)`),
    'evaluates.rkt': base(`(require (for-syntax racket/base) "low.rkt")
(define-syntax (value _) #\`'#,(parameterize ([current-namespace (make-base-namespace)])
  (namespace-require 'c/low) (eval '(other) (module->namespace 'c/low))))
(value)`),
  };
  const compiled = await compiledAfter(files, {
    variable: ['(define private 1)', '(define private 1) (define more (box 1))'],
    macro: ['(define private 1)', '(define-syntax private values)'],
    hidden: ["#'1", "#'2"],
  });
  expect(compiled).toEqual({
    variable: expect.stringMatching(/evaluates lists/),
    macro: expect.stringMatching(/asks evaluates lists/),
    hidden: expect.stringMatching(/evaluates/),
  });
});

const BY_HAND = (expression: string) =>
  base(`(require "low.rkt" (for-syntax racket/base))
(define-syntax (now _) #\`'#,(parameterize ([current-namespace (make-base-namespace)]) ${expression}))
(now)`);

test('a macro that loads or reads bytecode by hand depends on all of it', async () => {
  const files = {
    'low.rkt': LOW,
    'loads.rkt': BY_HAND(`(load/use-compiled "low.rkt") ((dynamic-require ''low 'large) 3)`),
    'reads.rkt': BY_HAND('(call-with-input-file "compiled/low_rkt.zo" sha1-bytes)'),
  };
  expect(await compiledAfter(files, { body: ['(* i 5)', '(* i 6)'] })).toEqual({ body: 'loads reads' });
});

test('modules and submodules that look the same are told apart', async () => {
  const twin = '(module twin racket/base (provide limit) (define limit 1))';
  const twins = {
    'first.rkt': twin,
    'low.rkt': twin,
    'top.rkt': user('(list first:limit limit)', '(prefix-in first: "first.rkt") "low.rkt"'),
  };
  expect(await compiledAfter(twins, { copy: ['limit 1', 'limit 2'] })).toEqual({ copy: 'top' });

  const submodule = (name: string) =>
    `(module ${name} racket/base (require (for-syntax racket/base "place.rkt")) (begin-for-syntax (add! '#:${name}1)))`;
  const submodules = {
    'place.rkt': base(
      '(provide all add!) (define all (box null)) (define (add! v) (set-box! all (cons v (unbox all))))',
    ),
    'low.rkt': base(submodule('a') + submodule('b')),
    'top.rkt': `${computed('(unbox all)', '"place.rkt"')} (require (submod "low.rkt" a) (submod "low.rkt" b))`,
  };
  expect(await compiledAfter(submodules, { a: ['a1', 'a2'], b: ['b1', 'b2'] })).toEqual({
    a: 'top',
    b: 'top',
  });
});

test('syntax in a portal counts although no macro gives it', async () => {
  const files = {
    'low.rkt': base('(#%require (portal door 1)) (provide door)'),
    'top.rkt': base(`(require (for-syntax racket/base) (for-label "low.rkt"))
(define-syntax (content _) #\`'#,(identifier-binding-portal-syntax #'door #f))
(content)`),
  };
  expect(await compiledAfter(files, { portal: ['door 1', 'door 2'] })).toEqual({ portal: 'top' });
});

test('the tests of a kept module run again, here and in a new clone, and `raco make` finds it current', async () => {
  const workspace = await testedWorkspace({
    'collects/c/low.rkt': LOW,
    'collects/d/middle.rkt': base('(require c/low) (provide total) (define total (large 3))'),
    'collects/d/info.rkt': info(`(define compile-omit-paths '("omitted.rkt"))`),
    'collects/d/omitted.rkt': holds('(= total 15)', '"middle.rkt"'),
    'collects/d/sum.rkt': holds('(= total 15)', '"middle.rkt"'),
  });
  const build = () => rewrittenBy(workspace, () => runTasks(workspace));
  await build();
  expect((await pltTest(workspace, ['-x'])).passed).toEqual(['omitted', 'sum']);
  workspace.write('collects/c/low.rkt', LOW.replace('(* i 5)', '(* i 6)'));
  expect(await build()).toEqual(['collects/c/compiled/low_rkt.zo', 'collects/d/compiled/middle_rkt.zo']);
  expect((await pltTest(workspace, ['-x'])).failed).toEqual(['omitted', 'sum']);
  const made = () => workspace.plt(['exec', '--', 'raco', 'make', 'collects/d/sum.rkt']);
  expect(await rewrittenBy(workspace, made)).toEqual([]);

  for (const folder of ['collects/c/compiled', 'collects/d/compiled', '.setup-plt']) workspace.remove(folder);
  workspace.write('collects/c/low.rkt', LOW.replace('(* i 5)', '(* i 7)'));
  const { stdout } = await workspace.plt(['setup', '--json']);
  expect(stdout.match(/(?<="kind":"module","file":")[^"]*/g)).toEqual([
    'collects/c/low.rkt',
    'collects/d/middle.rkt',
  ]);
  expect((await pltTest(workspace, ['-x'])).failed).toEqual(['omitted', 'sum']);
  const kept = compiledFiles(workspace);
  expect(await cleanBuild(workspace)).toEqual(kept);
});
