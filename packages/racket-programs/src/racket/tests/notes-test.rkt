#lang racket/base
(require racket/file rackunit "../notes.rkt")

;; Calls `work` with new notes and with a procedure that names a path in a new folder, which has the file `old`.
(define (in-folder work)
  (define folder (normal-path (make-temporary-file "notes~a" 'directory)))
  (define (path . names) (apply build-path folder names))
  (display-to-file "abc" (path "old"))
  (work (make-notes) path)
  (delete-directory/files folder))

(define (value into kind path) (noted into kind (path->bytes path)))
(define HASH-OF-ABC "a9993e364706816aba3e25717850c26c9cd0d89d")

(test-case "a file is noted as it was first read"
  (in-folder (lambda (into path)
               (read! into (path "old") 'file 'size)
               (display-to-file "longer" (path "old") #:exists 'truncate)
               (read! into (path "old") 'file 'size)
               (check-equal? (value into 'file (path "old")) HASH-OF-ABC)
               (check-equal? (value into 'size (path "old")) "3"))))

(test-case "a file that is absent is an input too"
  (in-folder (lambda (into path)
               (read! into (path "absent") 'file 'kind)
               (check-equal? (value into 'file (path "absent")) "")
               (check-equal? (value into 'kind (path "absent")) ""))))

(test-case "reading what the run has made is not noted"
  (in-folder (lambda (into path)
               (write! into (path "new"))
               (display-to-file "made" (path "new"))
               (read! into (path "new") 'file)
               (check-equal? (value into 'write (path "new")) 'new)
               (check-false (value into 'file (path "new"))))))

(test-case "a write that keeps the old content depends on it, and one that empties the file does not"
  (in-folder (lambda (into path)
               (define other (make-notes))
               (write! into (path "old"))
               (write! other (path "old") #:empties? #t)
               (check-equal? (value into 'write (path "old")) 'changed)
               (check-equal? (value into 'was-file (path "old")) HASH-OF-ABC)
               (check-equal? (value other 'write (path "old")) 'emptied)
               (check-false (value other 'was-file (path "old"))))))

(test-case "a folder is listed as it was before the run"
  (in-folder (lambda (into path)
               (write! into (path "new"))
               (display-to-file "" (path "new"))
               (remove! into (path "old") #f)
               (delete-file (path "old"))
               (read! into (path) 'list)
               (check-equal? (value into 'list (path)) '(#"old")))))

(test-case "a write through a link is a write to its target, and depends on the link"
  (in-folder (lambda (into path)
               (make-file-or-directory-link "old" (path "link"))
               (write! into (path "link"))
               (check-equal? (value into 'write (path "old")) 'changed)
               (check-false (value into 'write (path "link")))
               (check-pred string? (value into 'link (path "link"))))))
