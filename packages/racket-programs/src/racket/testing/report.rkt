#lang racket/base
;; What a test's process tells the engine, in BASE.report. report.ts reads it. The file holds these replies, in order:
;;   (begun TIMEOUT [IGNORED])   just before the test starts, with its own timeout or #f, and its pattern for stderr
;;   (matched)           when a first case has matched the pattern of `--case`
;;   (raised MESSAGE (FILE LINE COLUMN) ...)   with exceptions.rkt, for each exception that is shown
;;   (made PATH CLAIM)   before it makes a temporary file or folder
;;   (unguarded)         before it first runs code that only the tracer can follow, and that may start a process
;;   (shared)            before its first effect that another test could notice. Unless it runs alone, that ends it
;;   (hits (PART FLAGS) ...)   with coverage, a 0 or a 1 for each probe of instrument.rkt
;;   (ended HOW FAILED TOTAL RANDOM? NOTES)   last of all; without it the run has not passed
;; The test can use up its descriptors, shut down its custodian and set any parameter, and none of that reaches here.
(require "../channel.rkt"
         "../observe.rkt"
         (only-in '#%foreign ffi-call ffi-obj ffi-lib _int32 _fixnum _bytes)
         (only-in '#%unsafe unsafe-custodian-register unsafe-port->file-descriptor))
(provide c-function open-report! reopen-report! record! give-up! undisturbed)

(define (c-function name inputs) (ffi-call (ffi-obj name (ffi-lib #f)) inputs _int32))
(define quit (c-function #"_exit" (list _int32)))

(define file #f)
(define append! #f)
(define ending #f)
(define original #f)

;; `describe-ending` gives the last record's fields, from HOW on. Its argument is the reason for giving up, or #f.
(define (open-report! base describe-ending)
  (set! file (string-append base ".report"))
  (reopen-report!)
  (set! ending describe-ending)
  ;; Each gets a cell of its own, which the test cannot set.
  (set! original
        (parameterize ([current-notes #f] [current-security-guard (current-security-guard)]
                       [current-custodian (current-custodian)])
          (current-parameterization)))
  ;; Racket calls this however the process ends, and after the plumber, so the notes cover what that runs.
  (void (unsafe-custodian-register (current-custodian) end! (lambda (_) (end! #f)) #t #f)))

;; The tracer, which is a copy of this process, has closed all that it inherited.
(define (reopen-report!) (set! append! (appender (open-output-file file #:exists 'append))))

;; A port would be closed with its custodian.
(define (appender port)
  (cond
    [(eq? (system-type) 'windows) (lambda (text) (write-bytes text port) (flush-output port))]
    [else
     (define descriptor ((c-function #"dup" (list _int32)) (unsafe-port->file-descriptor port)))
     (define c-write (c-function #"write" (list _int32 _bytes _fixnum)))
     (close-output-port port)
     (lambda (text) (c-write descriptor text (bytes-length text)))]))

;; Calls `work` outside the test's notes, guard and custodian.
(define (undisturbed work) (call-with-parameterization original work))

(define (record! . fields)
  (undisturbed (lambda () (append! (reply->bytes fields)))))

(define ended? (box #f))
(define (end! why)
  (and (box-cas! ended? #f #t) (apply record! 'ended (ending why)) #t))

;; Ends the process at once. The engine starts the file again: alone for `alone`, and in a new process for `plain`.
(define (give-up! why)
  (if (end! why) (quit 0) (sync never-evt)))
