// Test files that change what a process has one of, and print what they see of it.
import { base } from '../harness/sources.ts';
import type { Dice } from '../model/changes.ts';

export const TEST_LIBRARIES = {
  'state.rkt': base(`(provide count! setting cell receiver)
    ;; A logger holds its receivers weakly.
    (define receiver (box #f))
    (define count 0) (define (count!) (set! count (add1 count)) count)
    (define setting (make-parameter 1)) (setting 2)
    (define cell (make-thread-cell 1)) (thread-cell-set! cell 2)`),
  'plugin.rkt': base('(require "state.rkt") (provide number) (define number (count!))'),
  'other.rkt': base('(require "plugin.rkt" racket/list) (provide number)'),
};

/** Leaves a value in the output, or says that working it out failed. */
const SHOW = `(define out (current-output-port))
  (define-syntax-rule (show e)
    (let ([v (with-handlers ([exn:fail? (lambda (_) 'fails)]) e)])
      (unless (port-closed? out) (fprintf out "\\nvalue ID ~s\\n" v) (flush-output out))))`;

const watching = (hook: string, load: string) =>
  `(let ([n 0] [old (${hook})])
     (parameterize ([${hook} (lambda arguments (set! n (add1 n)) (apply old arguments))]) ${load})
     (positive? n))`;

const LOOKS = [
  '(count!)',
  '(list (setting) (thread-cell-ref cell))',
  '(let ([v #f]) (thread-wait (thread (lambda () (set! v (list (setting) (thread-cell-ref cell)))))) v)',
  '(getenv "SPOILT")',
  '(list (print-graph) (error-print-width) (read-decimal-as-inexact) (print-as-expression))',
  '(equal? (current-directory) (current-directory-for-user))',
  "(let-values ([(folder name _) (split-path (find-system-path 'run-file))]) name)",
  "(equal? (current-directory) (find-system-path 'orig-dir))",
  '(current-command-line-arguments)',
  '(srcloc->string (srcloc (path->complete-path "a.txt") 1 2 3 4))',
  '(module-declared? (path->complete-path "other.rkt"))',
  "(module-declared? 'racket/class)",
  '(dynamic-require "other.rkt" \'number)',
  watching('current-load/use-compiled', '(dynamic-require "other.rkt" #f)'),
  watching('current-load', '(dynamic-require "plugin.rkt" #f)'),
  '(parameterize ([current-namespace (make-base-namespace)]) (dynamic-require "plugin.rkt" \'number))',
  "(namespace-variable-value 'left #t (lambda () 'none))",
  "(eval '(+ 1 2))",
  "(log-level? (current-logger) 'debug 'spoilt)",
  '(read-line)',
  '(begin (random-seed 7) (random 1000))',
  '(test-log)',
  '(file-exists? "state.rkt")',
];

const CHANGES = [
  '(test-log! #t)',
  '(test-log! #t)',
  '(test-log! #f)',
  '(setting 3)',
  '(thread-cell-set! cell 3)',
  '(putenv "SPOILT" "ID")',
  '(begin (print-graph #t) (error-print-width 10) (read-decimal-as-inexact #f))',
  '(begin (print-boolean-long-form #t) (print-pair-curly-braces #t) (print-reader-abbreviations #t))',
  "(namespace-set-variable-value! 'left ID)",
  '(current-namespace (make-base-empty-namespace))',
  "(set-box! receiver (make-log-receiver (current-logger) 'debug 'spoilt))",
  '(close-input-port (current-input-port))',
  '(current-output-port (open-output-bytes))',
  '(close-output-port (current-error-port))',
  '(current-directory "..")',
  '(current-custodian (make-custodian))',
  '(current-plumber (make-plumber))',
  '(error-display-handler void)',
  '(executable-yield-handler (lambda (status) (test-log! #t)))',
  '(thread (lambda () (let loop () (sleep 0.01) (loop))))',
  '(thread-wait (thread (lambda () (error "in a thread"))))',
  "(plumber-add-flush! (current-plumber) (lambda (handle) (plumber-flush-handle-remove! handle) (show 'flushed)))",
  "(let ([old (exit-handler)]) (exit-handler (lambda (status) (show (list 'exit status)) (old status))))",
  '(let ([file (make-temporary-file)]) (show (file-size file)) (delete-file file))',
];

/** Each ends the test early, or decides how the process will end. */
const ENDINGS = [
  '(exit 0)',
  '(exit 3)',
  "(exit 'well)",
  '(thread-wait (thread (lambda () (exit 0))))',
  '(kill-thread (current-thread))',
  '(custodian-shutdown-all (current-custodian))',
  '(error "raised")',
  "(raise 'anything)",
  '(begin (uncaught-exception-handler (lambda (raised) (exit 0))) (error "raised"))',
  '(begin (error-escape-handler (lambda () (exit 4))) (error "raised"))',
  '(abort-current-continuation (default-continuation-prompt-tag) void)',
  '(close-output-port out)',
  '(plumber-add-flush! (current-plumber) (lambda (handle) (plumber-flush-handle-remove! handle) (exit 5)))',
  '(plumber-add-flush! (current-plumber) (lambda (handle) (plumber-flush-handle-remove! handle) (test-log! #f)))',
  '(begin (current-custodian (make-custodian)) (custodian-shutdown-all (current-custodian)))',
  `(current-security-guard (make-security-guard (current-security-guard)
     (lambda (who path modes) (when (memq 'write modes) (error "refused"))) void))`,
  '(let ([old (exit-handler)]) (exit-handler (lambda (status) (old 6))))',
  // An error after one of these is a pass for `raco test --process`, and a failure for us. So a file has one ending.
  '(begin (exit-handler (lambda (status) (show status))) (exit 3))',
  '(let ([old (exit-handler)]) (exit-handler (lambda (status) (old 0))))',
];

export function testProgram(dice: Dice, id: number): string {
  const steps = Array.from({ length: 3 + dice.below(6) }, () =>
    dice.below(2) === 0 ? `(show ${dice.pick(LOOKS)})` : dice.pick(CHANGES),
  );
  if (dice.below(2) === 0) steps.splice(dice.below(steps.length + 1), 0, dice.pick(ENDINGS));
  const imports = dice.pick(['', '', '', '"plugin.rkt"', '"other.rkt"', 'racket/class']);
  // A plumber calls its callbacks in no fixed order.
  const flush = steps.findIndex((step) => step.includes('plumber-add-flush!'));
  const body = steps
    .filter((step, index) => index === flush || !step.includes('plumber-add-flush!'))
    .map((step) => `(void ${step})`)
    .join('\n  ');
  return base(`(require racket/file rackunit/log "state.rkt" ${imports})
(module+ test\n  ${SHOW}\n  ${body})`).replaceAll('ID', String(id));
}
