// What differential.test.ts leaves to chance: a module compiles as in a new process, also while another waits for it.
import { expect, test } from 'vitest';
import { base, computed } from './harness/sources.ts';
import { testedWorkspace } from './harness/test-runs.ts';

/** Whether an earlier module has set the C library's own variable, which no copy of Racket's table hides. */
const MARKED = `(begin0 ((get-ffi-obj "getenv" #f (_fun _string -> _string)) "MARKED")
  ((get-ffi-obj "setenv" #f (_fun _string _string _int -> _int)) "MARKED" "yes" 1))`;
const marks = computed(MARKED, 'ffi/unsafe');
const load = (name: string) => `(dynamic-require (string->symbol "c/${name}") 'value)`;

test('no module sees what a reader, a macro or a foreign library has done for another', async () => {
  const files = {
    'lang/reader.rkt': `#lang s-exp syntax/module-reader
      racket/base
      #:read read
      #:read-syntax (lambda (source in)
                      (define form (read-syntax source in))
                      (set! count (add1 count))
                      (if (eof-object? form)
                          form
                          (datum->syntax #f \`(begin (provide value) (define value '(,(factor) ,count))))))
      (define count 0) (define factor (make-parameter 1)) (factor 12)`,
    'read1.rkt': '#lang c\nx',
    'read2.rkt': '#lang c\nx',
    'foreign1.rkt': marks,
    'foreign2.rkt': marks,
    'a-marks-first.rkt': computed(`(list ${MARKED} ${load('z1')})`, 'ffi/unsafe'),
    'z1.rkt': marks,
    'a-marks-last.rkt': computed(`(list ${load('z2')} ${MARKED})`, 'ffi/unsafe'),
    'z2.rkt': marks,
    'a-sets.rkt': computed(`(begin (putenv "SET" "1") (print-graph #t) ${load('z3')})`),
    'a-parent.rkt': computed(load('nests')),
    'nests.rkt': base('(provide value) (define value 1) (module inner racket/base)'),
    'submodule.rkt': computed(
      "(begin (dynamic-require '(submod c/nests inner) #f) (module-declared? 'c/nests))",
    ),
    'z3.rkt': computed('(list (getenv "SET") (print-graph))'),
  };
  const workspace = await testedWorkspace(
    Object.fromEntries(Object.entries(files).map(([name, text]) => [`collects/c/${name}`, text])),
  );
  await workspace.plt(['setup', '-j', '1']);
  const expected = {
    read1: '(12 1)',
    read2: '(12 1)',
    foreign1: '#f',
    foreign2: '#f',
    'a-marks-first': '(#f #f)',
    'a-marks-last': '(#f #f)',
    'a-sets': '(#f #f)',
    submodule: '#f',
  };
  const print = Object.keys(expected).map((name) => `(writeln ${load(name)})`);
  const { stdout } = await workspace.plt(['exec', '--', 'racket', '-l', 'racket/base', '-e', print.join('')]);
  expect(stdout.split('\n')).toEqual(Object.values(expected));

  workspace.write({
    'collects/c/a-ends.rkt': computed('(custodian-shutdown-all (current-custodian))'),
    'collects/c/b-after.rkt': base(''),
  });
  const { output, exitCode } = await workspace.plt(['setup', '-j', '1'], { reject: false });
  expect([exitCode, workspace.exists('collects/c/compiled/b-after_rkt.zo')]).toEqual([1, true]);
  expect(output).toContain('collects/c/a-ends.rkt: a macro or reader ended the thread that was compiling');
});
