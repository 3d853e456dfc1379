#lang racket/base
(require rackunit "../testing/run-alone.rkt")

(define (alone? effect [subject #f])
  (must-run-alone? effect (and subject (string->path subject))
                   #:root (string->path "/scratch/workspace") #:temporary (string->path "/scratch")
                   #:claims (string->path "/scratch/claims")))

(test-case "a folder holds itself and what is beneath it, but not a folder with a longer name"
  (check-true (within? (string->path "/a/b") (string->path "/a/b/")))
  (check-true (within? (string->path "/a/b/c") (string->path "/a/b")))
  (check-false (within? (string->path "/a/bc") (string->path "/a/b"))))

(test-case "a test must run alone for what another could notice"
  (for ([effect '(subprocess listen network place foreign-code)]) (check-true (alone? effect) (format "~a" effect)))
  (check-true (alone? 'write "/scratch/workspace/123456789012345"))
  (check-true (alone? 'write "/scratch/known-name")))

(test-case "but not for what leaves nothing"
  (check-false (alone? 'variable-names))
  (check-false (alone? 'write "/dev/null")))
