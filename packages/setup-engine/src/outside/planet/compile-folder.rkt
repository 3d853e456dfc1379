#lang racket/base
;; Compiles a PLaneT package that is installed outside the graph. Only the given folder is written to.
(require compiler/cm
         compiler/compiler
         setup/getinfo)

(define folder (path->directory-path (path->complete-path (vector-ref (current-command-line-arguments) 0))))
(define inside (regexp (string-append "^" (regexp-quote (path->string folder)))))

(define (skip path)
  (define-values (base name _) (split-path path))
  (and (not (regexp-match? inside path))
       (or (file-stamp-in-paths path (list base)) (cons -inf.0 ""))))

(define compile-file (make-caching-managed-compile-zo))

(error-print-context-length 0)
(parameterize ([current-namespace (make-base-empty-namespace)]
               [current-security-guard
                (make-security-guard (current-security-guard)
                                     void
                                     (lambda (who host port role) (error who "compiling does not use the network")))])
  (compile-directory-zos folder
                         (get-info/full folder)
                         #:verbose #f
                         #:skip-doc-sources? #t
                         #:managed-compile-zo (lambda (file)
                                                (parameterize ([manager-skip-file-handler skip])
                                                  (compile-file file)))))
