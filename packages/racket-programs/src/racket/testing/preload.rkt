#lang racket/base
;; Loads, once, what many test files need.
;;
;; Declaring a module runs none of its code, so all bytecode is declared. Instantiating does, and one module can change
;; another's state in ways that nothing can see. So only general libraries of Racket's distribution are instantiated, and
;; only those that are seen to be quiet: what they do is the same in every process and folder.
(require "../observe.rkt" "run-alone.rkt" "test-modules.rkt" "test-file.rkt")
(provide declare-all! instantiate-quietly! imports-of process-state)

;; Collections among Racket's own, and packages of its distribution.
(define GENERAL-COLLECTIONS
  '("racket" "syntax" "data" "file" "json" "xml" "net" "setup" "compiler" "pkg" "planet" "version" "ffi"))
(define GENERAL-PACKAGES
  '("rackunit-lib" "testing-util-lib" "rackunit-typed" "data-lib" "data-enumerate-lib" "net-lib" "compatibility-lib"
    "scheme-lib" "srfi-lib" "srfi-lite-lib" "typed-racket-lib" "math-lib" "redex-lib" "scribble-lib" "parser-tools-lib"))
;; These are required for their effect, or, as SRFI 27 does, keep a random generator.
(define FOR-EFFECT #rx"/(?:gui|draw|init|interactive|runtime-config|configure-runtime|27)[./]")
;; A larger heap makes each fork slower than the loading that it saves.
(define MOST-BYTES (* 400 1024 1024))

(define (imports-of name) (cond [(assv 0 (imports-by-phase name)) => cdr] [else null]))
(define surveyed (make-hasheq))
(define in-order null)
(define collects #f)

;; What installed modules import. The stamp of a test's import covers these, whether or not the test is seen to ask.
(define imported-by-installed (make-notes))
(define installed-imports (hash))

;; Nothing can replace one of Racket's own libraries.
(define (core? library)
  (file-exists? (build-path collects (bytes->path library))))

;; Racket declares a module's imports for syntax too, before it runs the module.
(define (survey! name)
  (unless (hash-ref surveyed name #f)
    (define by-phase
      (parameterize ([current-notes (if (in-workspace? name) (make-notes) imported-by-installed)])
        (imports-by-phase name #:load? #t)))
    (for ([phase by-phase]) (for-each survey! (cdr phase)))
    (hash-set! surveyed name #t)
    (set! in-order (cons name in-order)))
  name)

;; Gives the modules that more than one of the files instantiates, each after its imports, and the general ones of those.
;; Each of `files` is (compiled PATH ROOT), or (imports PATH-OR-LIBRARY ...) for one that is to be loaded from its source.
(define (declare-all! files submodule run-if-absent? collects-folder package-folders)
  (set! collects collects-folder)
  (define users (make-hasheq))
  (define load-bytecode (current-load))
  (parameterize ([preloading? #t]
                 [current-notes (make-notes)]
                 [current-load (lambda (path name)
                                 (unless (regexp-match? #rx#"[.]zo$" (path->bytes path)) (error "not compiled"))
                                 (load-bytecode path name))])
    (for ([entry files] #:break (> (current-memory-use) MOST-BYTES))
      (define seen (make-hasheq))
      (define (count! name)
        (unless (hash-ref seen name #f)
          (hash-set! seen name #t)
          (hash-update! users name add1 0)
          (for-each count! (imports-of name))))
      (define (declare! start) (count! (survey! (module-path-index-resolve (module-path-index-join start #f) #t))))
      (case (car entry)
        [(compiled)
         (parameterize ([current-compiled-file-roots (current-compiled-file-roots)])
           (add-compiled-root! (caddr entry))
           (with-handlers ([exn:fail? void])
             (define file (bytes->path (cadr entry)))
             (define test `(submod ,file ,submodule))
             (cond [(module-declared? test #t) (declare! test)] [run-if-absent? (declare! file)])))]
        [(imports)
         (for ([import (cdr entry)])
           (with-handlers ([exn:fail? void]) (declare! (if (bytes? import) (bytes->path import) `(lib ,import)))))])))
  (set! installed-imports (for/hash ([note (notes->report imported-by-installed)]) (values note #t)))
  (define general-folders
    (append (for/list ([name GENERAL-COLLECTIONS]) (build-path collects name))
            (for*/list ([folder package-folders] [name GENERAL-PACKAGES]) (build-path folder name))))
  (define (general? file)
    (for/or ([folder general-folders] #:when (within? file folder))
      (not (regexp-match? FOR-EFFECT (path->bytes file) (bytes-length (path->bytes folder))))))
  (define shared (filter (lambda (name) (> (hash-ref users name 0) 1)) (reverse in-order)))
  (values shared (filter (lambda (name) (or (symbol? (file-of name)) (general? (file-of name)))) shared)))

(define (process-state)
  (list* (pseudo-random-generator->vector (current-pseudo-random-generator))
         (count-checks)
         (file-position* (current-output-port))
         (file-position* (current-error-port))
         (parameter-values)))

(define (harmless? note)
  (case (car note)
    [(variable kind) #t]
    [(module) (not (caddr note))]
    [(library) (or (core? (cadr note)) (hash-ref installed-imports note #f))]
    [else #f]))

;; Gives those that were quiet, and those that were not. After any of the latter, this process is of no further use.
(define (instantiate-quietly! libraries skipped)
  (define done (make-hasheq))
  (define above (current-custodian))
  (define (quiet? name)
    (define notes (make-notes))
    (define custodian (make-custodian))
    (define asked? #f)
    ;; The guard also hears of the current folder and of system paths, which no note has.
    (define (on-file who path modes)
      (unless (or (resolving?) (memq who '(current-load-relative-directory simplify-path))) (set! asked? #t)))
    (define guard (make-security-guard (current-security-guard) on-file void))
    (define before (process-state))
    (define ended?
      (parameterize ([preloading? #t] [current-custodian custodian] [current-security-guard guard] [current-notes notes]
                     [current-effect-handler (lambda (effect subject) (error "not quiet"))])
        (with-handlers ([exn:fail? (lambda (_) #f)]) (dynamic-require (index-of name) #f) #t)))
    (define report (notes->report notes))
    ;; A variable that a library reads counts for every file.
    (for ([note report] #:when (eq? (car note) 'variable)) (apply note! always-noted note))
    (and ended?
         (not asked?)
         (andmap harmless? report)
         (null? (custodian-managed-list custodian above))
         (equal? before (process-state))))
  (define effectful
    (for/fold ([effectful null]) ([name libraries] #:unless (memq name skipped))
      (cond [(not (andmap (lambda (import) (hash-ref done import #f)) (imports-of name))) effectful]
            [(quiet? name) (hash-set! done name #t) (note-instantiated! name) effectful]
            [else (cons name effectful)])))
  (values (hash-keys done) effectful))
