#lang racket/base
;; Runs a command under the tracer. Its first argument is a file that holds the program and its arguments, as bytes that
;; no locale can spoil, and that it removes once the command has started. To the second it writes (STATUS SIGNALLED?
;; NOTES), where the status is #f if there is no such program. call.ts is the other side.
(require "../observe.rkt"
         (only-in '#%foreign ffi-call ffi-obj ffi-lib _int32))

(define-values (file report) (vector->values (current-command-line-arguments)))
(define words (call-with-input-file* file read))
(define always (observe!))
(define notes (make-notes))
(define windows? (eq? (system-type) 'windows))

(define (executable? path) (and (file-exists? path) (or windows? (memq 'execute (file-or-directory-permissions path)))))

;; The engine gives this process sockets to print to, which a script could not open as /dev/stderr. So it gets pipes.
(define (start program . rest)
  (define path
    (cond [(equal? program #"") #f]
          [(regexp-match? #rx#"[/\\]" program) (path->complete-path (bytes->path program))]
          [else (find-executable-path (bytes->path program))]))
  (if (and path (executable? path)) (apply subprocess #f (current-input-port) #f path rest) (values #f #f #f #f)))

(define chunk (make-bytes 65536))

;; Gives whether the pipe is still open. When its reader has gone, the command must learn that as it would from a pipe.
(define (copy-ready! from to)
  (define count (read-bytes-avail!* chunk from))
  (and (not (eof-object? count))
       (with-handlers ([exn:fail:filesystem:errno? (lambda (_) (close-input-port from) #f)])
         (write-bytes chunk to 0 count)
         #t)))
(for ([port (list (current-output-port) (current-error-port))]) (file-stream-buffer-mode port 'none))

(define signalled? #f)

(define (send-signal! process signal)
  (if windows?
      (subprocess-kill process #t)
      ((ffi-call (ffi-obj #"kill" (ffi-lib #f)) (list _int32 _int32) _int32) (subprocess-pid process) signal)))

;; `pipes` pairs each with where it goes. Ctrl-C reaches the command from the terminal.
(define (follow process pipes)
  (define ended? (not (eq? (subprocess-status process) 'running)))
  (define open (for/list ([pipe pipes] #:when (copy-ready! (car pipe) (cdr pipe))) pipe))
  (cond
    [ended? (for* ([pipe open] [_ 16]) (copy-ready! (car pipe) (cdr pipe)))
            (subprocess-status process)]
    [else (with-handlers ([exn:break? (lambda (break)
                                        (set! signalled? #t)
                                        (cond [(exn:break:terminate? break) (send-signal! process 15)]
                                              [(exn:break:hang-up? break) (send-signal! process 1)]))])
            (apply sync/enable-break process (map car open)))
          (follow process open)]))

;; A replay would not start it. The tracer is this process's parent, and adopts what the command leaves.
(define (left-running?)
  (with-handlers ([exn:fail? not])
    (define parent (cadr (call-with-input-file* "/proc/self/stat" (lambda (in) (regexp-match #px"^.*\\) . (\\d+)" in)))))
    (and (equal? (call-with-input-file* (format "/proc/~a/comm" parent) read-line) "plt-tracer")
         (call-with-input-file* (format "/proc/~a/task/~a/children" parent parent)
                                (lambda (in) (regexp-match? #px"\\d \\d" in))))))

(break-enabled #f)
(define-values (process output input errors) (parameterize ([current-notes notes]) (apply start words)))
(delete-file file)
(define status
  (and process (follow process (list (cons output (current-output-port)) (cons errors (current-error-port))))))
(when (left-running?) (note! notes 'unseen #"it left a process running"))
(call-with-output-file* report (lambda (out) (write (list status signalled? (notes->report notes always)) out)))
