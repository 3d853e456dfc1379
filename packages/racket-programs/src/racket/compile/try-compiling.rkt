#lang racket/base
;; For `plt doctor`. Reply: (done REPEATABLE? REUSES-MACHINE-CODE? WATCHES-IMPORTS?)
(require "../channel.rkt" "import-uses.rkt" "machine-code.rkt" "repeatable.rkt")

(reply! 'done (make-repeatable!) (reuse-machine-code!) (watch-imports! values))
