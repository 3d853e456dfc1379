#lang racket/base
;; Runs a manual's evaluators on a spare core, so that its renderer finds their answers in the store.
;;
;; This process loads the manual too, but gives each example that is not stored a blank answer, and only lists its steps.
;; Then it runs those evaluators, the last first, while the renderer works from the front. It ends before anything has an
;; effect, so only the renderer has any. If a blank answer leads the manual astray, the histories that follow are ones
;; which the renderer never asks for.
(require (only-in file/sha1 bytes->hex-string) "../observe.rkt" "scribble-hooks.rkt" "stored-examples.rkt")
(provide run-examples-ahead!)

(define REPORT-MILLISECONDS 1000)
;; A manual may repeat a step until the answer is another.
(define MOST-STEPS 100000)

;; `steps` are as for `run-steps!`, the last first. `start` is the first history that neither the store nor an earlier
;; evaluator has, and so the one by which the renderer will ask. `real` is set once it has been given more than data.
(struct plan (history steps start real) #:mutable)
(define plans null)
(define planned (make-hash))
(define step-count 0)

;; `pages` and `find` are as for `store-examples!`. `claim` takes a history, and says whether no other process has begun
;; to run it. `report` is given what `take-records!` gives. `leave` ends the process.
(define (run-examples-ahead! load-manual #:pages pages #:find find #:claim claim #:report report #:leave leave)
  (define (start-evaluator make)
    (define self (plan #"" null #f #f))
    (take! self make)
    (lambda (step)
      (set! step-count (add1 step-count))
      (when (> step-count MOST-STEPS) (leave))
      (take! self step)))
  (unless (hook-examples! pages find start-evaluator (lambda (_) (leave)))
    (with-handlers ([exn:fail? void]) (load-manual))
    (for/fold ([reported (now)]) ([each (in-list plans)] #:unless (plan-real each))
      (when (claim (bytes->hex-string (plan-start each))) (run-steps! (reverse (plan-steps each))))
      (cond [(< (now) (+ reported REPORT-MILLISECONDS)) reported]
            [else (report (take-records!)) (now)]))
    (report (take-records!))))

(define (now) (parameterize ([current-notes #f]) (current-inexact-milliseconds)))

(define (take! self step)
  (define history (history-after (plan-history self) step))
  (set-plan-history! self history)
  (cond
    [history
     (define new? (not (or (plan-start self) (hash-ref planned history #f))))
     (define found (and new? (find-known history step)))
     (when (and new? (not found))
       (set-plan-start! self history)
       (set! plans (cons self plans)))
     (when (plan-start self) (hash-set! planned history #t))
     (set-plan-steps! self (cons (cons step (and (plan-start self) history)) (plan-steps self)))
     (if found (known-answer found) (blank-answer step))]
    ;; No blank answer would fit such a step.
    [else
     (define earlier (reverse (plan-steps self)))
     (set-plan-steps! self null)
     (for ([each (in-list earlier)]) (run-plainly! self (car each)))
     (run-plainly! self step)]))

(define (run-plainly! self step)
  (define-values (answer only-data?) ((step-run step) (plan-real self)))
  (when (eq? (step-kind step) 'make) (set-plan-real! self answer))
  answer)
