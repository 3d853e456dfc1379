#lang racket/base
;; Gathers what an executable needs into a folder, with Racket's distributor. The request is (distribute EXECUTABLE
;; FOLDER), and the reply (done NOTES). With `collects` at the top, the program looks in the folder's `lib` and `share`.
(require compiler/distribute "../channel.rkt" "../observe.rkt")

(end-with-engine!)
(define-values (executable folder) (apply values (cdr (next-request))))
(define always (observe!))
(define notes (make-notes))
(with-handlers ([exn:fail? (lambda (raised) (eprintf "~a\n" (exn-message raised)) (exit 1))])
  (parameterize ([current-notes notes])
    (assemble-distribution folder (list executable) #:collects-path "collects")))
(reply! 'done (notes->report always notes))
