#lang racket/base
;; Hashes a module's interface: what any compilation above it can tell, although it uses nothing of the module. That is its
;; imports, its exports, and whatever may have an effect in a visit, outside its `test` and `main` submodules.
(require racket/fasl
         setup/dirs
         syntax/modresolve
         (only-in '#%linklet hash->linklet-bundle instance-variable-value linklet-export-variables linklet-import-variables)
         "../observe.rkt"
         "linklets.rkt"
         "machine-code.rkt"
         "visits.rkt")
(provide interface-of)

(define (hash-of value) (sha1-bytes (s-exp->fasl value)))

(define (compile-time-part bundle)
  (define out (open-output-bytes))
  (define part (for/fold ([rest bundle]) ([key '(0 side-effects hash-code pre post)]) (hash-remove rest key)))
  (write (hash->linklet-bundle part) out)
  (get-output-bytes out))

;; The value, with each module path index as the paths that it is joined from.
(define (spelled value)
  (cond [(pair? value) (cons (spelled (car value)) (spelled (cdr value)))]
        [(module-path-index? value)
         (define-values (path base) (module-path-index-split value))
         (vector path (spelled base) (module-path-index-submodule value))]
        [else value]))

(define (imports-and-exports bundle)
  (define code (hash->linklet-bundle bundle))
  (define-values (variables macros) (module-compiled-exports code 'defined-names))
  (define (sorted items) (sort (map hash-of (spelled items)) bytes<?))
  (list (sorted (module-compiled-imports code))
        (for/list ([by-phase (list variables macros)])
          (sorted (for*/list ([phase by-phase] [export (cdr phase)]) (cons (car phase) export))))
        (for/list ([key '(min-phase max-phase language-info cross-phase-persistent? realm)]) (hash-ref bundle key #f))))

(define collects (path->bytes (path->directory-path (simplify-path (find-collects-dir) #f))))
(define (is-rackets? index file)
  (define resolved (resolve-module-path-index index file))
  (define name (if (pair? resolved) (cadr resolved) resolved))
  (or (symbol? name) (regexp-match? (bytes-append #"^" (regexp-quote collects)) (simplify-path name #f))))

;; What `effects-of` gives, or #f if a compilation could reach its compile-time code or its syntax in some way that is not
;; watched: by a variable for compile time, by a portal, or by the namespace of a module that has no body.
(define (effects-in bundle file)
  (define declaration (declaration-of bundle))
  (define macros (hash-ref bundle 1 #f))
  (define (imports)
    (define links (hash-ref (instance-variable-value declaration 'phase-to-link-modules) 1))
    (for*/list ([(names link) (in-parallel (linklet-import-variables macros) (list* #f #f links))] [name names])
      (import name (and link (spelled (link->list link))) (and link (is-rackets? (car (link->list link)) file)))))
  (and (hash-ref bundle 0 #f)
       (<= (hash-ref bundle 'max-phase 0) 1)
       (hash-empty? (instance-variable-value declaration 'portal-stxes (lambda () (hash))))
       (or (not macros) (null? (linklet-export-variables macros)))
       (cond [(not macros) null]
             [(expression-of (machine-code-of macros)) => (lambda (expression) (effects-of expression (imports)))]
             [else #f])))

;; `code` is what this thread has compiled `file` to. #f if the module counts whole.
(define (interface-of code file)
  (define-values (folder _name _folder?) (split-path file))
  (define bundles (filter (lambda (bundle) (not (test-or-main? (car bundle)))) (bundles-of code)))
  (define (is-watchable? bundle)
    ;; Such a module has one instance for all compilations.
    (and (is-machine-code? (hash-ref bundle 'decl)) (not (hash-ref bundle 'cross-phase-persistent? #f))))
  (define (describe place bundle)
    (list place (imports-and-exports bundle) (or (effects-in bundle file) (compile-time-part bundle))))
  (and (andmap is-watchable? (map cdr bundles))
       (parameterize ([current-write-relative-directory folder] [current-load-relative-directory folder])
         (hash-of (map describe (map car bundles) (map cdr bundles))))))
