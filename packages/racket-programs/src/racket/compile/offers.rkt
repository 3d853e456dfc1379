#lang racket/base
;; Hashes what a module offers to those that are compiled against it, apart from its body and its `test` and `main`
;; submodules. import-uses.rkt sees which of these a compilation takes.
;;
;;   (INTERFACE MACROS ((NAME HASH) ...))
;;
;; INTERFACE is what any of them can tell: its imports, its exports, and whatever may have an effect in a visit.
;; MACROS is all its code and syntax for compile time. Each NAME has what the optimizer knows of it, or that it is a macro.
(require racket/fasl
         setup/dirs
         syntax/modresolve
         (only-in '#%linklet hash->linklet-bundle instance-variable-value linklet-export-variables linklet-import-variables)
         "../observe.rkt"
         "linklets.rkt"
         "machine-code.rkt"
         "visits.rkt")
(provide offers-of)

(define (hash-of value) (sha1-bytes (s-exp->fasl value)))
(define (hex bytes) (number->string (for/fold ([number 1]) ([byte (in-bytes bytes 0 10)]) (+ (* 256 number) byte)) 16))

(define (written bundle)
  (define out (open-output-bytes))
  (write (hash->linklet-bundle bundle) out)
  (get-output-bytes out))

;; The same, with each module path index as the paths that it is joined from.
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

;; What `visit-of` gives, or #f if a compilation could reach its compile-time code or its syntax in some way that is not
;; watched: by a variable for compile time, by a portal, or by the namespace of a module that has no body.
(define (visit-in bundle declaration file)
  (define macros (hash-ref bundle 1 #f))
  (define (imports)
    (define links (hash-ref (instance-variable-value declaration 'phase-to-link-modules) 1))
    (for*/list ([(names link) (in-parallel (linklet-import-variables macros) (list* #f #f links))] [name names])
      (import name (and link (spelled (link->list link))) (and link (is-rackets? (car (link->list link)) file)))))
  (and (hash-ref bundle 0 #f)
       (<= (hash-ref bundle 'max-phase 0) 1)
       (hash-empty? (instance-variable-value declaration 'portal-stxes (lambda () (hash))))
       (or (not macros) (null? (linklet-export-variables macros)))
       (cond [(not macros) (cons null null)]
             [(expression-of (machine-code-of macros)) => (lambda (expression) (visit-of expression (imports)))]
             [else #f])))

;; Pairs of a name and what is known of it. What is inlined names its own imports by their places among the links.
(define (known-of bundle declaration)
  (define links (hash-ref (instance-variable-value declaration 'phase-to-link-modules) 0 null))
  (define (with-links known)
    (define needs-links? (regexp-match? #rx"import" (format "~a" (prefab-struct-key known))))
    (cons known (and needs-links? (spelled (map link->list links)))))
  (let collect ([table (if (hash-ref bundle 0 #f) (knowledge-of (hash-ref bundle 0)) (hash))])
    (apply append (hash-map table (lambda (name known) (if (hash? known) (collect known) (list (cons name (with-links known))))) #t))))

;; `code` is what this thread has compiled `file` to. #f if it counts whole.
(define (offers-of code file)
  (define-values (folder _name _folder?) (split-path file))
  (define bundles (filter (lambda (bundle) (not (test-or-main? (car bundle)))) (bundles-of code)))
  (define (is-watchable? bundle)
    ;; Such a module has one instance for all compilations.
    (and (is-machine-code? (hash-ref bundle 'decl)) (not (hash-ref bundle 'cross-phase-persistent? #f))))
  ;; By text, which a name that the expander has made up can share with another.
  (define names (make-hash))
  (define (offer! name value)
    (hash-update! names (symbol->string name) (lambda (old) (sort (cons (hash-of (cons name value)) old) bytes<?)) null))
  (define (describe place bundle)
    (define declaration (declaration-of bundle))
    (define visit (visit-in bundle declaration file))
    (define compile-time (written (for/fold ([rest bundle]) ([key '(0 side-effects hash-code pre post)]) (hash-remove rest key))))
    (for ([name (if visit (car visit) null)]) (offer! name place))
    (for ([entry (known-of bundle declaration)]) (offer! (car entry) (cons place (cdr entry))))
    (values (list place (imports-and-exports bundle) (if visit (cdr visit) compile-time)) (cons place compile-time)))
  (and (andmap is-watchable? (map cdr bundles))
       (parameterize ([current-write-relative-directory folder] [current-load-relative-directory folder])
         (define-values (interface macros) (for/lists (a b) ([bundle bundles]) (describe (car bundle) (cdr bundle))))
         (list (hex (hash-of interface))
               (hex (hash-of macros))
               (hash-map names (lambda (name hashes) (list name (hex (hash-of hashes)))) #t)))))
