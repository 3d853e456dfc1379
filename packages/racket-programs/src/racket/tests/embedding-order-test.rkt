#lang racket/base
(require racket/file rackunit "../exe/embedding-order.rkt")

(define folder (make-temporary-file "embedding~a" 'directory))
(define (module-file name body)
  (define file (build-path folder name))
  (display-to-file (string-append "#lang racket/base\n" body) file)
  file)

(define data (module-file "data.rkt" "(module deserialize-info racket/base) (module+ main)"))
(define plain (module-file "plain.rkt" "(require \"data.rkt\")"))
(define program (module-file "program.rkt" "(require \"plain.rkt\") (module+ main) (module+ test)"))
(define extra (module-file "extra.rkt" ""))

(test-case "a module with a submodule to keep comes before those that lead to it, and only the program keeps `main`"
  (define entries
    (parameterize ([current-namespace (make-base-namespace)])
      (embedding-order (list program) (list extra) (lambda (path) #f))))
  (check-equal? (filter (lambda (entry) (member (cadr entry) (list data plain program extra))) entries)
                `((#t ,data (deserialize-info)) (#t ,program (main configure-runtime)) (#t ,extra))))

(delete-directory/files folder)
