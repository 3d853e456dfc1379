#lang scribble/manual

@(require (for-label racket/base ledger money))

@title{Ledger}

@defmodule[ledger]

Double-entry bookkeeping. Amounts are those of @other-doc['(lib "money/scribblings/money.scrbl")].

@defform[(transaction date description [account amount] ...)]{
Makes an entry. Each @racket[amount] is a literal string for @racket[string->money], and it is a syntax
error if they do not sum to zero.

@racketblock[(transaction "2025-03-01" "Lunch" [food "9.50"] [cash "-9.50"])]}

@defproc[(entry? [v any/c]) boolean?]{Whether @racket[v] is an entry.}

@defproc[(read-journal [in input-port?]) (listof entry?)]{
Reads entries, each written like the parts of a @racket[transaction].}

@defproc[(balances [entries (listof entry?)]) (listof (cons/c symbol? money?))]{
The sum of each account's postings, in the order of the accounts' names.}
