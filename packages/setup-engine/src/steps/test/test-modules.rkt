#lang racket/base
;; Follows the modules that a test asks for. A fork gives up where it could show that one was loaded ahead.
(require 'plt-observe 'plt-load-settings 'plt-report 'plt-turns)
(provide always-noted preloading? workspace-root set-workspace-root! hide-preloading!
         in-workspace? relative-to file-of module-path-of)

(define namespace (current-namespace))
(define always-noted (observe!))
(define root #f)
(define (workspace-root) root)
(define (set-workspace-root! path) (set! root path))

(define preloading? (make-parameter #f))
(define preloaded (make-hasheq))
(define static-imports (hash))
(define asked-for null)
(define reached (make-hasheq))

(define (file-of resolved)
  (define name (resolved-module-path-name resolved))
  (if (pair? name) (car name) name))

;; Whether a process of its own would have declared this module by now.
(define (reached? resolved)
  (define (reach! index)
    (define name (module-path-index-resolve index))
    (unless (or (hash-ref reached name #f) (not (module-declared? name)))
      (hash-set! reached name #t)
      (for* ([phase (module->imports name)] #:when (car phase) [import (cdr phase)])
        (reach! (relative-to index import)))))
  (parameterize ([current-notes #f] [current-namespace namespace])
    (unless (hash-ref reached resolved #f)
      (for ([name asked-for]) (reach! (module-path-index-join (module-path-of name) #f))))
    (or (hash-ref reached resolved #f) (not (module-declared? resolved)))))

(define (relative-to self import)
  (define-values (path base) (module-path-index-split import))
  (if path (module-path-index-join path (and base (relative-to self base))) self))

(define (module-path-of resolved)
  (define name (resolved-module-path-name resolved))
  (define root (let ([file (file-of resolved)]) (if (symbol? file) `',file file)))
  (if (pair? name) `(submod ,root ,@(cdr name)) root))

(define (in-workspace? resolved) (and resolved (path? (file-of resolved)) (within? (file-of resolved) root)))

;; In a fork, once the test has begun: the settings under which the modules were loaded.
(define usual-settings #f)
(define (hide-preloading!) (set! usual-settings (load-settings)))

(define (load-could-differ?)
  (and usual-settings
       (eq? (namespace-module-registry (current-namespace)) (namespace-module-registry namespace))
       (not (andmap eq? usual-settings (load-settings)))))

;; The imports of bytecode are covered by its stamp, so they are not noted when Racket resolves them once more.
;; Code that looks at a module without loading it could tell that another file's module has been preloaded.
(define noting-resolver (current-module-name-resolver))
(current-module-name-resolver
 (case-lambda
   [(name source) (noting-resolver name source)]
   [(path from syntax load?)
    (define (resolve) (noting-resolver path from syntax load?))
    (define (loaded resolved)
      (when (and load? (preloading?)) (hash-set! preloaded resolved #t))
      resolved)
    (when (and load? (load-could-differ?)) (give-up! 'plain))
    (cond
      [(not (current-notes))
       (when (and from load? (resolving?))
         (set! static-imports (hash-set static-imports (cons from path) #t)))
       (loaded (resolve))]
      [(and from (hash-ref static-imports (cons from path) #f))
       (parameterize ([current-notes #f]) (resolve))]
      [else
       (define resolved (loaded (resolve)))
       (cond [(preloading?) (void)]
             [load? (set! asked-for (cons resolved asked-for))]
             [(and (not from) (hash-ref preloaded resolved #f) (not (reached? resolved))) (give-up! 'plain)])
       resolved])]))
