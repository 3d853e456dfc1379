#lang racket/base
;; The descriptor on which the kernel hands over each call that the filter holds up, and the memory that the tracer
;; shares with the work and with its own supervisor.
(require (only-in '#%foreign ptr-add ptr-ref ptr-set! memcpy memset _int64)
         "linux.rkt")
(provide prepare-listener! receive-call! answer! answer-last-call! call
         count-change! changes announce! announced?)

;; The last call that was received, the number of changes to files, and the path that Racket is about to use.
(define-values (CALL-SIZE CHANGES PATH-SIZE PATH-STAYS PATH SIZE) (values 80 80 88 96 104 8192))
(define address (sys 'mmap 0 SIZE 3 #x21 -1))
(when (negative? address) (error "no memory to share"))
(define shared (ptr-add #f address))
(define (word offset) (ptr-ref shared _int64 'abs offset))
(define (set-word! offset value) (ptr-set! shared _int64 'abs offset value))

(define-values (RECEIVE SEND SET_FLAGS SYNC_WAKE_UP CONTINUE) (values #xc0502100 #xc0182101 #x40082104 1 1))

;; From Linux 6.6, the caller and the tracer can hand one processor to each other, which is several times as fast.
(define (prepare-listener! listener) (sys 'ioctl listener SET_FLAGS SYNC_WAKE_UP))

;; The kernel's `seccomp_notif`.
(define call (make-bytes CALL-SIZE))
(define answer (make-buffer 24))

(define (receive-call! listener)
  (memset shared 0 CALL-SIZE)
  (and (zero? (sys 'ioctl listener RECEIVE address))
       (begin (memcpy call shared CALL-SIZE) #t)))

;; Lets the call go on, or fails it with an error. Gives #f if the caller no longer waits.
(define (answer! listener [error #f])
  (bytes-copy! (buffer-bytes answer) 0 call 0 8)
  (put! answer 16 4 (or error 0))
  (put! answer 20 4 (if error 0 CONTINUE))
  (zero? (sys 'ioctl listener SEND answer)))

;; A call that a dead tracer had received is not handed over again.
(define (answer-last-call! listener)
  (memcpy call shared CALL-SIZE)
  (answer! listener))

(define (changes) (word CHANGES))
(define (count-change!) (set-word! CHANGES (add1 (changes))))

;; The work says that its next call on this path is Racket's own, or all of them if the announcement `stays?`.
(define (announce! path stays?)
  (set-word! PATH-SIZE 0)
  (when (<= (bytes-length path) (- SIZE PATH))
    (memcpy shared PATH path (bytes-length path))
    (set-word! PATH-STAYS (if stays? 1 0))
    (set-word! PATH-SIZE (bytes-length path))))

(define (announced? path changes?)
  (define size (bytes-length path))
  (define stays? (= 1 (word PATH-STAYS)))
  (and (= size (word PATH-SIZE))
       (or stays? (not changes?))
       (let ([text (make-bytes size)]) (memcpy text 0 shared PATH size) (bytes=? text path))
       (begin (unless stays? (set-word! PATH-SIZE 0)) #t)))
