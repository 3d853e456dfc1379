#lang info

(define name "Money")
(define scribblings '(("scribblings/money.scrbl")))
