#lang racket/base
;; Runs the command of watch mode under the tracer, and ends as it ends. command-reads.ts is the other side.
;; The first request is (run WORD ...). To each later one, and at the end, it replies on descriptor 3 with (notes NOTE ...),
;; which are those since the last reply. If there is no such program, it replies (missing).
(require "../channel.rkt" "../observe.rkt" "start-command.rkt"
         (only-in '#%unsafe unsafe-file-descriptor->port))

(define words (cdr (next-request)))
(reply-to! (unsafe-file-descriptor->port 3 'replies '(write)))
(void (observe!))
(define notes (make-notes))

(define told (make-hash))
(define (tell-new-notes!)
  (with-handlers ([exn:fail:filesystem? void])
    (apply reply! 'notes (for/list ([note (notes->report notes)] #:unless (hash-ref told note #f))
                           (hash-set! told note #t)
                           note))))

;; Signals go to the whole process group, so the command gets them by itself.
(define-values (process output input errors)
  (parameterize ([current-notes notes]) (start-command words (current-output-port) (current-error-port))))
(break-enabled #f)
(unless process (reply! 'missing) (exit 127))
(let follow ()
  (cond [(eq? process (sync process (current-input-port))) (tell-new-notes!)]
        [(with-handlers ([exn:fail? void]) (eof-object? (next-request))) (subprocess-kill process #f) (sync process)]
        [else (tell-new-notes!) (follow)]))
(exit (subprocess-status process))
