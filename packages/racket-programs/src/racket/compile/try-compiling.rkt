#lang racket/base
;; For `plt doctor`. Reply: (done REPEATABLE? REUSES-MACHINE-CODE?)
(require "../channel.rkt" "machine-code.rkt" "repeatable.rkt")

(reply! 'done (make-repeatable!) (reuse-machine-code!))
