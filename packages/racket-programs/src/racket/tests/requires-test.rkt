#lang racket/base
;; What `raco check-requires` says of each module of the collection.
(require macro-debugger/analysis/check-requires racket/file racket/list racket/path racket/runtime-path
         racket/string rackunit)

(define-runtime-path collection "..")

;; `(only-in MODULE)` binds nothing on purpose: the module is wanted for being loaded.
(define (useless-requires file)
  (for/list ([advice (show-requires file)]
             #:when (eq? (car advice) 'drop)
             #:unless (string-contains? (file->string file) (format "(only-in ~s)" (cadr advice))))
    (cadr advice)))

(define modules
  (for/list ([file (in-directory (simplify-path collection))] #:when (path-has-extension? file #".rkt")) file))

(test-case "a useless require is found"
  (define file (make-temporary-file "useless~a.rkt"))
  (display-to-file "#lang racket/base\n(require racket/list racket/string (only-in racket/set))\n(first '(1))"
                   file #:exists 'truncate)
  (check-equal? (useless-requires file) '(racket/string))
  (delete-file file))

(test-case "no module has a useless require"
  (check-not-false (member "observe.rkt" (map (compose path->string file-name-from-path) modules)))
  (check-equal? (for*/list ([file modules] [useless (useless-requires file)]) (list file useless)) null))

;; A running program knows each as 'plt-NAME.
(test-case "no two modules have one name"
  (check-false (check-duplicates (map file-name-from-path modules))))
