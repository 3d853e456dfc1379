#lang racket/base
;; Compiles modules on request, each as a new process would. Only the declarations of what they load are kept.
;;
;; The engine decides what is out of date. Racket's compilation manager is given one module at a time to write,
;; and is told to skip all others, so it never touches the installation.
;;
;; Arguments: the workspace's root, and `errortrace` or `coverage` for instrumented bytecode.
;; Requests: (compile FILE EARLIER ROOT ...)  (preload (MODULE ...) (CURRENT-FILE ...) (ROOT ...))
;;           (begin-build)  (reset)  (environment ((NAME VALUE) ...))  (answer ANSWER)
;; Replies:  (ready IDENTITY)  (need FILE TAINTED?)  (done FAULT OUTPUT OBSERVATION BYTES TAINTED? INDEX USES INTERFACE)
;; The ROOTs are those of `current-compiled-file-roots`, and the bytecode is written under the first.
;; While a `need` waits for its answer (ok, failed or cycle), the engine may have this worker compile that file.
;; EARLIER and INDEX serve to reuse machine code; see machine-code.rkt.
;; USES and INTERFACE serve to spare dependents; see import-uses.rkt and interface.rkt.
;; TAINTED? says that the module has changed this process for good, so that it must compile no other.
(require compiler/private/cm-minimal
         compiler/compilation-path
         racket/promise
         (only-in '#%unsafe unsafe-get-place-table)
         "../channel.rkt"
         "../observe.rkt"
         "../nursery.rkt"
         "declarations.rkt"
         "import-uses.rkt"
         "interface.rkt"
         "machine-code.rkt"
         "repeatable.rkt"
         "submodule-imports.rkt")
(provide serve-engine)

(void (enlarge-nursery!))

;; The engine writes `/` in every path, and on Windows a module's name has `\`.
(define root (simplify-path (path->directory-path (vector-ref (current-command-line-arguments) 0)) #f))
(define mode (for/first ([word (in-vector (current-command-line-arguments) 1)]) word))
(define make-instrumenter #f)
(define root-bytes (path->bytes root))

(define (in-workspace? path)
  (define text (path->bytes path))
  (and (> (bytes-length text) (bytes-length root-bytes))
       (bytes=? root-bytes (subbytes text 0 (bytes-length root-bytes)))))

(end-with-engine!)

;; Workspace modules

(define needed (make-hash))
(struct exn:needed exn:fail ())

(define questions (make-channel))
(struct question (path answered [answer #:mutable]))

;; Returns once the engine has made the module's bytecode current. The main thread does the asking.
(define (need! path)
  (unless (hash-ref needed path #f)
    (define asked (question path (make-semaphore) #f))
    (channel-put questions asked)
    (semaphore-wait (question-answered asked))
    (case (question-answer asked)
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

;; Isolation

(define always (observe!))
(void (make-repeatable!) (reuse-machine-code!))
;; Instrumented bytecode counts whole.
(define watches-imports? (and (not mode) (watch-imports! in-workspace?)))

;; Only PLaneT uses the network to find a module.
(define guard
  (make-security-guard (current-security-guard)
                       void
                       (lambda (who host port role)
                         (when (resolving?) (error who "a build does not use the network to find a module")))))

;; Runs `work` with its own copy of all that a process has one of, and returns its result, or #f if its thread was
;; ended. Only the main thread calls this, so the new thread inherits no parameter or thread cell that a module has set.
(define (isolated work #:roots roots #:output output #:ask ask)
  (define custodian (make-custodian))
  (define result #f)
  (define running
    (parameterize ([current-custodian custodian]
                   [current-plumber (make-plumber)]
                   [current-thread-group (make-thread-group)]
                   [current-logger (make-logger #f (current-logger))]
                   [current-environment-variables (environment-variables-copy (current-environment-variables))]
                   [current-pseudo-random-generator (make-pseudo-random-generator)]
                   [current-evt-pseudo-random-generator (make-pseudo-random-generator)]
                   [current-input-port (open-input-bytes #"")]
                   [current-output-port output]
                   [current-error-port output]
                   [current-security-guard guard]
                   [current-compiled-file-roots roots]
                   [use-compiled-file-paths
                    (append (if mode (list (build-path "compiled" mode)) null) (use-compiled-file-paths))]
                   [current-directory-for-user root]
                   [current-command-line-arguments (vector)]
                   [exit-handler (lambda (status) (error 'exit "called with ~e while compiling" status))])
      (thread (lambda () (set! result (work))))))
  (let wait ()
    (define asked (sync running questions))
    (when (question? asked)
      (set-question-answer! asked (ask (question-path asked)))
      (semaphore-post (question-answered asked))
      (wait)))
  (custodian-shutdown-all custodian)
  result)

;; What a foreign library, a place or a subprocess has done to this process cannot be seen or undone.
(define (lasting? note)
  (and (eq? (car note) 'effect) (member (cadr note) '(#"foreign" #"place" #"subprocess" #"traced" #"unwatched")) #t))

(define place-table (hash-copy (unsafe-get-place-table)))
(define (tainted? report)
  (or (ormap lasting? report) (not (equal? place-table (hash-copy (unsafe-get-place-table))))))

;; Compiling

(define (load-when-current path load)
  (define simple (simplify-path (path->complete-path path) #f))
  (define asker (current-notes))
  (when asker (note! asker 'module (path->bytes simple)))
  (parameterize ([current-notes #f] [resolving? (or asker (resolving?))])
    (when (in-workspace? simple)
      (need! simple)
      (note-load! simple))
    (load)))

(define (bytecode-file path) (get-compilation-bytecode-file path #:modes (list (car (use-compiled-file-paths)))))

(define (read-bytecode file) (parameterize ([read-accept-compiled #t]) (call-with-input-file* file read)))

(define (compile-module path earlier roots)
  (define output (open-output-bytes))
  (define notes (make-notes))
  (define (ask needed)
    (reply! 'need (path->bytes needed) (tainted? (notes->report notes always)))
    (serve))
  (define borrower (make-borrower))
  (define-values (index uses interface) (values #f #f #f))
  (define (work)
    (start-machine-code! earlier)
    (define used (start-uses!))
    (define ending (write-bytecode path borrower notes))
    (when (eq? ending 'written)
      (with-handlers ([exn:fail? void]) (set! index (machine-code-index (bytecode-file path))))
      (when watches-imports?
        (with-handlers ([exn:fail? void])
          (define code (read-bytecode (bytecode-file path)))
          (set! uses (uses->report used code))
          (set! interface (interface-of code path)))))
    ending)
  (define ending (isolated work #:roots roots #:output output #:ask ask))
  (define fault (if ending (and (pair? ending) ending) '(error "a macro or reader ended the thread that was compiling")))
  (define report (notes->report notes always))
  (reply! 'done fault (get-output-bytes output) report (current-memory-use) (or (not ending) (tainted? report))
          index uses interface)
  (keep-declarations! borrower))

;; Returns `written`, or a fault.
(define (write-bytecode path borrower notes)
  (define-values (folder name _) (split-path path))
  (define plumber (current-plumber))
  (define standard-compile (current-compile))
  (current-directory folder)
  (current-load-relative-directory folder)
  (enter! borrower path load-when-current)
  (start-names! (subbytes (path->bytes path) (if (in-workspace? path) (bytes-length root-bytes) 0)))
  (define (noting-read source port)
    (trust-handlers! borrower)
    (parameterize ([current-notes notes]) (read-syntax source port)))
  (with-handlers ([(lambda (raised) #t) describe-fault])
    (define-values (instrument describe!) (if make-instrumenter (make-instrumenter root path) (values values #f)))
    (define compile
      (if (equal? mode "errortrace")
          ((dynamic-require 'errortrace/errortrace-lib 'make-errortrace-compile-handler))
          (lambda (form now?) (standard-compile (instrument form) now?))))
    (current-compile (lambda (form now?)
                       (if (or (current-notes) (resolving?))
                           (standard-compile form now?)
                           (let ([code (parameterize ([current-notes notes]) (compile form now?))])
                             (when (compiled-module-expression? code) (note-submodule-imports! notes code path))
                             code))))
    (manager-skip-file-handler (lambda (other) (and (not (equal? other path)) (stamp other))))
    (managed-compile-zo path noting-read)
    (when describe! (describe! (bytecode-file path)))
    (parameterize ([current-notes notes]) (plumber-flush-all plumber))
    'written))

;; (KIND MESSAGE SOURCE LINE COLUMN)
(define (describe-fault raised)
  (define places (if (exn:srclocs? raised) ((exn:srclocs-accessor raised) raised) null))
  (define place (for/first ([place places] #:when (and (path? (srcloc-source place)) (srcloc-line place))) place))
  (list* (cond [(exn:needed? raised) 'needed] [(exn:missing-module? raised) 'missing] [else 'error])
         (if (exn? raised) (exn-message raised) (format "uncaught exception: ~e" raised))
         (if place (list (path->bytes (srcloc-source place)) (srcloc-line place) (srcloc-column place)) null)))

;; Preloading
;;
;; Most of the time of a worker's first modules goes into loading what they import, and into unpacking that code when it
;; first runs. Expanding a module that only requires something does both ahead.

(define (refuse . _) (error "not while preloading"))

(define read-only
  (make-security-guard guard
                       (lambda (who path modes) (unless (andmap (lambda (mode) (memq mode '(read exists))) modes) (refuse)))
                       refuse
                       refuse))

(define (preload! modules current roots)
  (define allowed (for/hash ([file current]) (values file #t)))
  (define (load-if-current path load)
    (define simple (simplify-path path #f))
    (when (and (in-workspace? simple) (not (hash-ref allowed (source-of simple) #f))) (refuse))
    (load))
  (define load-file (current-load))
  (define borrower (make-borrower))
  (define (load-all)
    (current-load (lambda (path name) (if (regexp-match? #rx#"[.]zo$" (path->bytes path)) (load-file path name) (refuse))))
    (current-security-guard read-only)
    (enter! borrower #f load-if-current)
    (parameterize ([current-notes (make-notes)] [current-effect-handler refuse])
      (for ([each modules] #:break (request-waiting?))
        (with-handlers ([(lambda (raised) #t) void])
          (expand `(,#'module ahead '#%kernel (#%require (only ,each))))))))
  (isolated load-all #:roots roots #:output (open-output-bytes) #:ask (lambda (path) 'failed))
  (keep-declarations! borrower))

(define (reset!)
  (for-each hash-clear! (list needed workspace-stamps installed-stamps))
  (forget-declarations!))

(define (as-paths items) (for/list ([each items]) (if (bytes? each) (simplify-path (bytes->path each) #f) each)))

;; Carries out requests until an answer comes, and returns that.
(define (serve)
  (define request (next-request))
  (cond
    [(eq? (car request) 'answer) (cadr request)]
    [else
     (case (car request)
       [(compile) (define paths (as-paths (cdr request)))
                  (compile-module (car paths) (cadr paths) (cddr paths))
                  (empty-nursery!)]
       [(begin-build) (for-each hash-clear! (list needed workspace-stamps))]
       [(preload) (apply preload! (map as-paths (cdr request)))]
       [(environment) (for ([entry (cadr request)]) (apply environment-variables-set! (current-environment-variables) entry))]
       [(reset) (reset!)])
     (serve)]))

(define (serve-engine instrumenter)
  (set! make-instrumenter instrumenter)
  (reply! 'ready (format "~a ~a ~a" (version) (system-type 'vm) (system-type 'target-machine)))
  (serve))

(module+ main (serve-engine #f))
