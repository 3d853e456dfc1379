#lang racket/base
;; For `plt doctor`: prints whether repeatable.rkt works on this Racket.
(require "repeatable.rkt")

(write (make-repeatable!))
