#lang racket/base
;; Tells the run's own processes from others, by their session. Only the tracer asks.
(require "linux.rkt")
(provide note-session! run-session own-target?)

(define session #f)
(define (run-session) session)

;; Before the tracer starts a session of its own.
(define (note-session!) (set! session (sys 'getsid 0)))

;; `target` is as `kill` takes it. A process that is gone counts as the run's own, since no signal reaches it.
(define (own-target? target)
  (and (not (= target -1))
       (or (zero? target) (memv (sys 'getsid (abs target)) (list session ESRCH)))
       #t))
