#lang racket/base

(require racket/format
         racket/string)

(provide table->lines)

;; Pads rows of strings into columns. Each alignment is 'left or 'right.
(define (table->lines rows alignments)
  (define widths
    (for/list ([column (in-range (length alignments))])
      (apply max 0 (map (lambda (row) (string-length (list-ref row column))) rows))))
  (for/list ([row (in-list rows)])
    (string-join (map (lambda (cell width align) (~a cell #:min-width width #:align align))
                      row widths alignments)
                 "  ")))

(module+ test
  (require rackunit)
  (check-equal? (table->lines '(("tea" "2") ("lunch" "10")) '(left right))
                '("tea     2" "lunch  10")))
