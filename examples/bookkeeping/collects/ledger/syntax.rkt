#lang racket/base

(require (for-syntax racket/base money)
         money
         "entry.rkt")

(provide transaction)

;; The amounts are literals, so an entry that does not balance is caught when it is compiled.
(define-syntax (transaction form)
  (syntax-case form ()
    [(_ date description [account amount] ...)
     (let ([difference (money-sum (map string->money (syntax->datum #'(amount ...))))])
       (unless (money-zero? difference)
         (raise-syntax-error #f (format "the postings are off by ~a" (money->string difference)) form))
       #'(make-entry date description (list (cons 'account (string->money amount)) ...)))]))
