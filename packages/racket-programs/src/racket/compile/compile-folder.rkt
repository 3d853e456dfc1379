#lang racket/base
;; Compiles a PLaneT package that is installed outside the graph. The request is (compile FOLDER), and only that
;; folder is written to.
(require compiler/cm
         compiler/compiler
         setup/getinfo
         "../channel.rkt")

(end-with-engine!)
(define folder (path->directory-path (path->complete-path (cadr (next-request)))))
(define inside (regexp (string-append "^" (regexp-quote (path->string folder)))))

(define (skip path)
  (define-values (base name _) (split-path path))
  (and (not (regexp-match? inside path))
       (or (file-stamp-in-paths path (list base)) (cons -inf.0 ""))))

;; Each module gets a namespace and a thread of its own, started by the main thread, so that none sees what a reader or
;; a macro has done for another. `chain` holds the modules that are waiting for this one.
(define current (make-hash))
(define (compile-alone file chain)
  (define needs (make-channel))
  (define outcome (list (make-exn:fail (format "~a: a macro or reader ended the compilation" file) (current-continuation-marks))))
  (define (skip-or-compile other)
    (or (skip other)
        (let ([answer (make-channel)])
          (unless (or (equal? other file) (member other chain) (hash-ref current other #f))
            (channel-put needs (cons other answer))
            (for-each raise (channel-get answer)))
          #f)))
  (define compiling
    (parameterize ([current-namespace (make-base-empty-namespace)]
                   [current-environment-variables (environment-variables-copy (current-environment-variables))]
                   [exit-handler (lambda (status) (error 'exit "called with ~e while compiling" status))]
                   [manager-skip-file-handler skip-or-compile])
      (thread (lambda () (set! outcome (with-handlers ([(lambda (_) #t) list]) (managed-compile-zo file) null))))))
  (let wait ()
    (define need (sync compiling needs))
    (when (pair? need)
      (channel-put (cdr need) (compile-alone (car need) (cons file chain)))
      (wait)))
  (hash-set! current file (null? outcome))
  ;; What was raised, if anything.
  outcome)

(error-print-context-length 0)
(parameterize ([current-namespace (make-base-empty-namespace)]
               [current-input-port (open-no-input)]
               [current-security-guard
                (make-security-guard (current-security-guard)
                                     void
                                     (lambda (who host port role) (error who "compiling does not use the network")))])
  (compile-directory-zos folder
                         (get-info/full folder)
                         #:verbose #f
                         #:skip-doc-sources? #t
                         #:managed-compile-zo
                         (lambda (file) (for-each raise (compile-alone (simplify-path (path->complete-path file)) null)))))
(reply! 'done)
