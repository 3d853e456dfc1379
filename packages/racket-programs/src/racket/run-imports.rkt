#lang racket/base
;; The request is (imports (BYTECODE-FILE COLLECTION-PATH) ...). The reply has a list for each module, of the collection
;; paths that it imports outside the submodules that a binary package drops. No module is run.
(require syntax/modcollapse "channel.rkt")

(define (build-only? code)
  (define name (module-compiled-name code))
  (and (pair? name) (memq (car (reverse name)) '(test doc srcdoc))))

(define (library import self)
  (define path (collapse-module-path-index import self))
  (define top (if (and (pair? path) (eq? (car path) 'submod)) (cadr path) path))
  (if (and (pair? top) (eq? (car top) 'lib)) (list (cadr top)) '()))

(define (imports code self)
  (if (build-only? code)
      '()
      (apply append
             (append (for*/list ([phase (module-compiled-imports code)] [import (cdr phase)])
                       (library import self))
                     (for*/list ([before? '(#t #f)] [inner (module-compiled-submodules code before?)])
                       (imports inner self))))))

(define (imports-in bytecode path)
  (define self `(lib ,path))
  (define code (parameterize ([read-accept-compiled #t]) (call-with-input-file bytecode read)))
  (imports code (if (module-path? self) self (string->path bytecode))))

(apply reply! 'imports (for/list ([pair (cdr (next-request))]) (apply imports-in pair)))
