#lang racket/base

(require money)

(provide make-entry entry? entry-postings)

;; A posting is a pair of an account and an amount.
(struct entry (date description postings) #:transparent)

(define (make-entry date description postings)
  (define difference (money-sum (map cdr postings)))
  (unless (money-zero? difference)
    (raise-user-error 'ledger "~a ~s is off by ~a" date description (money->string difference)))
  (entry date description postings))
