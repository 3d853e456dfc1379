#lang info

(define collection "nx-plugin-plt")
(define pkg-desc "The Racket side of nx-plugin-plt")
(define deps '("base" "net-lib" "scribble-lib" "racket-index"))
(define build-deps '("macro-debugger-text-lib" "rackunit-lib"))

;; The programs wait for the engine's requests, so only the files in tests/ are run.
(define test-omit-paths '(#px"(?<!-test)[.]rkt$"))
