#lang racket/base
;; `--case`: rackunit skips the test cases whose names do not match, and the checks that are in no case.
;;
;; rackunit hands each case and check to the procedure in a parameter. A test suite sets those parameters for itself,
;; and nothing supported tells when it does. So the primitive beneath `parameterize` is wrapped.
(require 'plt-observe)
(provide choose-cases!)

;; Without its contract, which would wrap each value anew.
(define (rackunit-parameter module name)
  (dynamic-require module #f)
  (namespace-variable-value name #f #f (module->namespace module)))

;; A name matches if it holds the pattern's text, or if the pattern is a regular expression that matches it.
(define (choose-cases! pattern on-match)
  (define patterns (cons (regexp (regexp-quote pattern)) (pregexp-or-none pattern)))
  (define test-name (rackunit-parameter 'rackunit/private/test-case 'current-test-name))
  (define case-around (rackunit-parameter 'rackunit/private/test-case 'current-test-case-around))
  (define check-around (rackunit-parameter 'rackunit/private/check 'current-check-around))
  (define chosen? (make-parameter #f))
  (define (matches?)
    (and (test-name) (for/or ([each patterns]) (regexp-match? each (test-name)))))

  (struct choosing (around case?)
    #:property prop:procedure
    (lambda (self run)
      (define around (choosing-around self))
      (cond [(chosen?) (around run)]
            [(and (choosing-case? self) (matches?))
             (on-match)
             ;; A suite's runner can call it later, under other parameters.
             (parameterize ([chosen? #t]) (around (lambda () (parameterize ([chosen? #t]) (run)))))]
            ;; `delay-test` must give a test.
            [(memq (object-name around) '(delayed-test-case-around delayed-check-around)) (around void)]
            [else (void)])))
  (define (wrapped parameter)
    (define around (parameter))
    (if (choosing? around) around (choosing around (eq? parameter case-around))))

  (define ((keeping-choice extend) base . settings)
    (define extended (apply extend base settings))
    (define (sets-procedure? settings)
      (and (pair? settings) (or (procedure? (cadr settings)) (sets-procedure? (cddr settings)))))
    (if (sets-procedure? settings)
        (call-with-parameterization
         extended
         (lambda ()
           (for/fold ([result extended]) ([parameter (list case-around check-around)]
                                          #:unless (or (chosen?) (choosing? (parameter))))
             (extend result parameter (wrapped parameter)))))
        extended))
  (case-around (wrapped case-around))
  (check-around (wrapped check-around))
  (wrap-primitives! (hasheq 'extend-parameterization keeping-choice)))

(define (pregexp-or-none pattern)
  (with-handlers ([exn:fail? (lambda (_) null)]) (list (pregexp pattern))))
