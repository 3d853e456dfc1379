#lang racket/base
(require rackunit "../testing/run-alone.rkt")

(define (shared? path)
  (shared-write? (string->path path)
                 #:root (string->path "/scratch/workspace") #:temporary (list (string->path "/scratch"))
                 #:claims (string->path "/scratch/claims")))

(test-case "a folder holds itself and what is beneath it, but not a folder with a longer name"
  (check-true (within? (string->path "/a/b") (string->path "/a/b/")))
  (check-true (within? (string->path "/a/b/c") (string->path "/a/b")))
  (check-false (within? (string->path "/a/bc") (string->path "/a/b"))))

(test-case "a test must run alone for what another could notice"
  (check-true (shared? "/scratch/workspace/123456789012345"))
  (check-true (shared? "/scratch/workspace/.cache/fontconfig/1"))
  (check-true (shared? "/scratch/known-name")))

(test-case "but not for what leaves nothing"
  (check-false (shared? "/var/cache/fontconfig/1"))
  (check-false (shared? "/dev/null")))
