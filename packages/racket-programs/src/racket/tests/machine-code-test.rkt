#lang racket/base
(require ffi/unsafe/vm racket/file rackunit "../compile/machine-code.rkt")

(define compilations 0)
(let ([standard (vm-primitive 'compile-to-port)])
  ((vm-eval '($primitive $set-top-level-value!))
   'compile-to-port
   (lambda arguments (set! compilations (add1 compilations)) (apply standard arguments))))
(check-true (reuse-machine-code!))

(define folder (make-temporary-file "machine-code~a" 'directory))
(define-values (zo earlier) (values (build-path folder "m.zo") (build-path folder "earlier")))
(define namespace (make-base-namespace))

;; Gives the bytecode, and how often Chez Scheme's compiler ran. The next call may reuse this one's code.
(define (compiled body #:reuse? reuse?)
  (set! compilations 0)
  (start-machine-code! (and reuse? earlier))
  (write-to-file (parameterize ([current-namespace namespace]) (compile `(module m racket/base ,@body))) zo #:exists 'truncate)
  (display-to-file (bytes-append (machine-code-index zo) (file->bytes zo)) earlier #:exists 'truncate)
  (values (file->bytes zo) compilations))

(define (returning value) `((define (f x) (list (car x) ',value))))

(test-case "a module that expands as before is not compiled to machine code again"
  (define body (returning '("text" #"bytes" #rx"a" #hash((a . 1)) #s(point 1) #:word #&1 #(2.5))))
  (define-values (first anew) (compiled body #:reuse? #f))
  (define-values (second again) (compiled body #:reuse? #t))
  (check-equal? (list (positive? anew) again second) (list #t 0 first)))

(test-case "the bytecode is that of a new compilation, however little has changed"
  (define constants '(0 0.0 -0.0 #\0 "0" #"0" |0| #:0 (0) #(0) #&0 #s(a 0) #s(b 0) #rx"0" #px"0" #hash((0 . 0)) #t #f ()))
  (for ([body (append (map returning constants) (list (cons '(#%declare #:unsafe) (returning null))))])
    (define-values (reused fewer) (compiled body #:reuse? #t))
    (define-values (new all) (compiled body #:reuse? #f))
    (check-equal? reused new)
    (check-true (< 0 fewer all))))

(test-case "an index is not used with other bytecode"
  (define-values (first anew) (compiled (returning 1) #:reuse? #f))
  (display-to-file #"more" earlier #:exists 'append)
  (define-values (second again) (compiled (returning 1) #:reuse? #t))
  (check-equal? (list again second) (list anew first)))

(delete-directory/files folder)
