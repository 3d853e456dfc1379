#lang racket/base
;; The files that `define-runtime-path` names, as the embedder finds and records them.
(require racket/list)
(provide runtime-paths-lookup skipping-needless-visits runtime-paths-in)

;; Gives a procedure that lists a module's run-time paths, or gives #f if the module fails. It visits each in `namespace`.
(define (runtime-paths-lookup namespace)
  (define known (make-hash))
  (parameterize ([current-namespace namespace])
    (namespace-require/expansion-time '(only racket/runtime-path runtime-paths)))
  (define (ask module-path)
    (parameterize ([current-namespace namespace])
      (with-handlers ([exn:fail? (lambda (_) #f)])
        (namespace-require/expansion-time `(only ,module-path))
        (cadr (syntax->datum (expand `(runtime-paths ,module-path)))))))
  (lambda (module-path) (hash-ref! known module-path (lambda () (ask module-path)))))

;; To learn one module's run-time paths, the embedder expands
;;   (module m racket/kernel (#%require (only MODULE) racket/runtime-path) (runtime-paths MODULE))
;; That instantiates the macros of all that the module depends on, afresh each time, and is most of its work. This
;; resolver first asks `runtime-paths-of`, which keeps its instances. Where there is no path, as in nearly every module,
;; it gives `m` two empty modules instead. If the embedder asks in another way, nothing is skipped.
(define (skipping-needless-visits resolver runtime-paths-of embedders-namespace)
  (define skipped #f)
  (eval NO-RUNTIME-PATHS embedders-namespace)
  (case-lambda
    [(name source) (resolver name source)]
    [(module-path from syntax load?)
     (define asks? (and syntax load? (question? from) (not (symbol? module-path))))
     (when asks? (set! skipped (and (null? (runtime-paths-of module-path)) from)))
     (cond [(not (and from (eq? from skipped))) (resolver module-path from syntax load?)]
           [(eq? module-path 'racket/runtime-path) (make-resolved-module-path 'plt-no-runtime-paths)]
           [asks? (make-resolved-module-path '#%kernel)]
           [else (resolver module-path from syntax load?)])]))

(define NO-RUNTIME-PATHS
  '(module plt-no-runtime-paths '#%kernel
     (#%require (for-syntax '#%kernel))
     (#%provide runtime-paths)
     (define-syntaxes (runtime-paths) (lambda (_) (quote-syntax '())))))

;; While a module is expanded, its name has a number added.
(define (question? from)
  (define name (and from (resolved-module-path-name from)))
  (and (symbol? name) (regexp-match? #px"^m(\\[\\d+\\])?$" (symbol->string name))))

;; Reads the table that the embedder leaves for the distributor. An entry is (KEY PATH PADDING).
(define (runtime-paths-in executable)
  (define-values (_folder name _is-folder?) (split-path executable))
  ;; On macOS a GUI program is a folder.
  (define file
    (if (directory-exists? executable)
        (build-path executable "Contents" "MacOS" (path-replace-extension name #""))
        executable))
  (call-with-input-file* file
    (lambda (in)
      (if (regexp-match-positions #rx#"rUnTiMe-paths[)]" in)
          (remove-duplicates (filter bytes? (map cadr (cadr (read in)))))
          '()))))
