#lang racket/base
;; Compiles modules on request, and keeps the libraries that they load.
;;
;; The engine decides what is out of date. Racket's compilation manager is given one module at a time to write,
;; and is told to skip all others, so it never touches the installation.
;;
;; Arguments: the workspace's root, and `errortrace` for instrumented bytecode.
;; Requests, on standard input:  (compile FILE ROOT ...)  (preload (MODULE ...) (CURRENT-FILE ...) (ROOT ...))
;;                               (begin-build)  (reset)  (environment ((NAME VALUE) ...))  and answers to `need`
;; Messages, on standard output: (ready IDENTITY)  (need FILE)  (done FAULT OUTPUT OBSERVATION BYTES)
;; The ROOTs are those of `current-compiled-file-roots`, and the bytecode is written under the first.
;; While a `need` waits for its answer (ok, failed or cycle), the engine may have this worker compile that file.
(require compiler/private/cm-minimal
         compiler/compilation-path
         ffi/unsafe/vm
         racket/promise
         'plt-observe)

;; Collecting a quarter as often lets more of the expander's data die young. That pays only in a long build: at
;; first the worker loads libraries, which all survive. A still larger nursery sets off major collections.
(define (enlarge-nursery-when-busy!)
  (when (and (eq? (system-type 'vm) 'chez-scheme) (> (current-process-milliseconds) 4000))
    ((vm-primitive 'collect-trip-bytes) (* 32 1024 1024))))

(define root (path->directory-path (vector-ref (current-command-line-arguments) 0)))
(define errortrace? (member "errortrace" (cdr (vector->list (current-command-line-arguments)))))
(define root-bytes (path->bytes root))

(define (in-workspace? path)
  (define text (path->bytes path))
  (and (> (bytes-length text) (bytes-length root-bytes))
       (bytes=? root-bytes (subbytes text 0 (bytes-length root-bytes)))))

;; Talking to the engine

(define to-engine (current-output-port))

(define (send . message)
  (write-string "\n#plt " to-engine)
  (write message to-engine)
  (newline to-engine)
  (flush-output to-engine))

;; A thread watches the input, so that the worker ends with the engine even inside an endless macro.
(define standard-input (current-input-port))
(define-values (from-engine relay) (make-pipe))
(void (thread (lambda ()
                (for ([line (in-bytes-lines standard-input)])
                  (write-bytes line relay)
                  (newline relay))
                (exit 0))))

;; Workspace modules

(define needed (make-hash))
(struct exn:needed exn:fail ())

;; Returns once the engine has made the module's bytecode current.
(define (need! path)
  (unless (hash-ref needed path #f)
    (send 'need (path->bytes path))
    (case (serve)
      [(ok) (hash-set! needed path #t)]
      [(cycle) (error 'require "dependency cycle\n  involves module: ~a" path)]
      [else (raise (exn:needed (format "~a could not be compiled" path) (current-continuation-marks)))])))

(define (source-of path)
  (define older (and (regexp-match? #rx#"[.]rkt$" (path->bytes path)) (path-replace-extension path #".ss")))
  (if (and older (not (file-exists? path)) (file-exists? older)) older path))

;; The hash that `raco make` would work out for a dependency, so that it finds our `.dep` files current.
(define installed-stamps (make-hash))
(define workspace-stamps (make-hash))
(define (stamp path)
  (define local? (in-workspace? path))
  (define (bytecode-hash)
    (when local? (with-handlers ([exn:fail? void]) (need! path)))
    (or (get-compiled-file-sha1 (get-compilation-bytecode-file (source-of path))) ""))
  (cons -inf.0 (delay (hash-ref! (if local? workspace-stamps installed-stamps) path bytecode-hash))))

;; Watching what a compilation uses
;;
;; Each expansion has its own instances of the modules that it runs, so its notes are complete. Two things last as long
;; as the namespace, and may keep what they read for an earlier module: readers, and modules compiled in memory.

(define always (observe!))
(struct world (namespace compile read-by-readers read-by-sources loaded-by-readers))

(define (make-world)
  (define namespace (make-base-empty-namespace))
  (world namespace
         (if errortrace?
             (parameterize ([current-namespace namespace])
               ((dynamic-require 'errortrace/errortrace-lib 'make-errortrace-compile-handler)))
             (current-compile))
         (make-notes) (make-notes) (make-hash)))

(define (plain-reader? module-path)
  (member module-path '((submod racket/base reader) (submod racket reader) (submod info reader)
                        racket/base/lang/reader racket/lang/reader info/lang/reader)))

;; Reads a module, and calls `use!` with each set of notes that counts for it.
(define ((noting-reader world use!) source port)
  (define notes (make-notes (world-read-by-readers world)))
  (define readers null)
  (define guard (current-reader-guard))
  (use! notes)
  (begin0
    (parameterize ([current-notes notes]
                   [current-reader-guard (lambda (reader) (set! readers (cons reader readers)) (guard reader))])
      (read-syntax source port))
    (unless (andmap plain-reader? readers)
      (define loaded (hash-ref! (world-loaded-by-readers world) readers make-notes))
      (for ([note (notes->report notes)] #:when (memq (car note) '(library module))) (apply note! loaded note))
      (use! loaded)
      (use! (world-read-by-readers world)))))

;; Only PLaneT uses the network to find a module.
(define guard
  (make-security-guard (current-security-guard)
                       void
                       (lambda (who host port role)
                         (when (resolving?) (error who "a build does not use the network to find a module")))))

(define standard-load (current-load/use-compiled))
(define (load-when-current path name)
  (define simple (simplify-path path #f))
  (define asker (current-notes))
  (when asker (note! asker 'module (path->bytes simple)))
  (parameterize ([current-notes #f] [resolving? (or asker (resolving?))])
    (when (in-workspace? simple) (need! simple))
    (standard-load path name)))

;; Compiling

(define standard-compile (current-compile))
(define this-world (make-world))
;; Racket finds loaded code again by its hash, for as long as some namespace holds it.
(define previous-world #f)

(define clean-slate
  (parameterize ([current-security-guard guard]
                 [current-load/use-compiled load-when-current]
                 [use-compiled-file-paths
                  (append (if errortrace? (list (build-path "compiled" "errortrace")) null) (use-compiled-file-paths))]
                 [current-directory-for-user root]
                 [current-command-line-arguments (vector)]
                 [current-input-port (open-input-bytes #"")]
                 [exit-handler (lambda (status) (error 'exit "called with ~e while compiling" status))])
    (current-parameterization)))

(define (compile-module path roots)
  (enlarge-nursery-when-busy!)
  (define output (open-output-bytes))
  (define expanding (make-notes))
  (define used (list expanding always (world-read-by-sources this-world)))
  (define-values (folder name _) (split-path path))
  (define (noting-compile form now?)
    (if (or (current-notes) (resolving?))
        (standard-compile form now?)
        (parameterize ([current-notes expanding]) ((world-compile this-world) form now?))))
  (define (compile)
    (parameterize ([current-namespace (world-namespace this-world)]
                   [current-directory folder]
                   [current-load-relative-directory folder]
                   [current-output-port output]
                   [current-error-port output]
                   [current-compiled-file-roots roots]
                   [current-compile noting-compile]
                   [current-source-notes (make-notes (world-read-by-sources this-world))]
                   [manager-skip-file-handler (lambda (other) (and (not (equal? other path)) (stamp other)))])
      (with-handlers ([(lambda (raised) #t) describe-fault])
        (managed-compile-zo path (noting-reader this-world (lambda (notes) (set! used (cons notes used)))))
        #f)))
  (define fault (call-with-parameterization clean-slate compile))
  (send 'done fault (get-output-bytes output) (apply notes->report used) (current-memory-use)))

;; (KIND MESSAGE SOURCE LINE COLUMN)
(define (describe-fault raised)
  (define places (if (exn:srclocs? raised) ((exn:srclocs-accessor raised) raised) null))
  (define place (for/first ([place places] #:when (and (path? (srcloc-source place)) (srcloc-line place))) place))
  (list* (cond [(exn:needed? raised) 'needed] [(exn:missing-module? raised) 'missing] [else 'error])
         (if (exn? raised) (exn-message raised) (format "uncaught exception: ~e" raised))
         (if place (list (path->bytes (srcloc-source place)) (srcloc-line place) (srcloc-column place)) null)))

;; Preloading
;;
;; Most of the time of a worker's first modules goes into loading what they import. Expanding a module that only requires
;; something does that ahead, and leaves the namespace as any earlier compilation would.

(define read-only
  (make-security-guard guard
                       (lambda (who path modes)
                         (unless (andmap (lambda (mode) (memq mode '(read exists))) modes) (error who "not while preloading")))
                       (lambda (who host port role) (error who "not while preloading"))
                       (lambda (who path target) (error who "not while preloading"))))

(define (preload! modules current roots)
  (define allowed (for/hash ([file current]) (values file #t)))
  (define (load-if-current path name)
    (define simple (simplify-path path #f))
    (when (and (in-workspace? simple) (not (hash-ref allowed (source-of simple) #f))) (error "not current"))
    (standard-load path name))
  (define load-file (current-load))
  (define (load-bytecode path name)
    (if (regexp-match? #rx#"[.]zo$" (path->bytes path)) (load-file path name) (error "not compiled")))
  (define (load-all)
    (parameterize ([current-namespace (world-namespace this-world)]
                   [current-output-port (open-output-bytes)]
                   [current-error-port (open-output-bytes)]
                   [current-compiled-file-roots roots]
                   [current-load/use-compiled load-if-current]
                   [current-load load-bytecode]
                   [current-security-guard read-only])
      (for ([each modules] #:break (request-waiting?))
        (expand `(,#'module ahead '#%kernel (#%require (only ,each)))))))
  (call-with-parameterization
   clean-slate
   (lambda () (with-handlers ([(lambda (raised) #t) (lambda (_) (reset!))]) (load-all)))))

;; The end of the last request's line is still in the pipe.
(define (request-waiting?)
  (or (byte-ready? standard-input) (> (pipe-content-length from-engine) 1)))

(define (reset!)
  (for-each hash-clear! (list needed workspace-stamps installed-stamps))
  (set! previous-world this-world)
  (set! this-world (make-world)))

(define (as-paths items) (for/list ([each items]) (if (bytes? each) (bytes->path each) each)))

;; Carries out requests until an answer comes, and returns that.
(define (serve)
  (define request (call-with-parameterization clean-slate (lambda () (read from-engine))))
  (cond
    [(symbol? request) request]
    [else
     (case (car request)
       [(compile) (define paths (as-paths (cdr request)))
                  (in-thread-when-idle (lambda () (compile-module (car paths) (cdr paths))))]
       [(begin-build) (for-each hash-clear! (list needed workspace-stamps))]
       [(preload) (in-thread-when-idle (lambda () (apply preload! (map as-paths (cdr request)))))]
       [(environment) (for ([entry (cadr request)]) (apply environment-variables-set! (current-environment-variables) entry))]
       [(reset) (reset!)])
     (serve)]))

;; A parameter that a macro sets lasts only as long as its thread. A nested compilation stays in the thread that
;; holds the module registry's lock.
(define main-thread (current-thread))
(define (in-thread-when-idle work)
  (cond
    [(eq? (current-thread) main-thread)
     (define finished? #f)
     (thread-wait (thread (lambda () (work) (set! finished? #t))))
     (unless finished? (exit 1))]
    [else (work)]))

(send 'ready (format "~a ~a ~a" (version) (system-type 'vm) (system-type 'target-machine)))
(serve)
