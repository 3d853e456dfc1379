#lang racket/base

;; Amounts are whole cents, so that sums are exact.

(require racket/format)

(provide money? money-cents money-sum money-zero? string->money money->string)

(struct money (cents) #:transparent)

(define (money-sum amounts)
  (money (apply + (map money-cents amounts))))

(define (money-zero? amount)
  (zero? (money-cents amount)))

(define (string->money text)
  (unless (regexp-match? #px"^-?[0-9]+([.][0-9]{2})?$" text)
    (raise-user-error 'string->money "expected an amount such as \"12.50\", given ~s" text))
  (money (* 100 (string->number text 10 'number-or-false 'decimal-as-exact))))

(define (money->string amount)
  (~r (/ (money-cents amount) 100) #:precision '(= 2)))

(module+ test
  (require rackunit)
  (check-equal? (money->string (money-sum (map string->money '("0.10" "0.20")))) "0.30")
  (check-equal? (money-cents (string->money "-7")) -700)
  (check-exn exn:fail:user? (lambda () (string->money "1.5"))))
