#lang racket/base
;; Reads pairs of a bytecode file and its module's collection path. For each, prints a list of the collection paths
;; that the module imports outside the submodules that a binary package drops. No module is run.
(require syntax/modcollapse)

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

(for ([pair (in-port)])
  (define self `(lib ,(cadr pair)))
  (define code (parameterize ([read-accept-compiled #t]) (call-with-input-file (car pair) read)))
  (writeln (imports code (if (module-path? self) self (string->path (car pair))))))
