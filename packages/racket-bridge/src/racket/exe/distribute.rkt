#lang racket/base
;; Gathers what an executable needs into a folder, with Racket's distributor. It reads (REPORT EXECUTABLE FOLDER), and
;; writes (NOTES) to the file REPORT. With `collects` at the top, the program looks in the folder's `lib` and `share`.
(require compiler/distribute "../observe.rkt")

(define-values (report executable folder) (apply values (read)))
(define always (observe!))
(define notes (make-notes))
(with-handlers ([exn:fail? (lambda (raised) (eprintf "~a\n" (exn-message raised)) (exit 1))])
  (parameterize ([current-notes notes])
    (assemble-distribution folder (list executable) #:collects-path "collects")))
(call-with-output-file* report (lambda (out) (write (list (notes->report always notes)) out)))
