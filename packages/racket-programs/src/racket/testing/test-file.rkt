#lang racket/base
;; Runs one test file in this process, step for step as `raco test --process` would.
;; A run is named by a path, BASE. It reads BASE.request, and writes the report of report.rkt.
(require "../observe.rkt" "report.rkt" "effects.rkt" "test-modules.rkt" "own-folders.rkt" "chance.rkt"
         "../channel.rkt" "cases.rkt" "exceptions.rkt"
         (only-in '#%unsafe unsafe-get-place-table)
         (only-in racket/file call-with-file-lock/timeout))
(provide prepare! read-request add-compiled-root! run-test-file count-checks)

(define (read-request base) (cadr (call-with-input-file* (string-append base ".request") next-request)))

;; `root` is a path in bytes, or #f.
(define (add-compiled-root! root)
  (when root (current-compiled-file-roots (append (current-compiled-file-roots) (list (bytes->path root))))))

(define count-checks (lambda () (cons 0 0)))

(define (installed? file collection)
  (file-exists? (collection-file-path file collection #:fail (lambda (_) "/"))))

;; An export with a contract is a macro. Using it here would run the compile-time code of `racket/contract` and its
;; imports, which under `raco test` runs only at a test's first `eval`, and can fail there.
(define (export-of library name)
  (define namespace (current-namespace))
  (dynamic-require library #f)
  (parameterize ([current-namespace (make-base-empty-namespace)])
    (namespace-attach-module namespace library)
    (dynamic-require library name)))

;; The bytes that the probes of instrument.rkt set, by the name and size of their part. #f without coverage.
(define hits #f)

(define (use-coverage! folder)
  (set! hits (make-hash))
  (hash-set! (unsafe-get-place-table) 'plt-coverage
             (lambda (part size) (hash-ref! hits (cons part size) (lambda () (make-bytes size)))))
  (current-compiled-file-roots (cons (string->path folder) (current-compiled-file-roots)))
  (use-compiled-file-paths (cons (build-path "compiled" "coverage") (use-compiled-file-paths))))

(define (record-hits!)
  (apply record! 'hits (for/list ([entry (hash->list hits)])
                         (list (caar entry) (apply bytes (for/list ([set (cdr entry)]) (+ 48 set)))))))

;; Loads what the process of `raco test` has before it loads a test. `mode` is `plain`, `errortrace` or `coverage`.
(define (prepare! workspace mode coverage-root)
  (set-workspace-root! (simplify-path workspace #f))
  (hide-own-folders! (workspace-root))
  (define counter
    (cond [(installed? "testing.rkt" "raco") '(raco/testing test-report)]
          [(installed? "log.rkt" "rackunit") '(rackunit/log test-log)]
          [else #f]))
  (namespace-require 'racket/base)
  (parameterize ([current-notes always-noted])
    (dynamic-require 'racket/base #f)
    (dynamic-require 'racket/file #f)
    (when counter (set! count-checks (apply export-of counter))))
  (when (and counter (eq? (car counter) 'raco/testing))
    ((dynamic-require 'raco/testing 'current-test-invocation-directory (lambda () void)) (workspace-root)))
  (when (equal? mode "errortrace") (dynamic-require 'errortrace/main 0))
  (when (equal? mode "coverage") (use-coverage! coverage-root)))

;; `raco test` passes its counts through a temporary file, so a test fails if it leaves the process unable to write one.
(define (try-writing path)
  (parameterize ([current-notes #f])
    (call-with-output-file* path #:exists 'truncate (lambda (_) (undisturbed (lambda () (forget-file path))))))
  (undisturbed (lambda () (forget-file path))))

;; The `config` submodule's pattern, even #f, takes the place of the info file's.
(define (pattern-field pattern)
  (cond [(void? pattern) null]
        [else (list (and (or (string? pattern) (bytes? pattern) (regexp? pattern) (byte-regexp? pattern)) pattern))]))

(define (forget-file path) (with-handlers ([exn:fail:filesystem? void]) (delete-file path)))

;; It never returns. An error leaves it as it would leave any program, through the handlers that the test has set.
(define (run-test-file base request)
  (define (field name) (hash-ref request name))
  (define (path-field name) (simplify-path (bytes->path (field name)) #f))
  (define file (path-field 'file))
  (define temporary (real-path (find-system-path 'temp-dir)))
  (define notes (make-notes))
  ;; `raco test` counts a file that calls `exit` as one test.
  (define-values (ending counts random?) (values 'ran '(0 . 1) #f))
  ;; A fork's server has run modules ahead.
  (when hits (hash-clear! hits))
  (open-report! base (lambda (why)
                       (when hits (record-hits!))
                       (list (or why ending) (car counts) (cdr counts) random? (notes->report notes always-noted))))

  (define insist-on-alone!
    (guard-effects! notes #:alone? (field 'alone) #:early? (field 'early)
                    #:root (workspace-root) #:temporary temporary #:claims (path-field 'claims)))

  (define (declared? . names) (module-declared? `(submod ,file ,@names) #t))
  (define (run)
    (define configure? (and (field 'configure) (declared? 'configure-runtime)))
    (define submodule (string->symbol (field 'submodule)))
    (define has-submodule? (declared? submodule))
    (define setting
      (if (and has-submodule? (declared? submodule 'config))
          (dynamic-require `(submod ,file ,submodule config) '#%info-lookup
                           (lambda () (raise-user-error "the `config` submodule must be in the `info` language")))
          (lambda (name default) (default))))
    (define lock (setting 'lock-name (lambda () (field 'lock))))
    (define timeout (setting 'timeout (lambda () #f)))
    (set! random? (and (setting 'random? (lambda () #f)) #t))
    (define (run-test-module)
      (apply record! 'begun (and (real? timeout) (exact->inexact (min timeout 1e9)))
             (if (field 'own-errors) (pattern-field (setting 'ignore-stderr void)) null))
      (when configure? (dynamic-require `(submod ,file configure-runtime) 0))
      (hiding-parameters (lambda () (dynamic-require (if has-submodule? `(submod ,file ,submodule) file) 0)))
      ((executable-yield-handler) 0)
      (try-writing (build-path temporary (field 'scratch)))
      (set! counts (count-checks)))
    (cond
      [(not (or has-submodule? (field 'run-if-absent))) (set! ending 'absent)]
      [lock (insist-on-alone!) (with-lock lock run-test-module)]
      [else (run-test-module)]))

  ;; The same lock as `raco test` takes.
  (define (with-lock name work)
    (current-notes #f)
    (define patience (string->number (or (getenv "PLTLOCKTIME") "")))
    (call-with-file-lock/timeout (build-path (or (getenv "PLTLOCKDIR") temporary) name) 'exclusive
                                 (lambda () (current-notes notes) (work) (current-notes #f))
                                 (lambda () (raise-user-error 'test "could not obtain lock: ~s" name))
                                 #:max-delay (or patience (* 4 60 60)))
    (current-notes notes))

  (define-values (folder name _) (split-path file))
  (current-directory folder)
  (current-directory-for-user folder)
  (current-command-line-arguments (list->vector (field 'arguments)))
  ;; Output and errors go to one file, and should stay in order there.
  (file-stream-buffer-mode (current-output-port) 'line)
  (when (and (field 'case) (installed? "main.rkt" "rackunit"))
    (define matched? (box #f))
    (choose-cases! (field 'case) (lambda () (when (box-cas! matched? #f #t) (record! 'matched)))))
  (when (pair? (field 'instrumented))
    (trace-exceptions! (field 'instrumented) (lambda (message frames) (apply record! 'raised message frames))))
  (watch-for-chance! notes)
  (current-notes notes)
  (define finished? #f)
  (dynamic-wind void
                (lambda () (run) (exit 0) (set! finished? #t))
                (lambda () (unless finished? (set! ending 'escaped))))
  ;; The test's own exit handler has returned. Racket then tries once more, and ends without it.
  ((executable-yield-handler) 0)
  (exit 0)
  (undisturbed (lambda () (kill-thread (current-thread)))))
