#lang racket/base
;; Runs one test file in a process of its own. Arguments: the run's BASE, the workspace, and `errortrace` or `plain`.
(require 'plt-test-file
         (only-in '#%foreign _int32))

(define-values (base root mode) (vector->values (current-command-line-arguments)))

;; The input closes when the engine dies, and the test must not outlive it.
(define from-engine (current-input-port))
(define watcher
  (thread (lambda ()
            (read-byte from-engine)
            (when (eq? (system-type) 'windows) (exit 1))
            ((c-function #"kill" (list _int32 _int32)) 0 9))))
(current-input-port (open-input-file (if (eq? (system-type) 'windows) "NUL" "/dev/null")))

(prepare! root (equal? mode "errortrace"))
(run-test-file base (read-request base))
