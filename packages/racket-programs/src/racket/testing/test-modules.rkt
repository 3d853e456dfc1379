#lang racket/base
;; Follows the modules that a test asks for. A fork gives up where it could show that one was loaded ahead.
(require "../observe.rkt" "../load-settings.rkt" "report.rkt" "run-alone.rkt")
(provide always-noted preloading? workspace-root set-workspace-root! hide-preloading!
         note-instantiated! instantiated? parameter-values hiding-parameters in-workspace? file-of module-path-of
         index-of imports-by-phase)

(define namespace (current-namespace))
(define always-noted (observe!))
(define root #f)
(define (workspace-root) root)
(define (set-workspace-root! path) (set! root path))

(define preloading? (make-parameter #f))
(define preloaded (make-hasheq))
(define static-imports (hash))
(define asked-for null)
(define instantiated (make-hasheq))
(define (note-instantiated! name) (hash-set! instantiated name #t))
(define (instantiated? name) (hash-ref instantiated name #f))

(define (file-of resolved)
  (define name (resolved-module-path-name resolved))
  (if (pair? name) (car name) name))

;; A list of (PHASE NAME ...) for a declared module, without imports for labels. A fork inherits those of its server.
(define indexes (make-hasheq))
(define imports (make-hasheq))
(define (index-of name) (or (hash-ref indexes name #f) (module-path-index-join (module-path-of name) #f)))
(define (imports-by-phase name #:load? [load? #f])
  (define (resolve import)
    (define index (relative-to (index-of name) import))
    (define imported (module-path-index-resolve index load?))
    (hash-ref! indexes imported index)
    imported)
  (hash-ref! imports name
             (lambda ()
               (for/list ([phase (module->imports name)] #:when (car phase)) (cons (car phase) (map resolve (cdr phase)))))))

;; Whether a process of its own would have come to this module by now, through imports at the phases that count.
(define (make-reached? counts?)
  (define reached (make-hasheq))
  (define (reach! name)
    (unless (or (hash-ref reached name #f) (not (or (hash-ref imports name #f) (module-declared? name))))
      (hash-set! reached name #t)
      (for ([phase (in-list (imports-by-phase name))] #:when (counts? (car phase))) (for-each reach! (cdr phase)))))
  (lambda (resolved)
    (or (hash-ref reached resolved #f)
        (parameterize ([current-notes #f] [current-namespace namespace])
          (for-each reach! asked-for)
          (or (hash-ref reached resolved #f) (not (module-declared? resolved)))))))
(define would-be-declared? (make-reached? values))
(define would-have-run? (make-reached? (lambda (phase) (eqv? phase 0))))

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

(define (in-first-registry?)
  (eq? (namespace-module-registry (current-namespace)) (namespace-module-registry namespace)))

(define (load-could-differ?)
  (and usual-settings (in-first-registry?) (not (andmap eq? usual-settings (load-settings)))))

;; Code that names such a library could tell that it has an instance, as `module->namespace` does.
(define (ran-early? resolved)
  (and usual-settings (instantiated? resolved) (in-first-registry?) (not (would-have-run? resolved))))

(define kernel-parameters #f)
(define (parameter-values)
  (unless kernel-parameters
    (let-values ([(variables syntax) (module->exports ''#%kernel)])
      (set! kernel-parameters
            (for*/list ([export (cdr (assv 0 variables))]
                        [value (in-value (dynamic-require ''#%kernel (car export)))]
                        ;; A library that asks for the current folder is not instantiated ahead.
                        #:when (and (parameter? value) (not (eq? value current-directory))))
              value))))
  (map (lambda (parameter) (parameter)) kernel-parameters))

;; A library may keep a parameter's value, such as the logger. In a new process, it could have had the one that `run` sets.
(define (hiding-parameters run)
  (define (values-now) (and usual-settings (parameterize ([current-notes #f]) (parameter-values))))
  (define before (values-now))
  (run)
  (unless (equal? before (values-now)) (give-up! 'plain)))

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
    ;; Nothing is loaded for a module that the test has already, as when `lazy-require` names one of its imports.
    (define (loaded-before?)
      (parameterize ([current-notes #f])
        (with-handlers ([exn:fail? not])
          (define resolved (noting-resolver path from syntax #f))
          (and (module-declared? resolved) (would-be-declared? resolved)))))
    (when (and load? (load-could-differ?) (not (loaded-before?))) (give-up! 'plain))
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
             [(and (not from) (ran-early? resolved)) (give-up! 'plain)]
             [load? (set! asked-for (cons resolved asked-for))]
             [(and (hash-ref preloaded resolved #f) (not (would-be-declared? resolved))) (give-up! 'plain)])
       resolved])]))
