#lang racket/base
;; Most of the time of a module's first instantiation goes into unpacking its code and its syntax literals, which then
;; stay with the declaration. So the modules that many files need are run once, in a namespace that is thrown away.
;; They have their own instances of every library there, and whatever would reach outside it is refused.
(require "../observe.rkt" "test-modules.rkt" "preload.rkt")
(provide warm-up!)

(define PATIENCE-SECONDS 10)

;; Through these, code can change the process where no guard sees it.
(define (unsafe? name)
  (define file (file-of name))
  (if (symbol? file) (not (eq? file '#%kernel)) (regexp-match? #rx"[/\\\\]ffi[/\\\\]" file)))

(define (refuse . _) (error "not while warming up"))

;; Says whether this process is still as it was. `quiet` are the libraries that have been instantiated for real.
(define (warm-up! modules quiet)
  (define declaring (current-namespace))
  (define done (make-hasheq))
  (for ([name quiet]) (hash-set! done name #t))
  (define (safe? name)
    (for/and ([import (imports-of name)]) (and (hash-ref done import #f) (not (unsafe? import)))))
  (define (run-all)
    (for ([name modules] #:unless (hash-ref done name #f) #:when (safe? name))
      (with-handlers ([void void])
        (define path (module-path-of name))
        (namespace-attach-module-declaration declaring path)
        (dynamic-require path #f)
        (hash-set! done name #t))))
  (define before (process-state))
  (define custodian (make-custodian))
  (define ended?
    (parameterize ([current-namespace (make-empty-namespace)]
                   [current-custodian custodian]
                   [current-plumber (make-plumber)]
                   [current-input-port (open-input-bytes #"")]
                   [current-output-port (open-output-bytes)]
                   [current-error-port (open-output-bytes)]
                   [current-environment-variables (environment-variables-copy (current-environment-variables))]
                   [current-pseudo-random-generator (make-pseudo-random-generator)]
                   [current-load/use-compiled refuse]
                   [current-eval refuse]
                   [current-compile refuse]
                   [exit-handler refuse]
                   [preloading? #t]
                   [current-notes (make-notes)]
                   [current-effect-handler refuse])
      (sync/timeout PATIENCE-SECONDS (thread run-all))))
  (define idle? (not (ormap (lambda (each) (and (thread? each) (thread-running? each)))
                            (custodian-managed-list custodian (current-custodian)))))
  (custodian-shutdown-all custodian)
  (and ended? idle? (equal? before (process-state))))
