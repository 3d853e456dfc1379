#lang racket/base
;; Runs one test file in a process of its own. Arguments: the run's BASE, the workspace, and `errortrace` or `plain`.
(require 'plt-test-file)

(define-values (base root mode) (vector->values (current-command-line-arguments)))

(prepare! root (equal? mode "errortrace"))
(run-test-file base (read-request base))
