#lang racket/base

(require ledger
         money
         text-table)

(provide balance-report)

(define (balance-report entries)
  (table->lines (for/list ([balance (in-list (balances entries))])
                  (list (symbol->string (car balance)) (money->string (cdr balance))))
                '(left right)))

(module+ test
  (require rackunit)
  (check-equal? (balance-report (list (transaction "2025-03-01" "Lunch" [food "9.50"] [cash "-9.50"])))
                '("cash  -9.50" "food   9.50")))
