#lang info

(define name "Money")
(define version "1.0")
(define deps '("base"))
(define build-deps '("rackunit-lib" "scribble-lib"))
(define scribblings '(("scribblings/money.scrbl")))
