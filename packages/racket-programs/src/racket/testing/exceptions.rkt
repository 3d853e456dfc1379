#lang racket/base
;; Loads some modules from their source with errortrace, and tells where each exception that is shown was raised.
;; It writes no bytecode.
(provide trace-exceptions!)

(define MOST-FRAMES 200)

;; `files` are the modules' paths, as byte strings. `on-raise` gets a message, and a (FILE LINE COLUMN) for each frame.
(define (trace-exceptions! files on-raise)
  (define instrument ((dynamic-require 'errortrace/errortrace-lib 'make-errortrace-compile-handler)))
  (define key (dynamic-require 'errortrace/errortrace-key 'errortrace-key))
  (define plain-compile (current-compile))
  (define plain-load (current-load/use-compiled))
  (current-load/use-compiled
   (lambda (path name)
     (define-values (folder _name _folder?) (split-path path))
     (if (member (path->bytes path) files)
         (parameterize ([current-compile instrument] [current-load-relative-directory folder])
           ((current-load) path name))
         (parameterize ([current-compile plain-compile]) (plain-load path name)))))

  ;; A mark is the expression, followed by its source location.
  (define (frames-of marks)
    (for/list ([mark (continuation-mark-set->list marks key)]
               [_ MOST-FRAMES]
               #:when (and (pair? mark) (path? (cadr mark)) (caddr mark) (cadddr mark)))
      (list (path->bytes (cadr mark)) (caddr mark) (cadddr mark))))

  ;; rackunit also calls this handler, for the first word of its report.
  (define display-error (error-display-handler))
  (error-display-handler
   (lambda (text raised)
     (cond [(not (exn? raised)) (on-raise text (frames-of (current-continuation-marks)))]
           [(not (failed-check? raised)) (on-raise (exn-message raised) (frames-of (exn-continuation-marks raised)))])
     (display-error text raised))))

(define (failed-check? raised)
  (and (module-declared? 'rackunit/private/base)
       ((dynamic-require 'rackunit/private/base 'exn:test:check?) raised)))
