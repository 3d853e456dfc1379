;; Runs one of our Racket programs, compiling it only the first time. It is written in the kernel language, which
;; takes next to no time to compile. programs.ts gives it these arguments:
;;   FOLDER LATER ... -- FIRST ... -- ARGUMENT ...
;; Each of LATER and FIRST is a file NAME-HASH.rktl in the folder, which comes after its imports, and is declared as the
;; module 'plt-NAME. The last of FIRST is the program. It has LATER declared by calling `plt-declare-on-demand`.
(module boot '#%kernel
  (#%require (only '#%paramz exception-handler-key parameterization-key extend-parameterization))

  (define-values (read-code)
    (lambda (file)
      (with-continuation-mark parameterization-key
        (extend-parameterization (continuation-mark-set-first #f parameterization-key)
                                 read-accept-reader #t read-accept-lang #t read-accept-compiled #t)
        (call-with-input-file file read))))

  ;; In a namespace with the same modules, so that a test's `eval` never sees the names of the kernel.
  (define-values (compile-form)
    (lambda (form)
      (with-continuation-mark parameterization-key
        (extend-parameterization (continuation-mark-set-first #f parameterization-key)
                                 current-namespace
                                 (variable-reference->empty-namespace (eval (quote-syntax (#%variable-reference)))))
        (begin (namespace-require ''#%kernel) (compile form)))))

  ;; Another process may have been quicker, and Windows cannot replace the file while that one has it open.
  (define-values (put-in-place)
    (lambda (temporary bytecode)
      (if (call-with-escape-continuation
           (lambda (escape)
             (with-continuation-mark exception-handler-key
               (lambda (raised) (if (file-exists? bytecode) (escape #f) raised))
               (rename-file-or-directory temporary bytecode))))
          (void)
          (delete-file temporary))))

  (define-values (compile-and-keep)
    (lambda (source bytecode)
      (let-values ([(code) (open-output-bytes)]
                   [(temporary) (format "~a.~a.tmp" bytecode (random 1000000000))])
        (write (compile-form (read-code source)) code)
        ;; By the hash at its end, programs.ts tells a whole file from a damaged one.
        (write-bytes (sha1-bytes (get-output-bytes code)) code)
        (call-with-output-file temporary (lambda (out) (write-bytes (get-output-bytes code) out)))
        (put-in-place temporary bytecode))))

  (define-values (folder) (vector-ref (current-command-line-arguments) 0))

  ;; Gives the module's path.
  (define-values (declare)
    (lambda (source)
      (let-values ([(name) (string->symbol (regexp-replace #rx"^(.*)-.*$" source "plt-\\1"))]
                   [(bytecode) (build-path folder (regexp-replace #rx"rktl$" source "zo"))])
        (if (file-exists? bytecode) (void) (compile-and-keep (build-path folder source) bytecode))
        (current-module-declare-name (make-resolved-module-path name))
        (eval (read-code bytecode))
        (current-module-declare-name #f)
        (list 'quote name))))

  (define-values (before-dashes)
    (lambda (words) (if (equal? (car words) "--") null (cons (car words) (before-dashes (cdr words))))))
  (define-values (after-dashes) (lambda (words) (if (equal? (car words) "--") (cdr words) (after-dashes (cdr words)))))

  (define-values (words) (cdr (vector->list (current-command-line-arguments))))
  (define-values (program) (car (reverse (map declare (before-dashes (after-dashes words))))))
  (if (null? (before-dashes words))
      (void)
      (namespace-set-variable-value! 'plt-declare-on-demand (lambda () (for-each declare (before-dashes words)))))
  (current-command-line-arguments (list->vector (after-dashes (after-dashes words))))
  (dynamic-require (if (module-declared? (list 'submod program 'main)) (list 'submod program 'main) program) #f))
