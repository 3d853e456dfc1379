#lang racket/base
;; Compiles modules on request, and keeps the libraries that they load.
;;
;; The engine decides what is out of date. Racket's compilation manager is given one module at a time to write,
;; and is told to skip all others, so it never touches the installation.
;;
;; Requests, on standard input:  (compile FILE)  (begin-build)  (reset)  and answers to `need`
;; Messages, on standard output: (ready IDENTITY)  (need FILE)  (done FAULT OUTPUT READ PROBED RESOLVED BYTES)
;; While a `need` waits for its answer (ok, failed or cycle), the engine may have this worker compile that file.
(require compiler/private/cm-minimal
         compiler/compilation-path
         ffi/unsafe/vm
         racket/promise)

;; Collecting a quarter as often lets more of the expander's data die young. That pays only in a long build: at
;; first the worker loads libraries, which all survive. A still larger nursery sets off major collections.
(define (enlarge-nursery-when-busy!)
  (when (and (eq? (system-type 'vm) 'chez-scheme) (> (current-process-milliseconds) 4000))
    ((vm-primitive 'collect-trip-bytes) (* 32 1024 1024))))

(define root (path->directory-path (vector-ref (current-command-line-arguments) 0)))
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
(define-values (from-engine relay) (make-pipe))
(void (thread (lambda ()
                (for ([line (in-bytes-lines (current-input-port))])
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

;; Watching what a compilation touches

(struct notes (read written probed resolved))
(define current-notes (make-parameter #f))

(define (note! table path)
  (define noted (current-notes))
  (when noted
    (define complete (simplify-path (path->complete-path path) #f))
    (when (in-workspace? (if (eq? table notes-read) (build-path complete "x") complete))
      (hash-set! (table noted) (path->bytes complete) #t))))

(define guard
  (make-security-guard
   (current-security-guard)
   (lambda (who path modes)
     (case who
       [(open-input-file directory-list) (note! notes-read path)]
       [(file-exists?) (unless (regexp-match? #rx#"[.](rkt|ss|zo|dep|so)$" (path->bytes path))
                         (note! notes-probed path))]
       [(open-output-file) (note! notes-written path)]))
   (lambda (who host port role)
     (error who "compile workers do not use the network"))))

(define standard-load (current-load/use-compiled))
(define (load-when-current path name)
  (define simple (simplify-path path #f))
  (when (in-workspace? simple) (need! simple))
  (parameterize ([current-notes #f])
    (standard-load path name)))

;; A module that a macro loads by itself is in no `.dep` file, and reaches the load handler only once.
(define standard-resolver (current-module-name-resolver))
(define resolve-and-note
  (case-lambda
    [(name namespace) (standard-resolver name namespace)]
    [(module-path from syntax load?)
     (define resolved (standard-resolver module-path from syntax load?))
     (when (and load? (not from))
       (define name (resolved-module-path-name resolved))
       (define file (if (pair? name) (car name) name))
       (when (path? file) (note! notes-resolved file)))
     resolved]))

;; Compiling

(define namespace (make-base-empty-namespace))
;; Racket finds loaded code again by its hash, for as long as some namespace holds it.
(define previous-namespace #f)

(define clean-slate
  (parameterize ([current-security-guard guard]
                 [current-load/use-compiled load-when-current]
                 [current-module-name-resolver resolve-and-note]
                 [current-directory-for-user root]
                 [current-command-line-arguments (vector)]
                 [current-input-port (open-input-bytes #"")]
                 [exit-handler (lambda (status) (error 'exit "called with ~e while compiling" status))])
    (current-parameterization)))

(define (compile-module path)
  (enlarge-nursery-when-busy!)
  (define output (open-output-bytes))
  (define noted (notes (make-hash) (make-hash) (make-hash) (make-hash)))
  (define-values (folder name _) (split-path path))
  (define (compile)
    (parameterize ([current-namespace namespace]
                   [current-directory folder]
                   [current-load-relative-directory folder]
                   [current-output-port output]
                   [current-error-port output]
                   [current-notes noted]
                   [manager-skip-file-handler (lambda (other) (and (not (equal? other path)) (stamp other)))])
      (with-handlers ([(lambda (raised) #t) describe-fault])
        (managed-compile-zo path)
        #f)))
  (define fault (call-with-parameterization clean-slate compile))
  (send 'done fault (get-output-bytes output)
        (for/list ([file (in-hash-keys (notes-read noted))] #:unless (hash-ref (notes-written noted) file #f)) file)
        (hash-keys (notes-probed noted))
        (hash-keys (notes-resolved noted))
        (current-memory-use)))

;; (KIND MESSAGE SOURCE LINE COLUMN)
(define (describe-fault raised)
  (define places (if (exn:srclocs? raised) ((exn:srclocs-accessor raised) raised) null))
  (define place (for/first ([place places] #:when (and (path? (srcloc-source place)) (srcloc-line place))) place))
  (list* (cond [(exn:needed? raised) 'needed] [(exn:missing-module? raised) 'missing] [else 'error])
         (if (exn? raised) (exn-message raised) (format "uncaught exception: ~e" raised))
         (if place (list (path->bytes (srcloc-source place)) (srcloc-line place) (srcloc-column place)) null)))

;; Carries out requests until an answer comes, and returns that.
(define (serve)
  (define request (call-with-parameterization clean-slate (lambda () (read from-engine))))
  (cond
    [(symbol? request) request]
    [else
     (case (car request)
       [(compile) (in-thread-when-idle (lambda () (compile-module (bytes->path (cadr request)))))]
       [(begin-build) (for-each hash-clear! (list needed workspace-stamps))]
       [(reset) (for-each hash-clear! (list needed workspace-stamps installed-stamps))
                (set! previous-namespace namespace)
                (set! namespace (make-base-empty-namespace))])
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
