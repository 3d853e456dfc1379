#lang racket/base
;; Runs a command under the tracer. The request is (run REPORT WORD ...). Once the command has started, this makes the
;; file REPORT, and there it replies (ended STATUS SIGNALLED? NOTES). The status is #f if there is no such program.
;; call.ts is the other side.
(require "../channel.rkt" "../observe.rkt" "start-command.rkt"
         (only-in '#%foreign ffi-call ffi-obj ffi-lib _int32))

(define request (next-request))
(define always (observe!))
(define notes (make-notes))
(define windows? (eq? (system-type) 'windows))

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
;; The engine gives this process sockets to print to, which a script could not open as /dev/stderr. So it gets pipes.
(define-values (process output input errors) (parameterize ([current-notes notes]) (start-command (cddr request) #f #f)))
(reply-to! (open-output-file (bytes->path (cadr request))))
(define status
  (and process (follow process (list (cons output (current-output-port)) (cons errors (current-error-port))))))
(when (left-running?) (note! notes 'unseen #"it left a process running"))
(reply! 'ended status signalled? (notes->report notes always))
