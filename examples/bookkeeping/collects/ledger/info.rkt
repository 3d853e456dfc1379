#lang info

(define name "Ledger")
(define version "1.0")
(define deps '("base" ("money" #:version "1.0")))
(define build-deps '("rackunit-lib" "scribble-lib"))
(define scribblings '(("scribblings/ledger.scrbl")))
