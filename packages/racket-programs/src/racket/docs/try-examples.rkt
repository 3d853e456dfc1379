#lang racket/base
;; Replies (tried WHY), with the reason why examples cannot be stored on this Racket, or #f.
(require "../channel.rkt" "../observe.rkt" "../testing/chance.rkt" "scribble-hooks.rkt")

(define blind (observe!))
(watch-for-chance! blind)
(reply! 'tried (or (hook-scribble! void void)
                   (and (pair? (notes->report blind)) "this Racket does not show what an example uses")))
