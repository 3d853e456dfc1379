#lang racket/base
;; Sees which of the modules beneath it a compilation uses: whose body it runs, and whose names the expander or the
;; optimizer looks up, to find a macro or something to inline. Of any other it can tell only the interface.
;;
;; It tries itself out. Without it, a module depends on the whole of all that it requires.
(require (only-in '#%linklet linklet-import-variables) "linklets.rkt")
(provide watch-imports! start-uses! note-load! uses->report)

;; A table with a key (FILE . USE) for each use. USE is `body`, `name` or `unseen`.
(define current-uses (make-parameter #f))

(define (use! file what)
  (when (current-uses) (hash-set! (current-uses) (cons file what) #t)))

;; Call it in the thread that compiles.
(define (start-uses!)
  (current-uses (make-hash))
  (current-uses))

;; This lists a module's private variables, and nothing tells which module it was asked about.
(define (can-list-variables? linklet)
  (ormap (lambda (names) (memq 'module->indirect-exports names)) (linklet-import-variables linklet)))

(define ((watching file) bundle)
  (define (use-name! _) (use! file 'name))
  (define (watched phase linklet)
    (define is-unseen? (can-list-variables? linklet))
    (define (on-run instance)
      (when is-unseen? (use! file 'unseen))
      (if (zero? phase)
          (use! file 'body)
          (with-handlers ([exn:fail? (lambda (_) (use! file 'unseen))])
            (watch-macros! instance use-name!))))
    (watched-linklet linklet on-run use-name!))
  ;; By that hash Racket would use this declaration for another file with the same bytes, or after its imports have changed.
  (for/hasheq ([(key part) (hash-remove bundle 'hash-code)])
    (values key (if (and (fixnum? key) (is-machine-code? part)) (watched key part) part))))

;; A list of (FILE USE), or #f if the compilation of `code` may have used more.
(define (uses->report uses code)
  (define used (hash-keys uses))
  (and (not (findf (lambda (use) (eq? (cdr use) 'unseen)) used))
       (not (for*/or ([bundle (bundles-of code)] [(key part) (cdr bundle)])
              (and (fixnum? key) (positive? key) (can-list-variables? part))))
       (for/list ([use used]) (list (path->bytes (car use)) (cdr use)))))

(define (file-being-declared)
  (define name (and (current-module-declare-name) (resolved-module-path-name (current-module-declare-name))))
  (define path (if (pair? name) (car name) name))
  (and (path? path) (simplify-path path #f)))

;; Call it as a watched file is loaded. Under another name, its module is not recognised.
(define (note-load! file)
  (unless (equal? file (file-being-declared)) (use! file 'unseen)))

(define ((watching-eval standard is-watched?) form)
  (define code (if (syntax? form) (syntax-e form) form))
  (define file (file-being-declared))
  (define watched (if (and file (is-watched? file)) (map-bundles code (watching file)) code))
  (standard (if (eq? watched code) form watched)))

(define (works?)
  (define file (build-path (current-directory) "trial.rkt"))
  (define (uses-of form)
    (parameterize ([current-uses (make-hash)])
      (compile `(module user '#%kernel (#%require (file ,(path->string file))) ,form))
      (map cdr (hash-keys (current-uses)))))
  (parameterize ([current-namespace (make-base-empty-namespace)]
                 [current-eval (watching-eval (current-eval) values)]
                 [read-accept-compiled #t])
    (namespace-require ''#%kernel)
    (define out (open-output-bytes))
    (write (compile '(module trial '#%kernel
                       (#%require (for-syntax '#%kernel))
                       (#%provide one two)
                       (define-values (one) 1)
                       (define-syntaxes (two) (lambda (_) (quote-syntax (quote 2))))))
           out)
    (parameterize ([current-module-declare-name (make-resolved-module-path file)])
      (eval (read (open-input-bytes (get-output-bytes out)))))
    (equal? (map uses-of `((quote 0) one (two) (#%require (for-syntax (file ,(path->string file))))))
            '(() (name) (name) (body)))))

;; Watches the modules of the files that `is-watched?` accepts, from now on. Says whether it works on this Racket.
(define (watch-imports! is-watched?)
  (and (with-handlers ([exn:fail? not]) (works?))
       (begin (current-eval (watching-eval (current-eval) is-watched?)) #t)))
