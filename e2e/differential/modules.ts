// Modules whose reader and macros change what a process has one of, and put what they see of it into the bytecode.
import { base } from '../harness/sources.ts';
import type { Dice } from '../model/changes.ts';

/** The reader and the macros work out the same steps, each with its own instance of this. */
const STATE = `(define count 0) (define (count!) (set! count (add1 count)) count)
  (define setting (make-parameter 1)) (setting 2)
  (define cell (make-thread-cell 1)) (thread-cell-set! cell 2)`;

const watching = (hook: string) =>
  `(let ([n 0] [old (${hook})])
     (parameterize ([${hook} (lambda arguments (set! n (add1 n)) (apply old arguments))])
       (dynamic-require (near "other.rkt") #f))
     (positive? n))`;

const LOOKS = [
  '(count!)',
  '(list (setting) (thread-cell-ref cell))',
  '(getenv "SPOILT")',
  '(list (print-graph) (error-print-width) (read-decimal-as-inexact))',
  '(module-declared? (near "other.rkt"))',
  "(module-declared? 'racket/list)",
  "(module-declared? ''left)",
  '(dynamic-require (near "other.rkt") \'number)',
  '((dynamic-require (near "plugin.rkt") \'next!))',
  "((dynamic-require 'racket/list 'first) '(1))",
  watching('current-load/use-compiled'),
  watching('current-load'),
  "(log-level? (current-logger) 'debug 'spoilt)",
  '(port-closed? (current-input-port))',
  '(port-closed? (current-output-port))',
  '(custodian-shut-down? (current-custodian))',
  '(begin (plumber-flush-all (current-plumber)) (getenv "FLUSHED"))',
  '(equal? (pseudo-random-generator->vector (current-pseudo-random-generator)) (seeded 7))',
  "(hash-ref (unsafe-get-place-table) 'left #f)",
];

const CHANGES = [
  '(setting 3)',
  '(thread-cell-set! cell 3)',
  '(putenv "SPOILT" "1")',
  '(begin (print-graph #t) (error-print-width 10))',
  "(eval (list #'module 'left ''#%kernel))",
  `(parameterize ([current-module-declare-name (make-resolved-module-path (near "plugin.rkt"))])
     (unless (module-declared? (near "plugin.rkt"))
       (eval (datum->syntax #f (list #'module 'plugin 'racket/base '(provide next!) '(define (next!) 'replaced))))))`,
  "(set-box! receiver (make-log-receiver (current-logger) 'debug 'spoilt))",
  '(close-input-port (current-input-port))',
  '(random-seed 7)',
  '(exit-handler void)',
  '(error-display-handler void)',
  '(current-custodian (make-custodian))',
  '(current-plumber (make-plumber))',
  '(plumber-add-flush! (current-plumber) (lambda (handle) (putenv "FLUSHED" "1")))',
  '(thread (lambda () (sync (thread-dead-evt compiling)) (putenv "SPOILT" "late")))',
];

/** Each costs a process. */
const RARE = ["(hash-set! (unsafe-get-place-table) 'left 1)", '(error "raised")', "(raise 'anything)"];

const STEPS = [...LOOKS, ...CHANGES.map((change) => `(void ${change})`), ...RARE];

const WORK = `(require (only-in '#%unsafe unsafe-get-place-table))
  ${STATE}
  ;; A logger holds its receivers weakly.
  (define receiver (box #f))
  (define folder (let-values ([(folder name _) (split-path (variable-reference->module-source (#%variable-reference)))]) folder))
  (define (near name) (build-path folder name))
  (define (seeded seed)
    (parameterize ([current-pseudo-random-generator (make-pseudo-random-generator)])
      (random-seed seed)
      (pseudo-random-generator->vector (current-pseudo-random-generator))))
  (define (take-step step)
    (define compiling (current-thread))
    (case step
      ${STEPS.map((step, index) => `[(${index}) ${step}]`).join('\n')}
      [else (dynamic-require (near step) 'value)]))
  (define (take-steps steps) (format "~s" (map take-step steps)))`;

export const MODULE_LIBRARIES = {
  'plugin.rkt': base('(provide next!) (define n 0) (define (next!) (set! n (add1 n)) n)'),
  'other.rkt': base('(require "plugin.rkt") (provide number) (define number (next!))'),
  'work.rkt': base(`(provide take-steps)\n${WORK}`),
  'reader.rkt': base(`(require "work.rkt") (provide (rename-out [read-module read-syntax]))
    (define (read-module source port)
      (define-values (early late) (let* ([early (read port)] [late (read port)]) (values early late)))
      (datum->syntax #f
        \`(module anything racket/base
           (require (for-syntax racket/base "work.rkt")) (provide value)
           (define-syntax (now form) (datum->syntax form (take-steps ',late)))
           (define value (list ,(take-steps early) (now))))))`),
};

/** It may load an earlier one, by a name that no scan can see. `nameOf` gives a program's file. */
export function moduleProgram(dice: Dice, earlier: number[]): (nameOf: (id: number) => string) => string {
  const step = (): number | { id: number } => {
    if (earlier.length > 0 && dice.below(25) === 0) return { id: dice.pick(earlier) };
    const common = STEPS.length - RARE.length;
    return dice.below(60) === 0 ? common + dice.below(RARE.length) : dice.below(common);
  };
  const parts = [0, 1].map(() => Array.from({ length: 1 + dice.below(5) }, step));
  return (nameOf) => {
    const lists = parts.map((part) =>
      part.map((each) => (typeof each === 'number' ? each : `"${nameOf(each.id)}"`)),
    );
    return `#lang reader "reader.rkt"\n${lists.map((list) => `(${list.join(' ')})`).join('\n')}\n`;
  };
}
