#lang racket/base
;; Runs one test file in a process of its own. Arguments: the run's BASE, and those of `prepare!`.
(require "../windows-job.rkt" "test-file.rkt")

(define-values (base root mode coverage-root) (vector->values (current-command-line-arguments)))

(prepare! root mode coverage-root)
(define request (read-request base))
(keep-subprocesses-in-job! (hash-ref request 'reaper))
(add-compiled-root! (hash-ref request 'compiled-root))
(run-test-file base request)
