#lang racket/base
;; The modules that a manual declares, and what they export.
(require scribble/core syntax/modcode)
(provide declared-modules exports-of)

;; The module paths of its `defmodule` forms.
(define (declared-modules info)
  (for*/list ([key (in-hash-keys (collect-info-ht (resolve-info-ci info)))]
              #:when (and (eq? (car key) 'mod-path) (string? (cadr key)))
              [path (in-value (with-handlers ([exn:fail:read? not]) (read (open-input-string (cadr key)))))]
              #:when (module-path? path))
    path))

;; Each export as (NAME . PHASE+SPACE). A module that cannot be loaded has none.
(define (exports-of index)
  (define-values (variables syntax)
    (with-handlers ([exn:fail? (lambda (_) (values null null))])
      (define name (resolved-module-path-name (module-path-index-resolve index)))
      (define file+submodule (if (pair? name) name (list name)))
      ;; Bytecode has them, and reading it loads none of the module's imports.
      (with-handlers ([exn:fail? (lambda (_) (module->exports (module-path-index-resolve index #t)))])
        (module-compiled-exports
         (get-module-code (car file+submodule) #:submodule-path (cdr file+submodule) #:choose (lambda _ 'zo))))))
  (for*/list ([group (append variables syntax)]
              #:when (car group)
              [export (cdr group)]
              #:when (symbol-interned? (car export)))
    (cons (car export) (car group))))
