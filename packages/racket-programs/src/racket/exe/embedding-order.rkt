#lang racket/base
;; The list of modules for the embedder. It keeps a module's submodules only if it first meets the module in that
;; list, and not as an import. So each module with a submodule to keep is listed, before any module that leads to it.
(require racket/list syntax/modcollapse)
(provide embedding-order enclosing-module)

(define (enclosing-module path) (if (submodule? path) (cadr path) path))
(define (submodule? path) (and (pair? path) (eq? (car path) 'submod)))
(define (primitive? path) (let ([whole (enclosing-module path)]) (and (pair? whole) (eq? (car whole) 'quote))))

;; Declares the modules in the current namespace. `runtime-paths-of` gives a module's run-time paths, or #f.
(define (embedding-order started others runtime-paths-of)
  (define (name-of path) (module-path-index-resolve (module-path-index-join path #f)))
  (define started-names (map name-of started))

  ;; `racket -l` looks for the first two, and `deserialize` for the third.
  (define (kept-submodules path)
    (for/list ([name (append (if (memq (name-of path) started-names) '(main configure-runtime) '()) '(deserialize-info))]
               #:when (and (not (submodule? path)) (module-declared? `(submod ,path ,name) #t)))
      name))

  (define (needs path kept)
    (append (for*/list ([phase (module->imports path)] [index (cdr phase)])
              (collapse-module-path-index index (enclosing-module path)))
            (for/list ([each (or (runtime-paths-of path) '())] #:when (and (pair? each) (eq? (car each) 'module)))
              (collapse-module-path (cadr each) path))
            (for/list ([name kept]) `(submod ,path ,name))))

  (define edges (make-hasheq))
  (define keeping '())
  (define (visit! path)
    (define name (name-of path))
    (unless (or (primitive? path) (hash-ref edges name #f) (not (module-declared? path #t)))
      (define kept (kept-submodules path))
      (define next (needs path kept))
      (hash-set! edges name (map name-of next))
      (when (or (pair? kept) (memq name started-names)) (set! keeping (cons (list #t path kept) keeping)))
      (for-each visit! next)))
  (for-each visit! (append started others))

  ;; A module reaches more modules than any that it leads to, unless `lazy-require` makes a cycle of them.
  (define (reach entry)
    (define seen (make-hasheq))
    (let follow ([name (name-of (cadr entry))])
      (unless (hash-ref seen name #f)
        (hash-set! seen name #t)
        (for-each follow (hash-ref edges name '()))))
    (hash-count seen))
  (define-values (starting rest)
    (partition (lambda (entry) (memq (name-of (cadr entry)) started-names)) (reverse keeping)))
  (define listed (map (lambda (entry) (name-of (cadr entry))) keeping))
  (append (sort (append starting rest) < #:key reach #:cache-keys? #t)
          (for/list ([path (remove-duplicates others #:key name-of)] #:unless (memq (name-of path) listed))
            (list #t path))))
