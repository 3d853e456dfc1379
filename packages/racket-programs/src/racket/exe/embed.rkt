#lang racket/base
;; Makes one executable with Racket's embedder. The request is
;;   (embed DESTINATION GUI? FLAGS STARTED LISTED LANGUAGES COMPILED-ROOTS)
;; where STARTED are the module paths that FLAGS require. Each of LISTED is (MODULE-PATH FAULT), and each of LANGUAGES is
;; (TEXT FAULT), with the message to give if it cannot be found. The reply is
;;   (done NOTES EXECUTABLE MODULES RUNTIME-PATHS)
;; where each of MODULES is (FILE COLLECTION-PATH-OR-#f).
(require compiler/embed
         racket/list
         setup/collects
         "../channel.rkt"
         "embedding-order.rkt"
         "named-modules.rkt"
         "../observe.rkt"
         "runtime-paths.rkt")

(end-with-engine!)
(define-values (given gui? flags started listed languages roots) (apply values (cdr (next-request))))
(define destination (embedding-executable-add-suffix (string->path given) gui?))
(current-compiled-file-roots (for/list ([root roots]) (if (equal? root "same") 'same (string->path root))))
;; The embedder declares some modules twice in its namespace, which fails for one that has been instantiated there.
(define embedders-namespace (make-base-namespace))
(define our-namespace (make-base-namespace))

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
  (define runtime-paths-of (runtime-paths-lookup our-namespace))
  (define entries
    (parameterize ([current-namespace our-namespace])
      (define others
        (append (append-map (lambda (entry) (apply listed-modules entry)) listed)
                (append-map (lambda (entry) (apply language-modules entry)) languages)
                (append-map printing-modules started)))
      (embedding-order started others runtime-paths-of)))
  (define resolver (skipping-needless-visits (current-module-name-resolver) runtime-paths-of embedders-namespace))
  (parameterize ([current-module-name-resolver (resuming-notes resolver)])
    (create-embedding-executable
     destination
     #:gracket? gui?
     #:modules entries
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

(current-input-port (open-no-input))
(define always (observe!))
(with-handlers ([exn:fail? (lambda (raised) (eprintf "~a\n" (exn-message raised)) (exit 1))])
  (parameterize ([current-notes notes]) (embed)))
(reply! 'done (notes->report always notes) (path->bytes destination) (modules) (runtime-paths-in destination))
