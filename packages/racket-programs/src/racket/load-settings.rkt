#lang racket/base
;; A module that was loaded ahead can stand for one that is asked for later only if these are as they were. With another
;; value for any, the load could declare something else, or be watched.
(provide load-settings)

(define PARAMETERS
  (list current-load/use-compiled current-load current-eval current-module-name-resolver current-code-inspector
        use-compiled-file-paths use-compiled-file-check current-compiled-file-roots use-collection-link-paths
        current-library-collection-paths current-library-collection-links use-user-specific-search-paths
        current-security-guard current-custodian))

;; Compare two with `(andmap eq? ...)`.
(define (load-settings) (for/list ([parameter (in-list PARAMETERS)]) (parameter)))
