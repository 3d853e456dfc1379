// A random history of edits to modules, data files, links, variables, what an installer or a test writes, and the tests
// themselves. Edits are undone, and the history moves to clones at other depths. After each step, every verdict, reused or not, must be the model's. PLT_MODEL_STEPS and PLT_MODEL_SEED
// make the history longer, or another one.
import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { base, computed, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';
import { Dice } from './model/changes.ts';

const STEPS = Number(process.env.PLT_MODEL_STEPS ?? 3);
const SEED = Number(process.env.PLT_MODEL_SEED ?? 1);
const STEPS_BETWEEN_CLEAN_RUNS = 25;

const BITS = [
  'constant',
  'macro',
  'loose',
  'data',
  'prose',
  'flag',
  'listed',
  'script',
  'variable',
  'link',
  'beside',
  'output',
  'installed',
] as const;
type Bit = (typeof BITS)[number];
type State = Record<Bit, number>;

const value = (number: number) => base(`(provide value) (define value ${number})`);
const top = (file: string) => `(build-path (current-directory) 'up 'up "${file}")`;
const present = (number: number) => (number === 1 ? '' : undefined);

/** Undefined stands for a file that is absent. */
const filesOf = (state: State) => ({
  'collects/lib/constant.rkt': value(state.constant),
  'collects/lib/macro.txt': `${state.macro}`,
  'data/inner.rkt': value(state.loose),
  'data/number.txt': `${state.data}`,
  'README.md': `${state.prose}`,
  'data/flag': present(state.flag),
  'data/listed/.second': present(state.listed),
  '../beside/number.txt': `${state.beside}`,
  'data/for-writer.txt': `${state.output}`,
  'data/for-installer.txt': `${state.installed}`,
  'collects/tool/script': `exit ${state.script}`,
});

/** The ways in which a test can come by a bit. */
const WAYS: [Bit, string][] = [
  ['constant', 'constant:value'],
  ['constant', `(dynamic-require (string->symbol "lib/middle") 'value)`],
  [
    'constant',
    `(parameterize ([current-namespace (make-base-namespace)]) (eval '(require lib/middle)) (eval 'value))`,
  ],
  ['macro', 'macro:value'],
  ['loose', `(dynamic-require ${top('data/loose.rkt')} 'value)`],
  ['data', `(file->value ${top('data/number.txt')})`],
  ['data', `(dynamic-require (string->symbol "lib/at-load") 'value)`],
  [
    'data',
    `(let ([copy (make-temporary-file)]) (copy-file ${top('data/number.txt')} copy #t) (begin0 (file->value copy) (delete-file copy)))`,
  ],
  [
    'prose',
    `(let ([result #f]) (thread-wait (thread (lambda () (set! result (file->value ${top('README.md')}))))) result)`,
  ],
  ['flag', `(if (file-exists? ${top('data/flag')}) 1 0)`],
  ['listed', `(- (length (directory-list ${top('data/listed')})) 1)`],
  ['script', '(system/exit-code "sh ../tool/script")'],
  ['link', `(file->value ${top('data/link')})`],
  [
    'link',
    `(let* ([folder (make-temporary-file "t~a" 'directory)] [link (build-path folder "data")])
      (make-file-or-directory-link (simplify-path ${top('data')}) link)
      (begin0 (file->value (build-path link "link")) (delete-directory/files folder)))`,
  ],
  ['beside', `(file->value ${top('../beside/number.txt')})`],
  ['output', `(file->value ${top('made/by-test')})`],
  ['installed', `(file->value ${top('made/by-installer')})`],
  ['installed', '(file->value (getenv "OUTSIDE"))'],
  ['variable', '(if (getenv (string-upcase "bit")) 1 0)'],
];

/** Passes if its first bit is as expected. If it is not, it passes if its second is, so what it uses varies. */
type Check = { way: (typeof WAYS)[number]; expected: number }[];

function sourceOf(check: Check) {
  const text = check.map(({ way, expected }) => `(= ${way[1]} ${expected})`).join(' ');
  const needs = {
    'constant:': '(prefix-in constant: lib/middle)',
    'macro:': '(prefix-in macro: lib/macro)',
    system: 'racket/system tool',
  };
  const requires = Object.entries(needs).flatMap(([word, spec]) => (text.includes(word) ? spec : []));
  return holds(`(or ${text})`, requires.join(' '));
}

test(
  `no verdict differs from a clean run's (seed ${SEED})`,
  { timeout: 120_000 + 30_000 * STEPS },
  async () => {
    const dice = new Dice(SEED);
    const state = Object.fromEntries(BITS.map((bit) => [bit, 0])) as State;
    const other = () => ({ way: dice.pick(WAYS), expected: dice.pick([0, 1]) });
    const checks: Check[] = WAYS.map((way, index) => [
      { way, expected: 0 },
      ...(index % 3 === 0 ? [other()] : []),
    ]);
    let workspace = await testedWorkspace({
      '.gitignore': 'node_modules\ncompiled/\nmade/\n',
      'collects/lib/info.rkt': info("(define test-omit-paths 'all)"),
      'collects/lib/middle.rkt': base('(require "constant.rkt") (provide value)'),
      'collects/lib/macro.rkt': computed('(call-with-input-file "macro.txt" read)'),
      'collects/lib/at-load.rkt': base(
        `(provide value) (define value (call-with-input-file ${top('data/number.txt')} read))`,
      ),
      'collects/tool/main.rkt': base(''),
      'collects/omitted/info.rkt': info("(define compile-omit-paths 'all)"),
      'data/loose.rkt': base('(require "inner.rkt") (provide value)'),
      'data/listed/first': '',
      'data/0': '0',
      'data/1': '1',
      'collects/a-first/info.rkt': info('(define install-collection "install.rkt")'),
      'collects/a-first/install.rkt': base(`(require racket/file) (provide installer)
        (define (installer top here)
          (define (at path) (simplify-path (build-path here 'up 'up path)))
          (make-directory* (at "made"))
          (copy-file (at "data/for-installer.txt") (at "made/by-installer") #t)
          (copy-file (at "data/for-installer.txt") (getenv "OUTSIDE") #t))`),
      'collects/a-first/writes.rkt': holds(
        `(copy-file ${top('data/for-writer.txt')} ${top('made/by-test')} #t)`,
      ),
    });
    const log: string[] = [];
    const events = {
      'a test changes': () => (dice.pick(checks)[1] = other()),
      'bytecode is wiped': () =>
        ['collects/lib/compiled', 'collects/set-up/compiled'].forEach((path) => workspace.remove(path)),
      'the state is wiped': () => workspace.remove('.setup-plt'),
      'the outputs are wiped': () => workspace.remove('made'),
      'the checkout moves': () => workspace.move(`moved${log.length}`),
      'a clone at another depth': async () => {
        await workspace.commit();
        workspace = await workspace.clone({ name: `${'deeper/'.repeat(1 + dice.below(3))}clone` });
      },
      'nothing else': () => undefined,
    };
    const OUTSIDE = workspace.path('../installed');
    let flipped: Bit[] = [];
    let reused = 0;
    for (let step = 0; step <= STEPS; step++) {
      if (step > 0) {
        // Even the shortest history undoes an edit to what the installer writes, and then moves to a clone.
        const undoes = step === 2 || (step > 3 && dice.below(3) === 0);
        if (!undoes)
          flipped = [
            step === 1 ? 'installed' : dice.pick([...BITS]),
            dice.pick([...BITS]),
            dice.pick([...BITS]),
          ];
        const event =
          step === 3 ? 'a clone at another depth' : (dice.pick(Object.keys(events)) as keyof typeof events);
        for (const bit of flipped) state[bit] = 1 - state[bit];
        await events[event]();
        log.push(`${flipped.join(', ')} flip, and ${event}`);
      }
      const tests = checks.map((check, index) => [
        `collects/${index % 2 ? 'omitted' : 'set-up'}/t${index}.rkt`,
        sourceOf(check),
      ]);
      for (const [file, text] of [...Object.entries(filesOf(state)), ...tests] as [string, string?][]) {
        if (text === undefined) workspace.remove(file);
        else if (!workspace.exists(file) || workspace.read(file) !== text) workspace.write(file, text);
      }
      workspace.remove('data/link');
      symlinkSync(`${state.link}`, workspace.path('data/link'));
      const options = { env: { OUTSIDE, BIT: present(state.variable) }, reject: false };
      const failing = checks
        .flatMap((check, index) =>
          check.some(({ way, expected }) => state[way[0]] === expected) ? [] : `t${index}`,
        )
        .sort();
      const { failedInTheEnd, last, output } = await pltTest(workspace, ['-x'], options);
      const story = `${log.slice(-10).join('\n')}\n${output}`;
      expect(failedInTheEnd, story).toEqual(failing);
      expect(last, story).toContain(`${checks.length + 1 - failing.length} passed, ${failing.length} failed`);
      reused += Number(/(\d+) reused/.exec(last ?? '')?.[1]);

      // The model itself is held against `raco test`.
      if (step === 0 || (step % STEPS_BETWEEN_CLEAN_RUNS !== 0 && step !== STEPS)) continue;
      const raco = await workspace.plt(['exec', '--', 'raco', 'test', '-x', '--table', 'collects'], options);
      expect(
        [...raco.stdout.matchAll(/^ *1 +1 collects\/.*\/(t\d+)\.rkt$/gm)].map(([, name]) => name).sort(),
      ).toEqual(failing);
    }
    expect(reused).toBeGreaterThan(STEPS);
  },
);
