#lang racket/base
;; Loading and expanding modules allocates much that lives for a moment. With Racket's nursery of 8 MB, copying that
;; takes a quarter of the time.
(require ffi/unsafe/vm)
(provide enlarge-nursery! empty-nursery!)

;; No more: the expander has a cache that only a collection empties, and it slows a module of many forms as it grows.
;; With 128 MB, a manual that compiles in 2 s can take 25.
(define NURSERY-BYTES (* 32 1024 1024))

(define enlarged? #f)

;; Racket collects everything once the heap has doubled, and it counts the nursery in. So we empty that first, and then
;; let Racket's own handler decide. The heap keeps its free pages, since the nursery will need them again.
(define ENLARGE
  `(let ([standard (collect-request-handler)] [bytes (collect-trip-bytes)] [ratio (heap-reserve-ratio)])
     (collect-request-handler (lambda () (collect 0 1) (standard)))
     (collect-trip-bytes ,NURSERY-BYTES)
     (heap-reserve-ratio 2.0)
     (lambda () (collect-request-handler standard) (collect-trip-bytes bytes) (heap-reserve-ratio ratio))))

;; Returns a procedure that undoes it. A Racket without these settings stays as it is.
(define (enlarge-nursery!)
  (define undo (and (eq? (system-type 'vm) 'chez-scheme) (with-handlers ([exn:fail? (lambda (_) #f)]) (vm-eval ENLARGE))))
  (set! enlarged? (and undo #t))
  (lambda ()
    (set! enlarged? #f)
    (when undo (undo))))

;; Call it when a piece of work has ended: little is alive then, and the next piece may need no collection at all.
(define (empty-nursery!)
  (when (and enlarged? (> ((vm-primitive 'bytes-allocated) 0) (quotient NURSERY-BYTES 4)))
    ((vm-primitive 'collect-rendezvous))))
