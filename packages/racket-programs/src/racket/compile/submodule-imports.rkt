#lang racket/base
;; Notes what a compiled module imports only for its `test` and `main` submodules. Its dependents do not depend on that.
(require syntax/modresolve "../observe.rkt")
(provide note-submodule-imports!)

(define (submodules-of code) (append (module-compiled-submodules code #t) (module-compiled-submodules code #f)))
(define (with-submodules code) (cons code (apply append (map with-submodules (submodules-of code)))))

;; The names of submodules that lead to it from the file's own module.
(define (place-of code)
  (define name (module-compiled-name code))
  (if (pair? name) (cdr name) null))

;; Each is a list of a file and the names of submodules in it.
(define (imports-of code file)
  (define self (if (null? (place-of code)) file `(submod ,file ,@(place-of code))))
  (for*/list ([phase (module-compiled-imports code)] [index (cdr phase)])
    (define resolved (resolve-module-path-index index self))
    (define names (if (pair? resolved) (cdr resolved) (list resolved)))
    (if (path? (car names)) (cons (simplify-path (car names) #f) (cdr names)) names)))

(define (note-submodule-imports! notes code file)
  (define (imports-where wanted?)
    (for*/list ([part (with-submodules code)] #:when (eq? wanted? (test-or-main? (place-of part)))
                [import (imports-of part file)] #:when (path? (car import)))
      import))
  (define imported (imports-where #f))
  (for ([import imported] #:when (test-or-main? (cdr import)))
    (note! notes 'test-or-main (path->bytes (car import))))
  (for ([import (imports-where #t)] #:unless (assoc (car import) imported))
    (note! notes 'imported-by-test-or-main (path->bytes (car import)))))
