#lang racket/base
;; Starts the tracer, and brings its notes to the work. This and what it requires are loaded only on demand.
(require ffi/unsafe/vm
         "../notes.rkt" "linux.rkt" "listener.rkt" "call-arguments.rkt" "traced-sockets.rkt" "traced-calls.rkt"
         "own-processes.rkt" "tracer-processes.rkt")
(provide start-tracer! new-notes changes announce!)

(define-values (open-bytes-out open-bytes-in fasl-write fasl-read)
  (apply values (map vm-primitive '(open-bytevector-output-port open-bytevector-input-port fasl-write fasl-read))))

(define-values (socket work) (values #f #f))
(define chunk (make-buffer 65536))

;; In atomic mode. Gives #f, or why there is no tracer. For `allows?`, see tracing.rkt.
(define (start-tracer! into allows?)
  (define (judge! written)
    (unless refused?
      (set! refused? (not (with-handlers* ([exn:fail? not]) (allows? written))))))
  (define (on-start)
    (take-for-tracer! into (lambda (note)
                             (when (memq (car note) '(unseen disturbed)) (judge! #f))
                             (add! note)))
    (current-write-handler judge!)
    (current-reach-handler (lambda () (judge! #f))))
  (note-session!)
  (for ([entry (open-descriptors)]) (own-socket! (cdr entry)))
  (define started (fork-tracer! on-start (lambda (listener work) (on-call into listener work)) on-request))
  (cond [(string? started) started]
        [else (set!-values (socket work) (values started (sys 'getpid))) #f]))

;; In the tracer

(define SIGKILL 9)
;; After an effect has been refused, every process is killed at its next call.
(define refused? #f)

(define unsent null)
(define (add! note)
  (when (eq? (car note) 'write) (count-change!))
  (set! unsent (cons note unsent)))

;; The kernel numbers the calls, so a gap is one that was interrupted before the tracer had received it.
(define last-id #f)

(define (on-call into listener work)
  (define id (get call 0 8 #f))
  (when (and last-id (not (= id (add1 last-id)))) (note-interruption! into))
  (set! last-id id)
  (define error
    (let/ec escape
      (call-with-exception-handler escape (lambda () (note-call! into (= (caller) work))))))
  (cond [(unreadable? error)
         (unless (memv (unreadable-error error) (list EFAULT ESRCH))
           (unseen! into "a process hid its memory from the tracer"))]
        [(exn? error)
         (unseen! into "the tracer could not follow a call: ~a" (car (regexp-match #rx"[^\n]*" (exn-message error))))])
  (unless (or refused? (answer! listener (and (integer? error) error))) (note-interruption! into))
  (when refused?
    (sys 'kill (caller) SIGKILL)
    (sys 'kill (- (run-session)) SIGKILL)))

(define (on-request from-work)
  (define-values (request _) (receive-descriptor from-work))
  (when request
    (define-values (out written) (open-bytes-out))
    (fasl-write (cons (reverse unsent) (other-connections)) out)
    (set! unsent null)
    (define reply (written))
    (send-descriptor from-work (bytes-length reply))
    (let more ([done 0])
      (define size (min 65536 (- (bytes-length reply) done)))
      (bytes-copy! (buffer-bytes chunk) 0 reply done (+ done size))
      (define count (if (zero? size) 0 (sys 'write from-work chunk size)))
      (when (> count 0) (more (+ done count)))))
  request)

;; In the work

;; In atomic mode. Gives the notes since the last time, paired with all connections so far to servers that are not
;; the work's. Gives #f if the tracer has gone, or this is a fork of the work.
(define (new-notes)
  ;; A call that fails and means nothing. By its number, the tracer learns of a gap before it.
  (sys 'faccessat -1 0)
  (define-values (size _)
    (if (and (= work (sys 'getpid)) (send-descriptor socket 1)) (receive-descriptor socket) (values #f #f)))
  (define reply (and size (make-bytes size)))
  (and reply
       (let more ([done 0])
         (define count (and (< done size) (sys 'read socket chunk (min 65536 (- size done)))))
         (cond [(not count) (fasl-read (open-bytes-in reply))]
               [(<= count 0) #f]
               [else (bytes-copy! reply done (buffer-bytes chunk) 0 count) (more (+ done count))]))))
