#lang info

(define name "Balance")
(define racket-launcher-names '("balance"))
(define racket-launcher-libraries '("main.rkt"))
