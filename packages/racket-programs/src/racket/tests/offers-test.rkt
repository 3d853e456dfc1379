#lang racket/base
(require rackunit "../compile/import-uses.rkt" "../compile/machine-code.rkt" "../compile/offers.rkt")

(check-true (reuse-machine-code!))
(check-true (watch-imports! not))

(define namespace (make-base-namespace))
(define file (build-path (current-directory) "m.rkt"))

(define (offers body)
  (start-machine-code! #f)
  (define out (open-output-bytes))
  (parameterize ([current-namespace namespace])
    (write (compile `(module m racket/base (require (for-syntax racket/base)) (define first 0) ,@body)) out))
  (offers-of (parameterize ([read-accept-compiled #t]) (read (open-input-bytes (get-output-bytes out)))) file))

;; The parts of a module's offers that differ once `old` is replaced with `new`.
(define (changed-by old new . rest)
  (for/list ([part '(interface macros bindings)]
             [before (offers (cons old rest))]
             [after (offers (cons new rest))]
             #:unless (equal? before after))
    part))

(define (macro n) `(define-syntax (m _) (datum->syntax #f ,n)))

(test-case "each edit changes only the parts that show it"
  (check-equal? (changed-by '(displayln 1) '(displayln 2)) null)
  (check-equal? (changed-by '(define n 1) '(define n 2) '(provide n)) '(bindings))
  (check-equal? (changed-by (macro 1) (macro 2)) '(macros))
  (check-equal? (changed-by '(provide first) '(provide (rename-out [first second]))) '(interface macros))
  (check-equal? (changed-by '(module+ test 1) '(module+ test (provide first))) null))

(test-case "what Racket's own forms define for compile time has no effect"
  (for ([form '((struct point (x)) (define (f #:a a) a) (define-logger log) (define-syntax-rule (r) 1)
                (define-match-expander e values) (define-generics shape (area shape))
                (define/contract (f x) (-> any/c any) x)
                (provide (contract-out [first any/c] (struct cell ([x any/c])))))])
    (define requires '(require racket/contract racket/generic racket/match))
    (check-equal? (changed-by (macro 1) (macro 2) requires '(struct cell (x)) form) '(macros) (format "~s" form))))

(test-case "a form with an effect counts for all, and with it all syntax if it uses any"
  (define (effect value) `(begin-for-syntax (putenv "OFFERS_TEST" (format "~a" ,value))))
  (check-equal? (changed-by (effect 1) (effect 2)) '(interface macros))
  (check-equal? (changed-by (macro 1) (macro 2) (effect 1)) '(macros))
  (check-equal? (changed-by (macro 1) (macro 2) (effect '(quote-syntax first))) '(interface macros))
  (check-equal? (changed-by (macro 1) (macro 2) '(define-for-syntax shared 1)) '(interface macros)))
