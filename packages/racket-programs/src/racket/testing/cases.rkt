#lang racket/base
;; `--case` and FILE:LINE: rackunit skips the test cases that are not chosen, and the checks that are in no chosen case
;; or suite. A case that holds a chosen one is entered, and its own checks are skipped.
;;
;; rackunit hands each case and check to the procedure in a parameter. A test suite sets those parameters for itself,
;; and nothing supported tells when it does. So the primitive beneath `parameterize` is wrapped.
(require "../observe.rkt")
(provide choose-cases!)

;; Without its contract, which would wrap each value anew.
(define (rackunit-parameter module name)
  (dynamic-require module #f)
  (namespace-variable-value name #f #f (module->namespace module)))

;; `run-tests` keeps the names of the open suites in the state of its fold. Another runner gives none.
(define (suites-in seed)
  (define fields (and (struct? seed) (vector->list (struct->vector seed))))
  (or (and fields
           (eq? (car fields) 'struct:fold-state)
           (for/first ([field fields] #:when (and (list? field) (andmap string? field))) field))
      null))

;; A name matches if it holds the pattern's text, or if the pattern is a regular expression that matches it.
(define (matcher pattern)
  (define patterns
    (cons (regexp (regexp-quote pattern)) (with-handlers ([exn:fail? (lambda (_) null)]) (list (pregexp pattern)))))
  (lambda (name) (and name (for/or ([each patterns]) (regexp-match? each name)))))

;; A path leads to a case or suite in the source, from the outermost one around it. Each step is (KIND NAME), with #f
;; for a name that is computed. Without a pattern, the paths are the choice. `literals` are the names of the file's cases.
;; Gives two tests: whether the open cases and suites are chosen, and whether a case may hold something that is.
(define (choice pattern paths literals)
  (define matches? (and pattern (matcher pattern)))
  (define wanted
    (for*/list ([path paths] [inward (in-value (reverse path))] #:when (or (not matches?) (matches? (cadar inward))))
      inward))
  (define (open? step cases suites)
    (or (not (cadr step)) (member (cadr step) (if (eq? (car step) 'case) cases suites))))
  (values
   (lambda (cases suites)
     (if matches?
         (ormap matches? (append cases suites))
         (for/or ([path wanted])
           (and (open? (car path) cases suites)
                (for/and ([step (cdr path)])
                  (or (open? step cases suites) (and (eq? (car step) 'suite) (null? suites))))))))
   (lambda (name)
     (for*/or ([path wanted] [step (cdr path)] #:when (eq? (car step) 'case))
       (if (cadr step) (equal? name (cadr step)) (not (member name literals)))))))

(define (choose-cases! request on-match)
  (unless (eq? (system-type 'vm) 'chez-scheme)
    (raise-user-error "--case and FILE:LINE need Racket CS\n  hint: on Racket BC, run the whole file"))
  (define-values (is-chosen? may-hold?) (apply choice request))
  (define test-name (rackunit-parameter 'rackunit/private/test-case 'current-test-name))
  (define case-around (rackunit-parameter 'rackunit/private/test-case 'current-test-case-around))
  (define check-around (rackunit-parameter 'rackunit/private/check 'current-check-around))
  (define seed (rackunit-parameter 'rackunit/private/test-suite 'current-seed))
  (define chosen? (make-parameter #f))
  (define entered (make-parameter null))

  ;; What to run in place of a case or check, or #f. A suite's runner can call it later, under other parameters.
  (define (part-of run case? cases)
    (cond [(is-chosen? cases (suites-in (seed)))
           (on-match)
           (lambda () (parameterize ([chosen? #t]) (run)))]
          [(and case? (may-hold? (car cases))) (lambda () (parameterize ([entered cases]) (run)))]
          [else #f]))

  (struct choosing (around case?)
    #:property prop:procedure
    (lambda (self run)
      (define around (choosing-around self))
      (define case? (choosing-case? self))
      (define cases (if case? (cons (test-name) (entered)) (entered)))
      (cond [(chosen?) (around run)]
            ;; `delay-test` must give a test, and its suite is known only when that is run.
            [(memq (object-name around) '(delayed-test-case-around delayed-check-around))
             (around (lambda () ((or (part-of run case? cases) void))))]
            [(part-of run case? cases) => around]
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
