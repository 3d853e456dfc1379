;; Runs one of our Racket programs, compiling it only the first time. It is written in the kernel language, which
;; takes next to no time to compile. Arguments: for each library and then for the program, its name, its source and
;; the file for its bytecode; then `--` and the program's own arguments. Before all that, and ended by another `--`,
;; come the modules that the program may have declared later, by calling the variable `plt-declare-on-demand`.
(module boot '#%kernel
  (#%require (only '#%paramz parameterization-key extend-parameterization))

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

  (define-values (compile-and-keep)
    (lambda (source bytecode)
      (let-values ([(code) (open-output-bytes)]
                   [(temporary) (format "~a.~a.tmp" bytecode (random 1000000000))])
        (write (compile-form (read-code source)) code)
        ;; By the hash at its end, programs.ts tells a whole file from a damaged one.
        (write-bytes (sha1-bytes (get-output-bytes code)) code)
        (call-with-output-file temporary (lambda (out) (write-bytes (get-output-bytes code) out)))
        (rename-file-or-directory temporary bytecode #t))))

  (define-values (declare-and-run)
    (lambda (arguments)
      (let-values ([(name source bytecode rest)
                    (values (string->symbol (car arguments)) (cadr arguments) (caddr arguments) (cdddr arguments))])
        (if (file-exists? bytecode) (void) (compile-and-keep source bytecode))
        (current-module-declare-name (make-resolved-module-path name))
        (eval (read-code bytecode))
        (current-module-declare-name #f)
        (if (equal? (car rest) "--")
            (begin (current-command-line-arguments (list->vector (cdr rest)))
                   (dynamic-require (list 'quote name) #f))
            (declare-and-run rest)))))

  (define-values (after-dashes) (lambda (words) (if (equal? (car words) "--") (cdr words) (after-dashes (cdr words)))))

  (let-values ([(arguments) (vector->list (current-command-line-arguments))])
    (if (equal? (car arguments) "--")
        (void)
        (namespace-set-variable-value! 'plt-declare-on-demand (lambda () (declare-and-run arguments))))
    (declare-and-run (after-dashes arguments))))
