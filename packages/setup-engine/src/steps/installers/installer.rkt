#lang racket/base
;; Calls one installer as `raco setup` does. Arguments: its module, the name that the module provides it by,
;; and the collection's folder.
(require setup/dirs)

(define-values (module name folder) (vector->values (current-command-line-arguments)))

;; The parent of the main `collects`, the collection's path, user-specific?, avoid-main?
(define arguments (list (build-path (find-collects-dir) 'up) (string->path folder) #t #f))

(error-print-context-length 0)
(current-command-line-arguments (vector))
(current-namespace (make-base-namespace))

(define installer (dynamic-require (string->path module) (string->symbol name)))
(define arity
  (for/first ([count '(4 3 2 1)] #:when (and (procedure? installer) (procedure-arity-includes? installer count)))
    count))
(unless arity
  (raise-user-error (string->symbol name) "must be a procedure of one to four arguments"))
(call-with-values (lambda () (apply installer (for/list ([argument arguments] [_ arity]) argument))) void)
