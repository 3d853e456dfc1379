#lang racket/base
;; Each evaluator has a namespace of its own, and would load hundreds of modules into it. This loads each module's
;; bytecode once, and attaches its declaration. A declaration is only code; no instance is shared.
(provide share-declarations!)

;; With another value for any of these, a load could declare something else, or be refused.
(define PARAMETERS
  (list current-load current-eval current-code-inspector current-security-guard use-compiled-file-paths
        use-compiled-file-check current-compiled-file-roots use-collection-link-paths current-library-collection-links
        use-user-specific-search-paths current-library-collection-paths))
(define (settings) (for/list ([parameter (in-list PARAMETERS)]) (parameter)))

;; Sets the load handler of the calling thread. `attached` are the modules that evaluators get from its namespace.
;; `resolve` is the module name resolver with which to find imports. `changed` tells what the manual may have changed.
;; After temporary `files` no further module is loaded here, and after `anything` none is attached.
(define (share-declarations! attached resolve changed)
  (define own (current-namespace))
  (define usual (settings))
  (define load-module (current-load/use-compiled))
  (define load-file (current-load))
  ;; A sandbox leaves out the folders that do not exist.
  (define of-sandbox
    (parameterize ([current-library-collection-paths (filter directory-exists? (current-library-collection-paths))])
      (settings)))
  (define shared (make-base-empty-namespace))
  (for ([module (in-list attached)]) (namespace-attach-module own module shared))

  ;; By name: whether the module and all that it imports are declared in `shared`.
  (define declared (make-hasheq))
  (define (declare! index)
    (define name (module-path-index-resolve index #t))
    (unless (hash-ref declared name #f)
      (for* ([imports (in-list (module->imports name))] #:when (car imports) [import (in-list (cdr imports))])
        (declare! (relative-to index import)))
      (hash-set! declared name #t))
    name)

  ;; Compiling a source runs code, which each evaluator has to see for itself.
  (define (load-bytecode path name)
    (when (or (changed) (not (regexp-match? #rx#"[.]zo$" (path->bytes path)))) (error "not shared"))
    (load-file path name))

  ;; Attaching resolves every import of every module once more, and that would be most of its time.
  (define resolved (make-hash))
  (define ((remembering notify) . arguments)
    (apply (case-lambda
             [(name namespace) (notify name namespace)]
             [(path from syntax load?)
              (if (and from (not load?))
                  (hash-ref! resolved (cons path from) (lambda () (resolve path from syntax #f)))
                  (resolve path from syntax load?))])
           arguments))

  ;; It fails, with no effect, if the namespace has a declaration of its own of one of the imports.
  (define (attach! path)
    (with-handlers ([exn:fail? not])
      (define name
        (parameterize ([current-namespace shared] [current-module-declare-name #f] [current-module-declare-source #f]
                       [current-module-name-resolver resolve] [current-load/use-compiled load-module]
                       [current-load load-bytecode])
          (declare! (module-path-index-join path #f))))
      (and (eq? name (current-module-declare-name))
           (parameterize ([current-module-name-resolver (remembering (current-module-name-resolver))])
             (namespace-attach-module-declaration shared name)
             #t))))

  ;; A thread that is killed inside would leave the tables locked, so only one at a time may try, and none waits.
  (define free (make-semaphore 1))
  (current-load/use-compiled
   (lambda (path expected)
     (unless (and (symbol? expected)
                  (not (eq? (changed) 'anything))
                  (not (eq? (namespace-module-registry own) (namespace-module-registry (current-namespace))))
                  (let ([now (settings)]) (or (equal? now of-sandbox) (equal? now usual)))
                  (call-with-semaphore free (lambda () (attach! path)) (lambda () #f)))
       (load-module path expected)))))

(define (relative-to self import)
  (define-values (path base) (module-path-index-split import))
  (if path (module-path-index-join path (and base (relative-to self base))) self))
