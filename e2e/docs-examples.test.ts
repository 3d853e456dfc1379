import { delimiter } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';

const MANUAL = 'pkgs/kite/kite.scrbl';
const library = (name: string, value: string) =>
  `#lang racket/base\n(provide ${name})\n(define ${name} ${value})\n`;
const manual = (...lines: string[]) =>
  [
    '#lang scribble/manual',
    '@(require racket/file racket/pretty scribble/example)',
    '@title{Kite}',
    ...lines,
  ].join('\n');
const STORABLE = [
  // What the prose reads is no example's input.
  '@(require (for-label kite/all)) @racket[drag] @(file->string "wind.txt")',
  "@(define shared (make-base-eval '(require kite/lift)))",
  '@examples[#:eval shared (define twice (* 2 lift)) (displayln twice) (eval:error (car lift))]',
  '@examples[#:eval shared #:hidden (set! twice (add1 twice))]',
  '@examples[#:eval shared (eval:check (odd? twice) #t)]',
  "@(define fresh (make-eval-factory '(kite/drag racket/file)))",
  '@examples[#:eval (fresh) #:once (set-box! drag (add1 (unbox drag))) drag]',
  '@examples[#:eval (fresh) #:once drag]',
  '@examples[(require racket/file) (file->string "wind.txt") (getenv "GUST")]',
];

let workspace: Workspace;
const page = () => workspace.read('dist/docs/kite/index.html');
/** What the examples gave and printed. */
const results = () => [...page().matchAll(/class="Rkt(?:Res|Out)">([^<]*)/g)].map(([, text]) => text);
async function render(...lines: string[]): Promise<string | undefined> {
  if (lines.length > 0) workspace.write(MANUAL, manual(...lines));
  return /\d+ of \d+ examples? reused.*/.exec((await workspace.plt(['docs', '-v'])).output)?.[0];
}

beforeAll(async () => {
  workspace = await createWorkspace({
    'pkgs/kite/info.rkt': `#lang info\n(define collection "kite")\n(define scribblings '(("kite.scrbl")))\n`,
    'pkgs/kite/lift.rkt': library('lift', '10'),
    'pkgs/kite/drag.rkt': library('drag', '(box 500)'),
    'pkgs/kite/all.rkt': '#lang racket/base\n(require kite/drag)\n(provide drag)\n',
    'pkgs/kite/wind.txt': 'calm',
    [MANUAL]: manual(...STORABLE),
  });
});

test('an edit runs only the evaluators that it reaches, and the page is that of plain Scribble', async () => {
  expect((await workspace.plt(['doctor'], { reject: false })).stdout).toMatch(/^ok +examples: /m);
  expect(await render()).toBe('0 of 10 examples reused');
  expect(results()).toEqual(['20', '#t', "'#&amp;501", "'#&amp;500", '"calm"', '#f']);
  expect(await render('Prose.', ...STORABLE)).toBe('10 of 10 examples reused');
  workspace.write({ 'pkgs/kite/drag.rkt': library('drag', '(box 600)'), 'pkgs/kite/wind.txt': 'gale' });
  expect(await render()).toBe('4 of 10 examples reused');
  // The new example needs the state that the stored ones have left.
  expect(await render(...STORABLE, '@examples[#:eval shared twice]')).toBe('6 of 11 examples reused');
  expect(results()).toEqual(['20', '#t', "'#&amp;601", "'#&amp;600", '"gale"', '#f', '21']);
  expect((await workspace.plt(['docs', '--verify'])).output).toContain('1 manual: no difference');
});

test('a manual depends on what its reused examples had used, and a check that no longer holds fails', async () => {
  expect(await render('More prose.', ...STORABLE)).toBe('10 of 10 examples reused');
  await workspace.plt(['docs'], { env: { GUST: 'strong' } });
  expect(results()).toContain('"strong"');
  workspace.write('pkgs/kite/lift.rkt', library('lift', '21/2'));
  expect((await workspace.plt(['docs'], { reject: false })).output).toContain('example result check failed');
});

test('an example with an effect or with chance runs each time, once, and in its turn', async () => {
  const lines = [
    '@examples[(< 0 (current-seconds))]',
    '@examples[(random-seed 7)]',
    '@examples[(= (random 1000000) (begin (random-seed 7) (random 1000000)))]',
    '@examples[(require racket/file) (display-to-file "x" "../../log.txt" #:exists \'append)]',
    '@(display-to-file "first" "../../turn.txt" #:exists \'truncate)',
    '@examples[(require racket/file) (file->string "../../turn.txt")]',
  ];
  await render(...lines);
  expect(await render('Prose.', ...lines)).toMatch(
    /^0 of 7 examples reused; .*came after an effect.*had an effect.*read the clock.*used random numbers/,
  );
  expect(results()).toEqual(['#t', '#t', '"first"']);
  expect(workspace.read('log.txt')).toBe('xx');
});

test('a step that was put off sees the files and parameters of its own time', async () => {
  workspace.write('pkgs/kite/wind.txt', 'before');
  const start = [
    "@(define early (make-base-eval '(require racket/file)))",
    '@examples[#:eval early (define wind (file->string "wind.txt"))]',
  ];
  await render(...start);
  await render(
    ...start,
    '@(print-boolean-long-form #t)',
    '@(display-to-file "after" "wind.txt" #:exists \'truncate)',
    '@examples[#:eval early wind #t]',
    '@examples[#t]',
  );
  expect(results()).toEqual(['"before"', '#t', '#true']);
});

test('an example sees a module that the manual has rewritten', async () => {
  workspace.write('pkgs/kite/made.rkt', library('made', '1'));
  const writes = (value: string) =>
    `@(display-to-file ${JSON.stringify(library('made', value))} "made.rkt" #:exists 'truncate)`;
  const shows = '@examples[(require kite/made) made]';
  await render(shows);
  await render(shows, '@(sleep 1.1)', writes('2'), shows);
  expect(results()).toEqual(['1', '2']);
});

test('after a temporary file, examples are still reused', async () => {
  const lines = ['@(delete-file (make-temporary-file))', '@examples[(* 6 7 8)]'];
  await render(...lines);
  expect(await render('Prose.', ...lines)).toBe('1 of 1 example reused');
});

test.for([
  '(display-to-file "x" "../../turn.txt" #:exists \'truncate)',
  '(delete-file (make-temporary-file))',
])('an evaluator shows the results of one run only, after %s', async (effect) => {
  const lines = [`@${effect}`, '@examples[(gensym)]'];
  await render(...lines, '@examples[(define name (gensym)) name]');
  await render(...lines, '@examples[(define name (gensym)) name (values name)]');
  const [, first, second] = results();
  expect(first).toMatch(/g\d+$/);
  expect(second).toBe(first);
});

test('a picture is stored, and does not depend on the files of other evaluators', async () => {
  const picture = `@examples[#:eval (make-base-eval '(require pict)) (list (colorize (disk 12) "red") 1)]`;
  const image = () => workspace.read('dist/docs/kite/pict.png');
  const reading = '@examples[(eof-object? (call-with-input-file "wind.txt" read))]';
  await render(picture, reading);
  const [drawn, before] = [image(), page()];
  workspace.write('pkgs/kite/wind.txt', workspace.read('pkgs/kite/wind.txt').toUpperCase());
  expect(await render()).toBe('1 of 2 examples reused');
  expect([image(), page()]).toEqual([drawn, before]);
});

test('if a stored example turns out to differ, the whole manual is rendered without stored ones', async () => {
  // Nothing shows that an example has asked how much memory is in use.
  const start = [
    '@(define memory (make-base-eval))',
    "@examples[#:eval memory (define used (current-memory-use 'cumulative)) used]",
  ];
  await render(...start);
  await render(...start, '@examples[#:eval memory used]');
  const [first, second] = results();
  expect(first).toMatch(/^\d+$/);
  expect(second).toBe(first);
});

test('--verify does not take the number in a made-up name for a difference', async () => {
  await render("@examples[(gensym 'name)]");
  expect((await workspace.plt(['docs', '--verify'])).output).toContain('1 manual: no difference');
});

test('examples that --verify has shown to be wrong are dropped', async () => {
  // Nothing shows that the manual hands a value to its example through Chez Scheme.
  const lines = (gust: number) => [
    `@(require ffi/unsafe/vm) @(void (vm-eval '(define gust ${gust})))`,
    "@examples[(require ffi/unsafe/vm) (vm-eval 'gust)]",
  ];
  await render(...lines(1));
  expect(await render(...lines(2))).toBe('2 of 2 examples reused');
  expect(results()).toEqual(['1']);
  const verified = await workspace.plt(['docs', '--verify'], { reject: false });
  expect(verified.exitCode).toBe(1);
  expect(verified.output).toContain('index.html');
  expect(await render('Prose.', ...lines(2))).toBe('0 of 2 examples reused');
  expect(results()).toEqual(['2']);
});

test('an example that calls `exit` fails its manual, even where an error is expected', async () => {
  workspace.write(MANUAL, manual('@examples[(eval:error (exit 0))]'));
  const { exitCode, output } = await workspace.plt(['docs'], { reject: false });
  expect(output).toContain('the manual called `exit`');
  expect(exitCode).toBe(1);
});

test('a spare core runs the last evaluators of a slow manual, but none with an effect', async () => {
  const numbers = Array.from({ length: 36 }, (_, index) => String(index));
  const slow = (seconds: number) =>
    numbers.map((number) => `@examples[(begin (sleep ${seconds}) ${number})]`);
  const lines = ['@(displayln "loading")', ...slow(0.5)];
  workspace.write({ [MANUAL]: manual(...lines), 'plt.json': '{ "workers": 2 }' });
  const { output } = await workspace.plt(['docs', '-v']);
  expect(output).toMatch(/ 0 of 36 examples reused, and \d+ run on other cores/);
  expect(output.match(/: loading/g)).toHaveLength(1);
  expect(results()).toEqual(numbers);
  expect(await render('Prose.', ...lines)).toBe('36 of 36 examples reused');

  const effect = '@examples[(require racket/file) (display-to-file "x" "../../once.txt" #:exists \'append)]';
  await render(...slow(0.25), effect);
  expect(workspace.read('once.txt')).toBe('x');
});

test('with a Scribble whose insides are unknown, examples run in the plain way', async () => {
  // In this one, scribble/eval only passes on what another module defines.
  workspace.write(
    '../moved/scribble/eval.rkt',
    `#lang racket/base
     (require (for-syntax racket/base))
     (define-syntax (pass-on form)
       (define file (path->string (collection-file-path "example.rkt" "scribble")))
       (datum->syntax form (let ([real (list 'file (regexp-replace #rx"example.rkt$" file "eval.rkt"))])
                             \`(begin (require ,real) (provide (all-from-out ,real))))))
     (pass-on)`,
  );
  const env = { PLTCOLLECTS: `${workspace.path('../moved')}${delimiter}` };
  expect((await workspace.plt(['doctor'], { env, reject: false })).stdout).toMatch(
    /examples: .*this Scribble .* in an unknown way/,
  );
  workspace.write(MANUAL, manual('@examples[(define twice (* 2 21)) twice]'));
  expect((await workspace.plt(['docs', '-v'], { env })).output).not.toContain('examples reused');
  expect(results()).toEqual(['42']);
});
