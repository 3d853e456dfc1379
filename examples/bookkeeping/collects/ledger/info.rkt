#lang info

(define name "Ledger")
(define scribblings '(("scribblings/ledger.scrbl")))
