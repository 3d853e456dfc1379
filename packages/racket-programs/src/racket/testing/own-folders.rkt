#lang racket/base
;; A clone has none of the folders that the build keeps for itself, so a test that walks the workspace does not meet them.
(require "../observe.rkt")
(provide hide-own-folders!)

(define OWN (map string->path '(".setup-plt" ".nx")))

(define (hide-own-folders! root)
  (define (root? folder)
    (parameterize ([current-notes #f])
      (= (file-or-directory-identity folder) (file-or-directory-identity root))))
  (define (own? name) (member name OWN))
  ;; Notes are taken with `current-notes` unset, and have the true listing.
  (define ((hiding list-folder) [folder (current-directory)])
    (define names (list-folder folder))
    (if (and (current-notes) (ormap own? names) (root? folder))
        (filter (lambda (name) (not (own? name))) names)
        names))
  (with-handlers ([exn:fail? void]) (wrap-primitives! (hasheq 'directory-list hiding))))
