#lang racket/base
(require compiler/cm racket/file rackunit "../compile/declarations.rkt")

(define folder (make-temporary-file "declarations~a" 'directory))
(define counter (build-path folder "counter.rkt"))
(display-to-file "#lang racket/base\n(provide next!)\n(define count 0)\n(define (next!) (set! count (add1 count)) count)" counter)
(parameterize ([current-namespace (make-base-empty-namespace)]) (managed-compile-zo counter))

;; Uses the counter as one compilation would. Gives its value, and whether the counter's bytecode was loaded for that.
(define (count-once [prepare! void])
  (define borrower (make-borrower))
  (define-values (count loaded?) (values #f #f))
  (define load-file (current-load))
  (thread-wait
   (thread (lambda ()
             (current-load (lambda (path name)
                             (when (regexp-match? #rx"counter_rkt" path) (set! loaded? #t))
                             (load-file path name)))
             (enter! borrower #f (lambda (path load) (load)))
             (prepare!)
             (set! count ((dynamic-require counter 'next!))))))
  (keep-declarations! borrower)
  (list count loaded?))

(test-case "a declaration is kept for the next compilation, and its instance is not"
  (check-equal? (count-once) '(1 #t))
  (check-equal? (count-once) '(1 #f)))

(test-case "it is not lent to one that has changed how modules are loaded"
  (check-equal? (count-once (lambda () (current-compiled-file-roots (list 'same folder)))) '(1 #t)))

(test-case "it can be forgotten"
  (forget-declarations!)
  (check-equal? (count-once) '(1 #t)))

(delete-directory/files folder)
