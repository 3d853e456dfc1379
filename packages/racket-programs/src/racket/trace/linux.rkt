#lang racket/base
;; Linux's system calls, for the tracer. Both architectures are little-endian, and their structures have one layout.
(require (only-in '#%foreign ffi-obj ffi-lib ptr-add ptr-ref ptr-set! _fpointer _int32)
         ffi/unsafe/vm)
(provide for-this-machine sys fork make-buffer buffer-bytes buffer-address
         get put! memory-of link-text open-descriptors poll send-descriptor receive-descriptor UNTRACED-SEND
         EPERM ENOENT ESRCH EINTR EACCES EFAULT EBUSY ENOSYS POLLIN)

(define arm64? (eq? (system-type 'arch) 'aarch64))
(define (for-this-machine x86-64 arm64) (if arm64? arm64 x86-64))

(define-values (EPERM ENOENT ESRCH EINTR EACCES EFAULT EBUSY ENOSYS) (values -1 -2 -3 -4 -13 -14 -16 -38))
(define POLLIN 1)

;; Memory that the collector does not move.
(struct buffer (bytes address))
(define (make-buffer size)
  (define bytes ((vm-primitive 'make-immobile-bytevector) size 0))
  (buffer bytes ((vm-primitive 'object->reference-address) bytes)))

(define (get from offset size [signed? #t])
  (integer-bytes->integer (if (bytes? from) from (buffer-bytes from)) signed? #f offset (+ offset size)))
(define (put! into offset size value)
  (define number (if (buffer? value) (buffer-address value) value))
  (void (integer->integer-bytes number size (negative? number) #f (buffer-bytes into) offset)))

;; Chez Scheme's own calls take a tenth of the time of Racket's, and the tracer makes four for each that it holds up.
(define (address-of name)
  (define pointer (make-bytes 8))
  (ptr-set! pointer _fpointer (ffi-obj name (ffi-lib #f)))
  (get pointer 0 8))
(define c-function
  (vm-eval '(lambda (address) (foreign-procedure address (iptr iptr iptr iptr iptr iptr iptr) iptr))))
(define syscall (c-function (address-of #"syscall")))
(define errno (ptr-add #f ((c-function (address-of #"__errno_location")) 0 0 0 0 0 0 0)))
(define c-fork (c-function (address-of #"fork")))
(define (fork) (get (integer->integer-bytes (c-fork 0 0 0 0 0 0 0) 8 #t #f) 0 4))

(define NUMBERS
  #hasheq((read . (0 63)) (write . (1 64)) (close . (3 57)) (mmap . (9 222)) (rt_sigaction . (13 134))
          (rt_sigprocmask . (14 135)) (ioctl . (16 29)) (getpid . (39 172)) (sendmsg . (46 211)) (recvmsg . (47 212))
          (socketpair . (53 199)) (wait4 . (61 260)) (kill . (62 129)) (getppid . (110 173)) (setsid . (112 157))
          (getsid . (124 156)) (prctl . (157 167)) (exit_group . (231 94)) (readlinkat . (267 78)) (faccessat . (269 48))
          (ppoll . (271 73)) (signalfd4 . (289 74)) (process_vm_readv . (310 270)) (process_vm_writev . (311 271))
          (seccomp . (317 277))))

;; Gives the result, or minus the error's number.
(define (sys name [a 0] [b 0] [c 0] [d 0] [e 0] [f 0])
  (define numbers (hash-ref NUMBERS name))
  (define (word value) (if (buffer? value) (buffer-address value) value))
  (define result
    (syscall (if arm64? (cadr numbers) (car numbers)) (word a) (word b) (word c) (word d) (word e) (word f)))
  (define error (and (eq? result -1) (- (ptr-ref errno _int32))))
  (if (eq? error EINTR) (sys name a b c d e f) (or error result)))

(define-values (text name vectors) (values (make-buffer 4096) (make-buffer 4097) (make-buffer 32)))

;; Reads at most 4096 bytes of another process, or writes `size` if that is bytes. Gives bytes, or an error.
(define (memory-of pid address size)
  (define count (if (bytes? size) (bytes-length size) size))
  (when (bytes? size) (bytes-copy! (buffer-bytes text) 0 size))
  (put! vectors 0 8 text)
  (put! vectors 8 8 count)
  (put! vectors 16 8 address)
  (put! vectors 24 8 count)
  (define done
    (sys (if (bytes? size) 'process_vm_writev 'process_vm_readv) pid vectors 1 (+ (buffer-address vectors) 16) 1))
  (cond [(= done count) (subbytes (buffer-bytes text) 0 count)] [(negative? done) done] [else EFAULT]))

(define (link-text path)
  (bytes-copy! (buffer-bytes name) 0 (bytes-append path #"\0"))
  (define size (sys 'readlinkat -100 name text 4096))
  (and (> size 0) (subbytes (buffer-bytes text) 0 size)))

;; Each is (NUMBER . WHAT-IT-IS-OPEN-TO).
(define (open-descriptors)
  (for*/list ([entry (directory-list "/proc/self/fd")]
              [target (in-value (link-text (bytes-append #"/proc/self/fd/" (path->bytes entry))))]
              #:when target)
    (cons (string->number (path->string entry)) target)))

(define polled (make-buffer 32))

;; Waits until one of at most four descriptors can be read or has ended, and gives the events of each. Skips -1.
(define (poll . descriptors)
  (for ([descriptor (in-list descriptors)] [at (in-range 0 32 8)])
    (put! polled at 4 descriptor)
    (put! polled (+ at 4) 4 POLLIN))
  (sys 'ppoll polled (length descriptors))
  (apply values (for/list ([_ (in-list descriptors)] [at (in-range 6 32 8)]) (get polled at 2))))

;; A number, and perhaps a descriptor with it, over a Unix socket

;; The filter lets a `sendmsg` pass that has this in an unused argument, since nobody listens until it has been sent.
(define UNTRACED-SEND #x706c7421)
(define-values (message part number control) (values (make-buffer 56) (make-buffer 16) (make-buffer 4) (make-buffer 24)))
(define-values (MSG_NOSIGNAL SOL_SOCKET SCM_RIGHTS) (values #x4000 1 1))

(define (prepare-message! control-size)
  (put! part 0 8 number)
  (put! part 8 8 4)
  (for ([offset '(16 24 32 40)] [value (list part 1 control control-size)]) (put! message offset 8 value)))

(define (send-descriptor socket value [descriptor #f])
  (prepare-message! (if descriptor 24 0))
  (put! number 0 4 value)
  (put! control 0 8 20)
  (for ([offset '(8 12 16)] [value (list SOL_SOCKET SCM_RIGHTS (or descriptor 0))]) (put! control offset 4 value))
  (= 4 (sys 'sendmsg socket message MSG_NOSIGNAL UNTRACED-SEND)))

;; Gives #f for the number if the other end has closed.
(define (receive-descriptor socket)
  (prepare-message! 24)
  (define received? (= 4 (sys 'recvmsg socket message)))
  (values (and received? (get number 0 4)) (and received? (> (get message 40 8) 0) (get control 16 4))))
