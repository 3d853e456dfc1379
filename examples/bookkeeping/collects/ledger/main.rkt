#lang racket/base

(require money
         "entry.rkt"
         "syntax.rkt")

(provide transaction entry? read-journal balances)

(define (read-journal in)
  (for/list ([form (in-port read in)])
    (make-entry (car form)
                (cadr form)
                (for/list ([posting (in-list (cddr form))])
                  (cons (car posting) (string->money (cadr posting)))))))

(define (balances entries)
  (define amounts (make-hasheq))
  (for* ([entry (in-list entries)]
         [posting (in-list (entry-postings entry))])
    (hash-update! amounts (car posting) (lambda (earlier) (cons (cdr posting) earlier)) '()))
  (for/list ([account (in-list (sort (hash-keys amounts) symbol<?))])
    (cons account (money-sum (hash-ref amounts account)))))

(module+ test
  (require rackunit)
  (check-equal? (balances (list (transaction "2025-03-01" "Lunch" [food "9.50"] [cash "-9.50"])
                                (transaction "2025-03-02" "Tea" [food "2.25"] [cash "-2.25"])))
                `((cash . ,(string->money "-11.75")) (food . ,(string->money "11.75"))))
  (check-exn #rx"off by 1.00"
             (lambda () (read-journal (open-input-string "(\"2025-03-01\" \"Slip\" [cash \"1\"])")))))
