#lang racket/base
;; Windows has no process groups, and finds a process's children only while that process runs. It has jobs instead.
(require (only-in '#%foreign ffi-call ffi-obj ffi-lib _bytes _int32 _int64)
         (only-in '#%unsafe unsafe-custodian-register))
(provide keep-subprocesses-in-job!)

(define 64-bit? (= (system-type 'word) 64))
(define _handle (if 64-bit? _int64 _int32))

(define (kernel-function name inputs result)
  (ffi-call (ffi-obj name (ffi-lib "kernel32.dll")) inputs result (if 64-bit? #f 'stdcall)))

(define THIS-PROCESS -1)
(define EXTENDED-LIMITS 9)
(define FLAGS-OFFSET 16)
(define KILL-ON-CLOSE #x2000)
;; Otherwise a program that asks to start another outside the job would fail.
(define BREAKAWAY-OK #x800)
(define MAY-DUPLICATE-HANDLES #x40)
(define SAME-ACCESS 2)

;; All that this process starts joins its job, and ends when no process has the job open. If this process is killed,
;; that is at once. If it exits, the process numbered `heir` gets the job, since a test may leave a server for later
;; files. On other systems this does nothing.
(define (keep-subprocesses-in-job! heir)
  (when (eq? (system-type) 'windows)
    (define job (make-job))
    ((kernel-function #"AssignProcessToJobObject" (list _handle _handle) _int32) job THIS-PROCESS)
    (when heir (hand-over-at-exit! job heir))))

(define (make-job)
  (define job ((kernel-function #"CreateJobObjectW" (list _bytes _bytes) _handle) #f #f))
  (define limits (make-bytes (if 64-bit? 144 112)))
  (integer->integer-bytes (+ KILL-ON-CLOSE BREAKAWAY-OK) 4 #f #f limits FLAGS-OFFSET)
  ((kernel-function #"SetInformationJobObject" (list _handle _int32 _bytes _int32) _int32)
   job EXTENDED-LIMITS limits (bytes-length limits))
  job)

(define (hand-over-at-exit! job pid)
  (define heir ((kernel-function #"OpenProcess" (list _int32 _int32 _int32) _handle) MAY-DUPLICATE-HANDLES 0 pid))
  (define duplicate
    (kernel-function #"DuplicateHandle" (list _handle _handle _handle _bytes _int32 _int32 _int32) _int32))
  (define (hand-over! _) (duplicate THIS-PROCESS job heir (make-bytes 8) 0 0 SAME-ACCESS))
  (void (unsafe-custodian-register (current-custodian) hand-over! hand-over! #t #f)))
