#lang racket/base
;; Changes the index in which `setup/xref` looks keys up. The request is (index DATABASE (FILE KEY ...) ...). It makes
;; those keys, which are given as Racket writes them, the only ones that lead to each file.
(require setup/doc-db "../channel.rkt")

;; A key that cannot be read is never looked up in the index.
(define (read-keys texts)
  (for*/list ([text texts] [key (in-value (with-handlers ([exn:fail:read? not]) (read (open-input-string text))))] #:when key)
    key))

(define request (cdr (next-request)))
(when (doc-db-available?)
  (define database (doc-db-file->connection (string->path (car request)) #t))
  (for ([manual (cdr request)])
    (define file (string->path (car manual)))
    (doc-db-clear-provides database file)
    (doc-db-add-provides database (read-keys (cdr manual)) file))
  (doc-db-disconnect database))
(reply! 'done)
