#lang racket/base
;; Calls one installer as `raco setup` does. The request is (install MODULE NAME FOLDER), with the name that the module
;; provides it by, and the collection's folder. Only if it has succeeded is there a reply: (done NOTES).
(require setup/dirs "channel.rkt" "observe.rkt")

(end-with-engine!)
(define-values (module name folder) (apply values (cdr (next-request))))

;; The parent of the main `collects`, the collection's path, user-specific?, avoid-main?
(define arguments (list (build-path (find-collects-dir) 'up) (string->path folder) #t #f))

(define always (observe!))
(define notes (make-notes))
(define leave (exit-handler))
(define untouched (parameterize ([current-notes #f]) (current-parameterization)))

(define (finish status)
  (unless (and (byte? status) (positive? status))
    (plumber-flush-all (current-plumber))
    (call-with-parameterization untouched (lambda () (reply! 'done (notes->report notes always)))))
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

(parameterize ([error-print-context-length 0]
               [current-command-line-arguments (vector)]
               [current-namespace (make-base-namespace)]
               [current-input-port (open-no-input)]
               [current-output-port (current-error-port)]
               [exit-handler finish]
               [current-notes notes])
  (call-with-continuation-prompt install (default-continuation-prompt-tag) (lambda _ (leave 1))))
