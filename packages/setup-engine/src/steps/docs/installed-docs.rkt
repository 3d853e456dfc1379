#lang racket/base
;; Looks keys up in the documentation that is installed with Racket, as `raco setup` does.
(require racket/class racket/fasl racket/path racket/promise setup/dirs scribble/core 'plt-observe)
(provide make-installed-docs)

;; Gives a procedure that adds one key's entry to the collected information, and says whether there is one.
(define (make-installed-docs renderer)
  ;; SQLite cannot be observed everywhere, so the engine puts the hash of the index in the cache key instead.
  (define-syntax-rule (unobserved body ...) (parameterize ([current-notes #f]) body ...))
  (define (doc-db name) (dynamic-require 'setup/doc-db name))
  (define (complain fault)
    (eprintf "cannot read the installed documentation: ~a\n" (exn-message fault))
    #f)
  (define finder
    (delay (with-handlers ([exn:fail? complain])
             (define index ((doc-db 'doc-db-file->connection) (build-path (find-doc-dir) "docindex.sqlite")))
             (define key->path (doc-db 'doc-db-key->path))
             (key->path index '(part "top"))
             (lambda (key) (key->path index key)))))
  (define files (make-hash))
  (define tables (make-hash))

  ;; A file has other keys too, and the workspace may have its own entries for those.
  (define (read-table file collected)
    (define table (make-hash))
    (with-handlers ([exn:fail? complain])
      (send renderer deserialize-info (cadr (call-with-input-file* file fasl->s-exp))
            (struct-copy collect-info collected [ext-ht table]) #:root (path-only file)))
    table)

  (lambda (key collected)
    (define file (hash-ref! files key (lambda () (unobserved (and (force finder) ((force finder) key))))))
    (define entry (and file (hash-ref (hash-ref! tables file (lambda () (read-table file collected))) key #f)))
    (when entry (hash-set! (collect-info-ext-ht collected) key entry))
    (and entry #t)))
