#lang racket/base
(require rackunit "../compile/import-uses.rkt" "../compile/interface.rkt" "../compile/machine-code.rkt")

(check-true (reuse-machine-code!))
(check-true (watch-imports! not))

(define namespace (make-base-namespace))
(define file (build-path (current-directory) "m.rkt"))

(define (interface body)
  (start-machine-code! #f)
  (define out (open-output-bytes))
  (parameterize ([current-namespace namespace])
    (write (compile `(module m racket/base (require (for-syntax racket/base)) (define first 0) ,@body)) out))
  (interface-of (parameterize ([read-accept-compiled #t]) (read (open-input-bytes (get-output-bytes out)))) file))

;; Whether a module's interface differs once `old` is replaced with `new`.
(define (changes? old new . rest) (not (equal? (interface (cons old rest)) (interface (cons new rest)))))

(define (macro n) `(define-syntax (m _) (datum->syntax #f ,n)))

(test-case "imports and exports count, and definitions do not"
  (check-true (changes? '(provide first) '(provide (rename-out [first second]))))
  (check-true (changes? '(require racket/list) '(require racket/string)))
  (check-false (changes? '(define n 1) '(define n 2) '(provide n)))
  (check-false (changes? (macro 1) (macro 2)))
  (check-false (changes? '(module+ test 1) '(module+ test (provide first)))))

(test-case "what Racket's own forms define for compile time has no effect"
  (for ([form '((struct point (x)) (define (f #:a a) a) (define-logger log) (define-syntax-rule (r) 1)
                (define-match-expander e values) (define-generics shape (area shape))
                (define/contract (f x) (-> any/c any) x)
                (provide (contract-out [first any/c] (struct cell ([x any/c])))))])
    (define requires '(require racket/contract racket/generic racket/match))
    (check-false (changes? (macro 1) (macro 2) requires '(struct cell (x)) form) (format "~s" form))))

(test-case "a form with an effect counts, and with it all macros if it uses syntax or defines a variable"
  (define (effect value) `(begin-for-syntax (putenv "INTERFACE_TEST" (format "~a" ,value))))
  (check-true (changes? (effect 1) (effect 2)))
  (check-false (changes? (macro 1) (macro 2) (effect 1)))
  (check-true (changes? (macro 1) (macro 2) (effect '(quote-syntax first))))
  (check-true (changes? (macro 1) (macro 2) '(define-for-syntax shared 1))))
