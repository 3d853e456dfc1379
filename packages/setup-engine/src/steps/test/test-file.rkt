#lang racket/base
;; Runs one test file in this process, as `raco test --process` would, and reports what it used.
;;
;; A run is named by a path, BASE. It reads BASE.request, writes its own timeout to BASE.begun just before the test
;; starts, and leaves (ENDING FAILED TOTAL RANDOM? TURN? NOTES) in BASE.report. attempt.ts is the other side.
(require 'plt-observe
         (only-in racket/file call-with-file-lock/timeout delete-directory/files)
         (only-in '#%foreign ffi-call ffi-obj ffi-lib _int32))
(provide prepare! read-request run-test-file always-noted preloading? c-function count-checks
         within? in-workspace? relative-to file-of module-path-of)

(define (c-function name inputs) (ffi-call (ffi-obj name (ffi-lib #f)) inputs _int32))
(define (read-request base) (call-with-input-file* (string-append base ".request") read))

(define namespace (current-namespace))
(define always-noted (observe!))
(define root #f)
(define count-checks (lambda () (cons 0 0)))

(define (installed? file collection)
  (file-exists? (collection-file-path file collection #:fail (lambda (_) "/"))))

;; Loads what the process of `raco test` has before it loads a test.
(define (prepare! workspace errortrace?)
  (set! root (string->path workspace))
  (define counter
    (cond [(installed? "testing.rkt" "raco") '(raco/testing test-report)]
          [(installed? "log.rkt" "rackunit") '(rackunit/log test-log)]
          [else #f]))
  (namespace-require 'racket/base)
  (parameterize ([current-notes always-noted])
    (dynamic-require 'racket/base #f)
    (dynamic-require 'racket/file #f)
    (when counter (set! count-checks (apply dynamic-require counter))))
  (when (and counter (eq? (car counter) 'raco/testing))
    ((dynamic-require 'raco/testing 'current-test-invocation-directory (lambda () void)) root))
  (when errortrace? (dynamic-require 'errortrace/main 0)))

;; Modules

(define preloading? (make-parameter #f))
(define preloaded (make-hasheq))
(define static-imports (hash))
(define asked-for null)
(define reached (make-hasheq))

(define (file-of resolved)
  (define name (resolved-module-path-name resolved))
  (if (pair? name) (car name) name))

;; Whether a process of its own would have declared this module by now.
(define (reached? resolved)
  (define (reach! index)
    (define name (module-path-index-resolve index))
    (unless (or (hash-ref reached name #f) (not (module-declared? name)))
      (hash-set! reached name #t)
      (for* ([phase (module->imports name)] #:when (car phase) [import (cdr phase)])
        (reach! (relative-to index import)))))
  (parameterize ([current-notes #f] [current-namespace namespace])
    (unless (hash-ref reached resolved #f)
      (for ([name asked-for]) (reach! (module-path-index-join (module-path-of name) #f))))
    (or (hash-ref reached resolved #f) (not (module-declared? resolved)))))

(define (relative-to self import)
  (define-values (path base) (module-path-index-split import))
  (if path (module-path-index-join path (and base (relative-to self base))) self))

(define (module-path-of resolved)
  (define name (resolved-module-path-name resolved))
  (define root (let ([file (file-of resolved)]) (if (symbol? file) `',file file)))
  (if (pair? name) `(submod ,root ,@(cdr name)) root))

(define (in-workspace? resolved) (and resolved (path? (file-of resolved)) (within? (file-of resolved) root)))

;; The stamp of a module outside the workspace does not cover a workspace module that it imports.
(define (note-way-back! resolved)
  (define importer (current-module-declare-name))
  (when (and importer (in-workspace? resolved) (not (in-workspace? importer)))
    (note! always-noted 'module (path->bytes (file-of resolved)))))

;; The imports of bytecode are covered by its stamp, so they are not noted when Racket resolves them once more.
;; Code that looks at a module without loading it could tell that another file's module has been preloaded.
(define noting-resolver (current-module-name-resolver))
(current-module-name-resolver
 (case-lambda
   [(name source) (noting-resolver name source)]
   [(path from syntax load?)
    (define (resolve) (noting-resolver path from syntax load?))
    (define (loaded resolved)
      (when (and load? (preloading?)) (hash-set! preloaded resolved #t))
      resolved)
    (cond
      [(not (current-notes))
       (when (and from load? (resolving?))
         (set! static-imports (hash-set static-imports (cons from path) #t)))
       (define resolved (loaded (resolve)))
       (when (and load? (resolving?)) (note-way-back! resolved))
       resolved]
      [(and from (hash-ref static-imports (cons from path) #f))
       (parameterize ([current-notes #f]) (resolve))]
      [else
       (define resolved (loaded (resolve)))
       (cond [(preloading?) (void)]
             [load? (set! asked-for (cons resolved asked-for))]
             [(and (not from) (hash-ref preloaded resolved #f) (not (reached? resolved))) (give-up! 'plain)])
       resolved])]))

;; Taking turns. A file that shares the machine gives up before its first effect, and is started again alone.

(define give-up! void)

(define (within? path folder)
  (define inner (path->bytes (path->directory-path path)))
  (define outer (path->bytes (path->directory-path folder)))
  (and (>= (bytes-length inner) (bytes-length outer)) (bytes=? outer (subbytes inner 0 (bytes-length outer)))))

(define made null)

;; A temporary file is the run's own if it is new, and no other run has claimed it or a folder around it.
(define (claim! path claims)
  (define (claim-of path)
    (build-path claims (apply string-append (for/list ([byte (sha1-bytes (path->bytes (path->directory-path path)))])
                                              (number->string (+ 256 byte) 16)))))
  (define (taken-above? path)
    (define-values (folder name _) (split-path path))
    (and (path? folder) (or (directory-exists? (claim-of folder)) (taken-above? folder))))
  (or (for/or ([own made]) (within? path own))
      (and (not (file-or-directory-type path))
           (not (taken-above? path))
           (with-handlers ([exn:fail:filesystem? (lambda (_) #f)])
             (make-directory (claim-of path))
             (set! made (cons path made))
             #t))))

(define (needs-turn? effect subject temporary claims)
  (case effect
    [(subprocess listen network place) #t]
    [(write) (not (or (regexp-match? #rx#"^/dev/(null|std(out|err)|fd/.*)$" (path->bytes subject))
                      (and (within? subject temporary) (not (within? subject root)) (claim! subject claims))))]
    [else #f]))

;; The run

(define (run-test-file base request)
  (define (field name) (hash-ref request name))
  (define (path-field name) (bytes->path (field name)))
  (define-values (file claims) (values (path-field 'file) (path-field 'claims)))
  (define temporary (simplify-path (path->complete-path (find-system-path 'temp-dir))))
  (define notes (make-notes))
  (define-values (random? turn? ending) (values #f #f #f))

  ;; The test may set any parameter, so these have values of their own.
  (define untouched
    (parameterize ([current-notes #f] [current-security-guard (current-security-guard)]
                   [current-custodian (current-custodian)] [current-plumber (make-plumber)]
                   [print-pair-curly-braces #f] [print-graph #f] [read-case-sensitive #t])
      (current-parameterization)))
  (define (leave! suffix value)
    (call-with-parameterization
     untouched
     (lambda ()
       (call-with-output-file* (string-append base suffix) #:exists 'truncate (lambda (out) (write value out))))))
  (define (report! how [counts '(0 . 1)])
    (set! ending how)
    (leave! ".report" (list how (car counts) (cdr counts) random? turn? (notes->report notes always-noted))))

  (define leaving (make-semaphore 1))
  (set! give-up!
        (lambda (why)
          (parameterize ([current-notes #f])
            (semaphore-wait leaving)
            (report! why)
            (for ([path made])
              (with-handlers ([exn:fail? void]) (delete-directory/files path #:must-exist? #f)))
            ((c-function #"_exit" (list _int32)) 0))))
  (define (take-turn!)
    (set! turn? #t)
    (unless (field 'alone) (give-up! 'turn)))
  (current-effect-handler
   (lambda (effect subject)
     (when (needs-turn? effect subject temporary claims) (take-turn!))
     (when (and (eq? effect 'write) (hash-ref preloaded (make-resolved-module-path subject) #f)) (give-up! 'plain))
     (when (and (eq? effect 'subprocess) (within? subject root))
       (parameterize ([current-notes notes])
         (with-handlers ([exn:fail? void]) (call-with-input-file* subject void))))))

  ;; `raco test` counts a file that calls `exit` as one test.
  (define counts '(0 . 1))
  (define standard-exit (exit-handler))
  (exit-handler (lambda (status)
                  (report! (or ending 'ran) counts)
                  (standard-exit status)))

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
      (leave! ".begun" (and (real? timeout) (exact->inexact (min timeout 1e9))))
      (when configure? (dynamic-require `(submod ,file configure-runtime) 0))
      (dynamic-require (if has-submodule? `(submod ,file ,submodule) file) 0)
      ((executable-yield-handler) 0)
      (set! counts (count-checks)))
    (cond
      [(not (or has-submodule? (field 'run-if-absent))) (set! ending 'absent)]
      [lock (take-turn!) (with-lock lock run-test-module)]
      [else (run-test-module)]))

  ;; The same lock as `raco test` takes.
  (define (with-lock name work)
    (current-notes #f)
    (define patience (string->number (or (getenv "PLTLOCKTIME") "")))
    (call-with-file-lock/timeout (build-path (or (getenv "PLTLOCKDIR") temporary) name) 'exclusive
                                 (lambda () (current-notes notes) (work) (current-notes #f))
                                 (lambda () (raise-user-error 'test "could not obtain lock: ~s" name))
                                 #:max-delay (or patience (* 4 60 60))))

  (define-values (folder name _) (split-path file))
  (current-directory folder)
  (current-command-line-arguments (list->vector (field 'arguments)))
  ;; Output and errors go to one file, and should stay in order there.
  (file-stream-buffer-mode (current-output-port) 'line)
  (current-notes notes)
  (call-with-continuation-prompt run (default-continuation-prompt-tag) (lambda _ (exit 1)))
  (exit 0))
