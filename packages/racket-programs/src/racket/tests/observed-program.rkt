#lang racket/base
;; Runs a module with notes taken. Arguments: the module, and the file for the report.
(require "../observe.rkt")

(define-values (module report) (vector->values (current-command-line-arguments)))
(define always (observe!))
(define notes (make-notes))

(current-notes notes)
(dynamic-require (string->path module) #f)
(current-notes #f)
(call-with-output-file* report #:exists 'truncate (lambda (out) (write (notes->report notes always) out)))
