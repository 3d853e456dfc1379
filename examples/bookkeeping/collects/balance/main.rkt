#lang racket/base

(module+ main
  (require racket/cmdline
           ledger
           "report.rkt")
  (command-line
   #:program "balance"
   #:args (journal)
   (for-each displayln (balance-report (call-with-input-file journal read-journal)))))
