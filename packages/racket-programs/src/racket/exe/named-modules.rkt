#lang racket/base
;; The modules that a program loads without an import: those of `exe-modules`, and those of languages.
(require racket/list syntax/modcode syntax/modcollapse syntax/modread syntax/modresolve "embedding-order.rkt")
(provide printing-modules listed-modules language-modules)

;; These would bring test libraries and Scribble, so they come only when they are named.
(define DEVELOPMENT-SUBMODULES '(test doc srcdoc))

(define (file-of path) (resolve-module-path (enclosing-module path) #f))

;; `racket -l` asks a module's language how to set up printing, and loads these for that.
(define (printing-modules path)
  (define info (module-compiled-language-info (get-module-code (file-of path))))
  (define ask (and info ((dynamic-require (vector-ref info 0) (vector-ref info 1)) (vector-ref info 2))))
  (for/list ([each (if info (cons info (ask 'configure-runtime '())) '())]) (vector-ref each 0)))

;; For one entry of `exe-modules`. `fault` is the message for a submodule that does not exist.
(define (listed-modules path fault)
  (unless (module-declared? path #t) (raise-user-error fault))
  (define whole (enclosing-module path))
  (define file (file-of path))
  (define names (if (eq? whole path) '() (cddr path)))
  ;; With the readers of its `#lang`, a module can also be loaded from a copy of its source.
  (define readers
    (if (file-exists? file)
        (readers-used (lambda () (call-with-input-file* file (lambda (in) (read-language in void)))))
        '()))
  (append (list whole path)
          (for/list ([inner (submodule-names (get-module-code file #:submodule-path names))]) `(submod ,whole ,@inner))
          readers))

(define (submodule-names code)
  (append*
   (for/list ([each (append (module-compiled-submodules code #t) (module-compiled-submodules code #f))]
              #:unless (memq (last (module-compiled-name each)) DEVELOPMENT-SUBMODULES))
     (cons (cdr (module-compiled-name each)) (submodule-names each)))))

;; What reading and compiling a file that starts with `#lang LANGUAGE` loads. `fault` starts the message of a failure.
(define (language-modules language fault)
  (define (open) (open-input-string (format "#lang ~a\n" language)))
  (define module-language #f)
  (define (find-module-language!)
    (define get-info (read-language (open)))
    (define told (and get-info (get-info 'module-language #f)))
    (set! module-language
          (syntax->datum
           (datum->syntax #f (or told
                                 ;; A reader need not tell, but the module that it makes of an empty file does.
                                 (syntax-case (with-module-reading-parameterization (lambda () (read-syntax 'empty (open)))) ()
                                   [(_ _ path . _) #'path]))))))
  (with-handlers ([exn:fail? (lambda (raised)
                               (raise-user-error (format "~a\n~a" fault (regexp-replace* #rx"(?m:^)" (exn-message raised) "  "))))])
    (define readers (readers-used find-module-language!))
    (module-declared? module-language #t)
    ;; The `#%module-begin` of racket/base adds a submodule that requires racket/runtime-config.
    (list* (collapse-module-path module-language (current-directory)) '(lib "racket/runtime-config.rkt") readers)))

(define (readers-used read)
  (define asked '())
  (parameterize ([current-reader-guard (lambda (reader) (set! asked (cons reader asked)) reader)])
    (read))
  (for/list ([reader (reverse asked)] #:when (module-declared? reader #t))
    (collapse-module-path reader (current-directory))))
