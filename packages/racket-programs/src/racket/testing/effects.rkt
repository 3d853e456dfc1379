#lang racket/base
;; Keeps a test that runs at the same time as others from any effect that they could notice. It may have processes,
;; servers and temporary files of its own, since it can be run again after those. Racket's guard judges what it does
;; until there is a tracer, and from then on the tracer does.
(require "../observe.rkt" "../trace/tracing.rkt" "report.rkt" "run-alone.rkt")
(provide guard-effects!)

;; Racket takes the second before the first, and most other programs take the first.
(define USUAL-TEMPORARY-FOLDERS (map string->path '("/tmp" "/var/tmp")))

;; Gives the procedure to call before a shared effect. An `early?` test runs while modules are still being compiled.
(define (guard-effects! notes #:alone? alone? #:early? early? #:root root #:temporary temporary #:claims claims)
  (define-values (shared? unguarded? reopened?) (values #f #f #f))
  (define (shared-path? path)
    (shared-write? path #:root root #:temporary (cons temporary USUAL-TEMPORARY-FOLDERS) #:claims claims))
  (define (record-shared!)
    (unless shared? (record! 'shared))
    (set! shared? #t))
  (define (insist-on-alone!)
    (record-shared!)
    (unless alone? (give-up! 'alone)))

  (judge-traced-effects!
   (lambda (written)
     (unless reopened? (reopen-report!))
     (set! reopened? #t)
     (unless (or shared? (and written (not (shared-path? written)))) (record-shared!))
     (or alone? (not shared?))))

  (current-effect-handler
   (lambda (effect subject)
     (case effect
       [(write) (when (and (not (tracing?)) (shared-path? subject)) (insist-on-alone!))]
       [(foreign) (when early? (give-up! 'alone))]
       [(subprocess listen network place foreign-code)
        (when early? (give-up! 'alone))
        (unless unguarded? (record! 'unguarded))
        (set! unguarded? #t)
        (prepare-to-trace! notes)
        (unless (tracing?) (insist-on-alone!))])
     (when (and (eq? effect 'subprocess) (within? subject root))
       (parameterize ([current-notes notes])
         (with-handlers ([exn:fail? void]) (call-with-input-file* subject void))))))
  insist-on-alone!)
