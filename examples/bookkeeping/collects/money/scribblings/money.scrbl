#lang scribble/manual

@(require (for-label racket/base money))

@title[#:tag "money"]{Money}

@defmodule[money]

Exact amounts of one currency, counted in cents.

@defproc[(money? [v any/c]) boolean?]{Whether @racket[v] is an amount.}

@defproc[(money-cents [amount money?]) exact-integer?]{The amount in cents.}

@defproc[(money-sum [amounts (listof money?)]) money?]{Adds amounts, with no rounding.}

@defproc[(money-zero? [amount money?]) boolean?]{Whether the amount is nothing.}

@defproc[(string->money [text string?]) money?]{Reads an amount such as @racket["-12.50"].}

@defproc[(money->string [amount money?]) string?]{Writes an amount with two decimals.}
