#lang racket/base
;; Puts a tracer above the running Racket. Most systems let a process read only its descendants' memory, so this one
;; forks twice, and the work goes on in the grandchild:
;;
;;   supervisor   The process that the engine started. It ends as the work ends, and replaces a tracer that dies.
;;   tracer       Answers the calls that the filter holds up, until the last process that has the filter has ended.
;;   work         Has the filter, and all else that the process had.
;;
;; Call this in atomic mode, which the supervisor and the tracer never leave: none of the work's threads may run there.
(require "linux.rkt" "call-filter.rkt" "listener.rkt")
(provide fork-tracer!)

(define-values (SIGKILL SIGCHLD SIGCONT SIG_SETMASK WNOHANG WUNTRACED __WALL) (values 9 17 18 2 1 2 #x40000000))
(define-values (PR_SET_DUMPABLE PR_SET_NAME PR_GET_SECCOMP PR_SET_CHILD_SUBREAPER) (values 4 15 21 36))
(define-values (all-signals work-signals scratch) (values (make-buffer 8) (make-buffer 8) (make-buffer 128)))
(put! all-signals 0 8 -1)

;; In the tracer, (on-start) comes first, (on-call LISTENER WORK) must answer each call, and (on-request SOCKET) gives
;; #f once the work has closed its end. In the work, this gives that end, or a sentence that says why there is no tracer.
(define (fork-tracer! on-start on-call on-request)
  (or (why-untraceable)
      (let-values ([(from-tracer to-supervisor) (socket-pair)])
        (sys 'rt_sigprocmask SIG_SETMASK all-signals work-signals 8)
        (define tracer (if from-tracer (fork) -1))
        (when (> tracer 0) (never-returning (lambda () (supervise tracer from-tracer))))
        (when from-tracer (sys 'close from-tracer))
        (begin0 (if (zero? tracer) (fork-work! to-supervisor on-start on-call on-request) NO-ROOM)
                (when to-supervisor (sys 'close to-supervisor))
                (sys 'rt_sigprocmask SIG_SETMASK work-signals 0 8)))))

(define NO-ROOM "the system has no room for another process")

(define (fork-work! to-supervisor on-start on-call on-request)
  (define-values (from-work to-tracer) (socket-pair))
  (define work (if from-work (fork) -1))
  (when (> work 0)
    (never-returning (lambda () (on-start) (trace work from-work to-supervisor on-call on-request))))
  (define listener (and (zero? work) (tracer-ready? from-work to-tracer) (install-filter!)))
  (define traced? (and listener (>= listener 0)))
  (send-descriptor to-supervisor (sys 'getpid) (and traced? listener))
  (cond [traced? (send-descriptor to-tracer 0 listener) (sys 'close listener) to-tracer]
        [else (when to-tracer (sys 'close to-tracer))
              (cond [listener (refusal listener)]
                    [(zero? work) "the system does not let one process read another's memory"]
                    [else NO-ROOM])]))

(define (tracer-ready? from-work to-tracer)
  (sys 'close from-work)
  (define-values (ready _) (receive-descriptor to-tracer))
  (eqv? ready 1))

(define (refusal error)
  (if (eqv? error EBUSY) "another program is tracing this one already" "the kernel or a container refuses seccomp"))

(define (why-untraceable)
  (cond
    ;; A fork has only the calling thread.
    [(pair? (cdr (directory-list "/proc/self/task"))) "it had started a future or another thread of the system first"]
    [(zero? (sys 'prctl PR_GET_SECCOMP)) #f]
    ;; A container's filter may kill a process that asks, so a child tries it first.
    [else
     (define child (fork))
     (when (zero? child)
       (sys 'prctl PR_SET_DUMPABLE 0)
       (define listener (install-filter!))
       (when (>= listener 0)
         (sys 'close listener)
         (memory-of (sys 'getpid) scratch 1))
       (sys 'exit_group (max 0 (- listener))))
     (cond [(or (< child 0) (< (sys 'wait4 child scratch) 0)) NO-ROOM]
           [(zero? (get scratch 0 4)) #f]
           [else (refusal (- (get scratch 1 1 #f)))])]))

(define (socket-pair)
  (if (zero? (sys 'socketpair 1 #o2000001 0 scratch)) (values (get scratch 0 4) (get scratch 4 4)) (values #f #f)))

(define (never-returning work)
  (with-handlers* ([void void]) (work))
  (sys 'exit_group 0))

;; Whoever reads a pipe of the work's, or waits for one of its locks, must not be kept waiting by a copy.
(define (take-over! name . kept)
  (for ([entry (open-descriptors)] #:unless (memv (car entry) kept)) (sys 'close (car entry)))
  (bytes-copy! (buffer-bytes scratch) 0 (bytes-append name #"\0"))
  (sys 'prctl PR_SET_NAME scratch)
  (sys 'prctl PR_SET_CHILD_SUBREAPER 1)
  (sys 'signalfd4 -1 all-signals 8))

;; Gives the signal's number and its sender.
(define (next-signal signals)
  (sys 'read signals scratch 128)
  (values (get scratch 0 4) (get scratch 12 4)))

(define (reap! flags on-end)
  (define pid (sys 'wait4 -1 scratch (+ WNOHANG __WALL flags)))
  (when (> pid 0)
    (on-end pid (get scratch 0 4))
    (reap! flags on-end)))

;; The tracer has a session of its own, so that it goes on serving a daemon after the work's group has been killed.
(define (trace work from-work to-supervisor on-call on-request)
  (sys 'setsid)
  (define signals (take-over! #"plt-tracer" from-work to-supervisor))
  (send-descriptor from-work (if (bytes? (memory-of work scratch 1)) 1 0))
  (define-values (_ first-listener) (receive-descriptor from-work))
  (when first-listener (prepare-listener! first-listener))
  (define working? #t)
  (let loop ([listener (or first-listener -1)] [requests from-work] [supervisor to-supervisor])
    (when (or working? (>= listener 0))
      (define-values (called requested orphaned signalled) (poll listener requests supervisor signals))
      (when (and (odd? called) (receive-call! listener)) (on-call listener work))
      (when (and working? (> orphaned 0)) (sys 'kill work SIGKILL))
      (when (> signalled 0)
        (next-signal signals)
        (reap! 0 (lambda (pid status)
                   (when (= pid work) (set! working? #f) (send-descriptor to-supervisor status)))))
      (loop (if (ended? called) -1 listener)
            (if (or (zero? requested) (on-request requests)) requests -1)
            (if (zero? orphaned) supervisor -1)))))

(define (ended? events) (and (> events 0) (even? events)))

;; Without a listener, every call that the filter holds up would fail. So the supervisor keeps a copy.
(define (supervise first-tracer from-tracer)
  (define signals (take-over! #"plt-supervisor" from-tracer))
  (define parent (sys 'getppid))
  (define-values (work listener) (receive-descriptor from-tracer))
  (define tracer first-tracer)
  (define (on-end pid status)
    (cond [(= #x7f (bitwise-and status #xff)) (when (= pid tracer) (sys 'kill pid SIGCONT))]
          [(and (= pid tracer) listener) (set! tracer (fork-substitute listener))])
    (when (and (eqv? pid work) (not (= #x7f (bitwise-and status #xff)))) (end-as status)))
  (let loop ([socket from-tracer])
    (define-values (told signalled) (poll socket signals))
    (define-values (status _) (if (zero? told) (values #f #f) (receive-descriptor socket)))
    (when status (end-as status))
    (when (> signalled 0)
      (define-values (signal sender) (next-signal signals))
      (cond [(= signal SIGCHLD) (reap! WUNTRACED on-end)]
            [(and work (= sender parent)) (sys 'kill work signal)]))
    ;; The tracer died between learning how the work ended and telling.
    (when (and (> told 0) (or (not work) (eqv? ESRCH (sys 'kill work 0)))) (end-as SIGKILL))
    (loop (if (zero? told) socket -1))))

;; It lets every call go on, and notes nothing.
(define (fork-substitute listener)
  (define pid (fork))
  (when (zero? pid)
    (never-returning
     (lambda ()
       (sys 'setsid)
       (take-over! #"plt-tracer" listener)
       (answer-last-call! listener)
       (let loop ()
         (define events (poll listener))
         (when (and (odd? events) (receive-call! listener)) (answer! listener))
         (unless (ended? events) (loop))))))
  pid)

(define (end-as status)
  (define signal (bitwise-and status #x7f))
  (unless (zero? signal)
    (bytes-fill! (buffer-bytes scratch) 0)
    (sys 'prctl PR_SET_DUMPABLE 0)
    (sys 'rt_sigaction signal scratch 0 8)
    (put! scratch 0 8 (bitwise-xor #xffffffffffffffff (arithmetic-shift 1 (sub1 signal))))
    (sys 'rt_sigprocmask SIG_SETMASK scratch 0 8)
    (sys 'kill (sys 'getpid) signal))
  (sys 'exit_group (bitwise-and (arithmetic-shift status -8) #xff)))
