;; Runs one of our Racket programs, compiling it only the first time. It is written in the kernel language,
;; which takes next to no time to compile. Arguments: the program, the file for its bytecode, its own arguments.
(module boot '#%kernel
  (define-values (arguments) (vector->list (current-command-line-arguments)))
  (define-values (program bytecode) (values (car arguments) (cadr arguments)))

  (define-values (read-code)
    (lambda (file)
      (with-continuation-mark parameterization-key
        (extend-parameterization (continuation-mark-set-first #f parameterization-key)
                                 read-accept-reader #t read-accept-lang #t read-accept-compiled #t)
        (call-with-input-file file read))))

  (define-values (compile-and-keep)
    (lambda ()
      (namespace-require ''#%kernel)
      (let-values ([(code) (compile (read-code program))]
                   [(temporary) (format "~a.~a.tmp" bytecode (random 1000000000))])
        (call-with-output-file temporary (lambda (out) (write code out)))
        (rename-file-or-directory temporary bytecode #t))))

  (#%require (only '#%paramz parameterization-key extend-parameterization))
  (if (file-exists? bytecode) (void) (compile-and-keep))
  (current-module-declare-name (make-resolved-module-path 'plt-program))
  (eval (read-code bytecode))
  (current-module-declare-name #f)
  (current-command-line-arguments (list->vector (cddr arguments)))
  (dynamic-require ''plt-program #f))
