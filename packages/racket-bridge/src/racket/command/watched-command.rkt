#lang racket/base
;; Runs the command of watch mode under the tracer, and ends as it ends. Its one argument is a file that holds the
;; program and its arguments, as bytes. command-reads.ts is the other side. For each line on descriptor 3, and at the
;; end, it writes one to descriptor 4: the notes since the last, or #f if there is no such program.
(require "../observe.rkt"
         (only-in '#%unsafe unsafe-file-descriptor->port))

(define file (vector-ref (current-command-line-arguments) 0))
(define words (call-with-input-file* file read))
(delete-file file)
(define questions (unsafe-file-descriptor->port 3 'questions '(read)))
(define answers (unsafe-file-descriptor->port 4 'answers '(write)))
(void (observe!))
(define notes (make-notes))

(define (answer! datum)
  (with-handlers ([exn:fail:filesystem? void])
    (write datum answers)
    (newline answers)
    (flush-output answers)))

(define (start program . rest)
  (define path
    (cond [(equal? program #"") #f]
          [(regexp-match? #rx#"/" program) (path->complete-path (bytes->path program))]
          [else (find-executable-path (bytes->path program))]))
  (and path (file-exists? path) (memq 'execute (file-or-directory-permissions path))
       (let-values ([(process output input errors)
                     (apply subprocess (current-output-port) (current-input-port) (current-error-port) path rest)])
         process)))

(define told (make-hash))
(define (tell-new-notes!)
  (answer! (for/list ([note (notes->report notes)] #:unless (hash-ref told note #f))
             (hash-set! told note #t)
             note)))

;; Signals go to the whole process group, so the command gets them by itself.
(define process (parameterize ([current-notes notes]) (apply start words)))
(break-enabled #f)
(unless process (answer! #f) (exit 127))
(let follow ()
  (cond [(eq? process (sync process questions)) (tell-new-notes!)]
        [(with-handlers ([exn:fail? void]) (eof-object? (read-line questions))) (subprocess-kill process #f) (sync process)]
        [else (tell-new-notes!) (follow)]))
(exit (subprocess-status process))
