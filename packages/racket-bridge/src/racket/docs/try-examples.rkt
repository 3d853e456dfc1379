#lang racket/base
;; Prints why examples cannot be stored on this Racket, or nothing.
(require "../observe.rkt" "../testing/chance.rkt" "scribble-hooks.rkt")

(define blind (observe!))
(watch-for-chance! blind)
(display (or (hook-scribble! void void)
             (if (null? (notes->report blind)) "" "this Racket does not show what an example uses")))
