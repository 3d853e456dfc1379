#lang racket/base
;; A worker whose bytecode has the probes of instrument.rkt.
(require "instrument.rkt" "worker.rkt")

(serve-engine make-instrumenter)
