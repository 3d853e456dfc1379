#lang racket/base
;; Writes the files in which `setup/xref` finds the workspace's manuals. xref-files.ts is the other side.
(require racket/class racket/fasl racket/file setup/doc-db scribble/base-render scribble/core "../channel.rkt")

(end-with-engine!)
(define request (cadr (next-request)))
(define renderer (new render% [dest-dir #f]))
;; Without SQLite, `setup/xref` reads every manual's file instead.
(define database
  (and (hash-ref request 'database) (doc-db-available?) (doc-db-file->connection (string->path (hash-ref request 'database)) #t)))

(for ([manual (hash-ref request 'manuals)])
  (define file (string->path (hash-ref manual 'file)))
  (define collected (send renderer collect null null (send renderer traverse null null)))
  (for ([entry (hash-ref manual 'entries)])
    (send renderer deserialize-info (read (open-input-string entry)) collected
          #:root (string->path (hash-ref manual 'pages))))
  (define table (collect-info-ext-ht collected))
  (define serialized (send renderer serialize-one-ht (send renderer resolve null null collected) table))
  (make-parent-directory* file)
  (call-with-output-file* file (lambda (out) (s-exp->fasl (list (list (version)) serialized) out)))
  (when database (doc-db-add-provides database (hash-keys table) file)))

(when database (doc-db-disconnect database))
(reply! 'done)
