#lang racket/base
;; Calls one installer as `raco setup` does. Arguments: its module, the name that the module provides it by, the
;; collection's folder, and a file for the notes of what it used. Those are written only if it has succeeded.
(require setup/dirs "observe.rkt")

(define-values (module name folder report) (vector->values (current-command-line-arguments)))

;; The parent of the main `collects`, the collection's path, user-specific?, avoid-main?
(define arguments (list (build-path (find-collects-dir) 'up) (string->path folder) #t #f))

(define always (observe!))
(define notes (make-notes))
(define leave (exit-handler))
(define untouched (parameterize ([current-notes #f] [print-graph #f] [print-pair-curly-braces #f]) (current-parameterization)))

(define (finish status)
  (unless (and (byte? status) (positive? status))
    (plumber-flush-all (current-plumber))
    (call-with-parameterization
     untouched
     (lambda () (call-with-output-file* report (lambda (out) (write (notes->report notes always) out))))))
  (leave status))

(define (install)
  (define installer (dynamic-require (string->path module) (string->symbol name)))
  (define arity
    (for/first ([count '(4 3 2 1)] #:when (and (procedure? installer) (procedure-arity-includes? installer count)))
      count))
  (unless arity
    (raise-user-error (string->symbol name) "must be a procedure of one to four arguments"))
  (apply installer (for/list ([argument arguments] [_ arity]) argument))
  (finish 0))

;; The input closes when the engine dies, and the installer must not outlive it.
(define from-engine (current-input-port))
(void (thread (lambda () (read-byte from-engine) (leave 1))))

(parameterize ([error-print-context-length 0]
               [current-command-line-arguments (vector)]
               [current-namespace (make-base-namespace)]
               [current-input-port (open-input-file (if (eq? (system-type) 'windows) "NUL" "/dev/null"))]
               [exit-handler finish]
               [current-notes notes])
  (call-with-continuation-prompt install (default-continuation-prompt-tag) (lambda _ (leave 1))))
