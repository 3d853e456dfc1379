#lang racket/base
;; Looks keys up in the documentation that is installed with Racket, as `raco setup` does.
(require racket/class racket/fasl racket/path racket/promise setup/dirs scribble/core "../observe.rkt")
(provide make-installed-docs)

;; Gives two procedures. The first adds one key's entry to the collected information, and says whether there is one.
;; The second gives the collection path of the manual from which a key's entry was added, or #f.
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

  (define (table-of file collected) (hash-ref! tables file (lambda () (read-table file collected))))

  (define added (make-hash))
  (define (add! key collected)
    (define file (hash-ref! files key (lambda () (unobserved (and (force finder) ((force finder) key))))))
    (define entry (and file (hash-ref (table-of file collected) key #f)))
    (when entry
      (hash-set! (collect-info-ext-ht collected) key entry)
      (hash-set! added key (cons file collected)))
    (and entry #t))

  ;; A large manual's keys are spread over several files, and not each need have a section.
  (define manuals (make-hash))
  (define (manual-of key)
    (define source (hash-ref added key #f))
    (define (in file) (library-named-in (table-of file (cdr source))))
    (and source
         (hash-ref! manuals (path-only (car source))
                    (lambda ()
                      (or (in (car source))
                          (for/or ([file (directory-list (path-only (car source)) #:build? #t)])
                            (and (regexp-match? #px"out\\d+[.]sxref$" file) (in file))))))))
  (values add! manual-of))

;; The tag of each section starts with its manual's collection path.
(define (library-named-in table)
  (for/or ([key (in-hash-keys table)] #:when (and (eq? (car key) 'part) (pair? (cadr key)) (string? (caadr key))))
    (define found (regexp-match #rx"^[(]lib (.*)[)]$" (caadr key)))
    (and found (cadr found))))
