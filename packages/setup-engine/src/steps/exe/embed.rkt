#lang racket/base
;; Makes one executable with Racket's embedder. It reads
;;   (REPORT DESTINATION GUI? FLAGS STARTED EXTRA COMPILED-ROOTS)
;; where STARTED are the module paths that FLAGS require, and EXTRA those that are loaded by name. It writes
;;   (NOTES EXECUTABLE MODULES RUNTIME-PATHS)
;; to the file REPORT, since the modules that it visits may print. Each of MODULES is (FILE COLLECTION-PATH-OR-#f).
(require compiler/embed
         racket/list
         setup/collects
         syntax/modcode
         syntax/modresolve
         'plt-observe
         'plt-runtime-paths)

(define-values (report given gui? flags started extra roots) (apply values (read)))
(define destination (embedding-executable-add-suffix (string->path given) gui?))
(current-compiled-file-roots (for/list ([root roots]) (if (equal? root "same") 'same (string->path root))))
;; The embedder declares some modules twice in its namespace, which fails for one that has been instantiated there.
(define embedders-namespace (make-base-namespace))
(define our-namespace (make-base-namespace))

(define (file-of module-path)
  (define resolved (resolve-module-path module-path #f))
  (if (pair? resolved) (cadr resolved) resolved))

;; `racket -l` asks a module's language how to set up printing, and loads these for that.
(define (language-modules module-path)
  (define info (module-compiled-language-info (get-module-code (file-of module-path))))
  (define ask (and info ((dynamic-require (vector-ref info 0) (vector-ref info 1)) (vector-ref info 2))))
  (for/list ([each (if info (cons info (ask 'configure-runtime '())) '())]) (vector-ref each 0)))

;; With the readers of its `#lang`, a module can also be loaded from a copy of its source.
(define (readers module-path)
  (define asked '())
  (define file (file-of module-path))
  (when (file-exists? file)
    (parameterize ([current-reader-guard (lambda (reader) (set! asked (cons reader asked)) reader)])
      (call-with-input-file* file (lambda (in) (read-language in void)))))
  (filter (lambda (reader) (module-declared? reader #t)) (reverse asked)))

;; The engine knows each module by its stamp, so no notes are taken while the embedder reads one. They start again when
;; it next resolves a name, which it does before any of the module's code can run.
(define notes (make-notes))
(define embedded (make-hash))
(define reading? #f)

(define (before-reading! file)
  (hash-set! embedded file #t)
  (set! reading? #t)
  (current-notes #f)
  #f)

(define ((resuming-notes resolver) . arguments)
  (when reading?
    (set! reading? #f)
    (current-notes notes))
  (apply resolver arguments))

(define (embed)
  (define others
    (parameterize ([current-namespace our-namespace])
      (remove-duplicates (append extra (append-map language-modules started) (append-map readers extra)))))
  (define resolver (skipping-needless-visits (current-module-name-resolver) our-namespace embedders-namespace))
  (parameterize ([current-module-name-resolver (resuming-notes resolver)])
    (create-embedding-executable
     destination
     #:gracket? gui?
     #:modules (append (for/list ([each started]) `(#t ,each (main configure-runtime)))
                       (for/list ([each others] #:unless (member each started)) `(#t ,each)))
     #:cmdline (cons "-U" flags)
     #:collects-path '()
     #:aux '((config-dir . "etc"))
     #:expand-namespace embedders-namespace
     #:src-filter before-reading!)))

(define (modules)
  (define cache (make-hash))
  (for/list ([file (sort (hash-keys embedded) path<?)])
    (define module-path (path->module-path file #:cache cache))
    (list (path->bytes file) (and (pair? module-path) (eq? (car module-path) 'lib) (cadr module-path)))))

(define always (observe!))
(with-handlers ([exn:fail? (lambda (raised) (eprintf "~a\n" (exn-message raised)) (exit 1))])
  (parameterize ([current-notes notes]) (embed)))
(define result
  (list (notes->report always notes) (path->bytes destination) (modules) (runtime-paths-in destination)))
(call-with-output-file* report (lambda (out) (write result out)))
