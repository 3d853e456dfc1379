#lang racket/base
;; Sees what running code uses, and takes the notes of notes.rkt. A program calls `observe!` once, and sets
;; `current-notes`.
(require ffi/unsafe/vm (except-in "notes.rkt" notes->report) "trace/tracing.rkt"
         (only-in '#%kernel symbol->immutable-string)
         (only-in '#%linklet compile-linklet instantiate-linklet make-instance)
         (only-in '#%network tcp-addresses))
(provide observe! test-or-main? make-notes current-notes current-effect-handler resolving? library-of note! notes->report wrap-primitives!
         real-path)

;; Called with an effect and its subject before it happens, with no notes taken. `write` and `listen` count as such here,
;; and so does `foreign-code`: a foreign library that may write files without telling.
(define current-effect-handler (make-parameter void))
;; While Racket finds and declares a module: the notes that were current, or #t.
(define resolving? (make-parameter #f))

(define outer-guard (make-security-guard (current-security-guard) announce-read! void void))
(define-syntax-rule (with-notes into body ...)
  (let ([into (current-notes)])
    (when into
      (parameterize ([current-notes #f] [current-security-guard outer-guard]) body ...))))

;; `by` says whose code the tracer is to see; see `covered` in tracing.rkt.
(define (effect! into name [subject #f] [by #"program"])
  (note! into 'effect (string->bytes/utf-8 (symbol->string name)))
  ((current-effect-handler) name subject)
  (when by (trace! into by)))

;; Files

;; A guard is not told how a file is opened. This holds the path that the thread's last call is about to empty.
(define emptying (make-thread-cell #f))

(define (on-write into who path)
  (define empties? (equal? (thread-cell-ref emptying) path))
  (thread-cell-set! emptying #f)
  (when (memq who '(make-file-or-directory-link make-directory)) (read! into path 'kind))
  (write! into path
          #:empties? empties?
          #:follow? (not (memq who '(rename-file-or-directory make-file-or-directory-link make-directory)))))

;; Racket reads its tables to find modules and to name them, and what it finds is recorded in their place. Its libraries
;; for packages and links read them to answer the run's own questions.
(define (consulting-table? into path)
  (and (regexp-match? #rx#"[/\\](pkgs|links)[.]rktd$" (path->bytes path))
       (not (noted into 'table (path->bytes path)))
       (for/or ([frame (continuation-mark-set->context (current-continuation-marks))] #:when (cdr frame))
         (regexp-match? #rx"collects.(pkg.private.|setup.link[.])" (format "~a" (srcloc-source (cdr frame)))))))

(define (on-file who given modes)
  (unless (current-notes) (announce-write! who given modes))
  (when (and given (regexp-match? #rx#"[.][.]" (path->bytes given)))
    (with-notes into (read-links-before-ups! into given)))
  (when (and given (not (eq? who 'simplify-path)))
    (with-notes into
      (define path (normal-path given))
      (catch-up! into)
      (when (consulting-table? into path) (note! into 'table (path->bytes path)))
      ;; Racket's own queries of its index of manuals load no extension, which could read any variable.
      (when (eq? who 'sqlite3-connect)
        (effect! into 'foreign path (if (regexp-match? #rx"/docindex[.]sqlite$" path) #"library" #"program")))
      (cond
        [(memq 'execute modes) (effect! into 'subprocess path)]
        ;; OpenSSL picks files from a folder of certificates for itself.
        [(and (regexp-match? #rx"^ssl-" (symbol->string who)) (directory-exists? path)) (effect! into 'foreign path)]
        [(memq 'write modes)
         (on-write into who path)
         (when (eq? who 'open-input-output-file) (read! into path 'file))]
        [(memq 'delete modes) (remove! into path (eq? who 'delete-directory))]
        [else
         (case who
           [(file-exists? directory-exists?) (read! into path 'kind)]
           [(file-or-directory-identity) (read-identity! into path)]
           [(link-exists? resolve-path) (read! into path 'link)]
           [(file-or-directory-type) (read! into path 'kind 'link)]
           [(directory-list) (read! into path 'list)]
           [(file-size) (read! into path 'size)]
           [(file-or-directory-permissions) (read! into path 'mode)]
           [(file-or-directory-modify-seconds) (read! into path 'time)]
           [(file-or-directory-stat) (read-identity! into path) (read! into path 'size 'mode 'time)]
           [(rename-file-or-directory) (read-all! into path) (write! into path #:follow? #f)]
           [(copy-file) (read! into path 'file 'mode)]
           [else (if (memq 'read modes) (read! into path 'file) (read! into path 'kind))])]))))

;; The network. A server that the run has started is part of it.

(define own-ports null)
(define (own-server? host port)
  (and (string? host) (regexp-match? #px"^(localhost|127(\\.\\d+){3}|::1)$" host) (memv port own-ports)))

(define (on-network who host port role)
  (with-notes into
    (if (or (eq? who 'tcp-listen) (and (memq who '(tcp-connect tcp-connect/enable-break)) (own-server? host port)))
        ;; Racket looks up addresses in a thread that stays, and the server may be for a subprocess.
        (begin ((current-effect-handler) 'listen port) (prepare-to-trace! into))
        (effect! into 'network host #"racket"))))

;; Modules

(define (library-of module-path)
  (define (with-suffix text default)
    (cond [(not (regexp-match? #rx"/" text)) (and default (string-append text "/main.rkt"))]
          [(regexp-match? #rx"[.][^/]*$" text) text]
          [else (string-append text ".rkt")]))
  (cond [(symbol? module-path) (with-suffix (symbol->string module-path) #t)]
        [(not (pair? module-path)) #f]
        [(eq? (car module-path) 'submod) (library-of (cadr module-path))]
        [(and (eq? (car module-path) 'lib) (null? (cddr module-path)))
         (with-suffix (cadr module-path) (not (regexp-match? #rx"[.]" (cadr module-path))))]
        [else #f]))

(define (planet? module-path)
  (and (pair? module-path)
       (if (eq? (car module-path) 'submod) (planet? (cadr module-path)) (eq? (car module-path) 'planet))))

(define (note-file! into resolved by-name?)
  (define name (resolved-module-path-name resolved))
  (define file (if (pair? name) (car name) name))
  (when (path? file) (note! into 'module (path->bytes file) by-name?)))

;; By the names that lead to a submodule. Importing a module loads neither of these. submodules.ts has the same list.
(define (test-or-main? names) (and (pair? names) (memq (car names) '(test main)) #t))

(define (note-submodule! into resolved)
  (define name (resolved-module-path-name resolved))
  (when (and (pair? name) (path? (car name)) (test-or-main? (cdr name))) (note! into 'test-or-main (path->bytes (car name))))
  resolved)

;; Racket resolves thousands of imports for each module that it compiles, most of them again and again.
(define-syntax-rule (once-while state into key body ...)
  (unless (equal? (hash-ref (notes-modules into) key #f) state)
    body ...
    (set-notes-modules! into (hash-set (notes-modules into) key state))))
(define-syntax-rule (once into key body ...) (once-while #t into key body ...))

;; The resolver remembers where it has found a library, so we look once more, in sight of the guard. A manual resolves
;; the same few libraries thousands of times.
(define (search-for! into library)
  (define key (string->unreadable-symbol library))
  (define places (cons (current-library-collection-paths) (current-library-collection-links)))
  (once-while places into key
    (define names (reverse (regexp-split #rx"/" library)))
    (parameterize ([current-notes into])
      (with-handlers ([exn:fail? void]) (apply collection-file-path (car names) (reverse (cdr names)) #:fail void)))))

(define (noting-resolver standard)
  (define (resolve-and-note into module-path from syntax)
    (define library (and (not (string? module-path)) (library-of module-path)))
    (define (note-failed raised)
      ;; Code may go on after a load has failed.
      (unless (planet? module-path)
        (with-handlers ([exn:fail? void]) (note-file! into (standard module-path from syntax #f) (not from))))
      (raise raised))
    (cond
      [library
       (once into module-path (note! into 'library (string->bytes/utf-8 library) (not from)))
       (standard module-path from syntax #t)]
      [else
       (define resolved (with-handlers* ([(lambda (_) #t) note-failed]) (standard module-path from syntax #t)))
       (once into resolved (note-file! into resolved (not from)))
       resolved]))
  ;; Racket resolves the imports of what it has loaded again and again, and those are known already.
  (define (resolve-only into module-path from syntax)
    (define (note-place!)
      (define library (library-of module-path))
      (when library (search-for! into library)))
    (define resolved
      (with-handlers* ([exn:fail? (lambda (raised) (note-place!) (raise raised))]) (standard module-path from syntax #f)))
    (unless (module-declared? resolved) (note-place!))
    resolved)
  (case-lambda
    [(name namespace) (standard name namespace)]
    [(module-path from syntax load?)
     (define into (current-notes))
     (if into
         (parameterize ([current-notes #f] [resolving? into])
           (note-submodule! into (cond [load? (resolve-and-note into module-path from syntax)]
                                       [(string? module-path) (standard module-path from syntax #f)]
                                       [else (resolve-only into module-path from syntax)])))
         (standard module-path from syntax load?))]))

(define ((noting-load standard) path name)
  (define asker (resolving?))
  (if (and (notes? asker) (not (regexp-match? #rx#"[.]zo$" (path->bytes path))))
      (parameterize ([current-notes asker] [resolving? #f]) (standard path name))
      (standard path name)))

;; Primitives that no security guard covers. Compiled code reaches each through one of Chez Scheme's symbols, whose
;; value can be replaced. That is no supported interface, so it is tried out, and the fallback assumes the worst.

(define (wrap-primitives! watchers)
  (define value-of (vm-eval '($primitive $top-level-value)))
  (define set-value! (vm-eval '($primitive $set-top-level-value!)))
  (define bound? (vm-eval '($primitive $top-level-bound?)))
  (define wrappers
    (for/hasheq ([(name watch) watchers])
      (define primitive (vm-primitive name))
      (values primitive
              (procedure-reduce-arity-mask (watch primitive) (procedure-arity-mask primitive) (object-name primitive)))))
  (define (wrap-in-table! table)
    (for ([name (in-hash-keys watchers)])
      (define wrapper (hash-ref wrappers (hash-ref table name #f) #f))
      (when wrapper (hash-set! table name wrapper))))
  (for ([symbol (in-list ((vm-primitive 'oblist)))] #:when (bound? symbol))
    (define value (value-of symbol))
    (cond [(not (procedure? value)) (void)]
          [(hash-ref wrappers value #f) => (lambda (wrapper) (set-value! symbol wrapper))]
          [(string=? (symbol->immutable-string symbol) "install-linklet-primitive-tables!")
           (for-each wrap-in-table! (tables-of-primitives value))])))

;; Racket interprets a module's own macros, and its interpreter finds primitives in a table that one closure holds.
(define (tables-of-primitives closure)
  (define free-variables
    (vm-eval '(lambda (closure)
                (map (lambda (index) (($primitive 3 $closure-ref) closure index))
                     (iota (($primitive $code-free-count) (($primitive $closure-code) closure)))))))
  (for*/list ([variable (in-list (free-variables closure))]
              [table (in-value (if (pair? variable) (car variable) variable))]
              #:when (and (hash? table) (not (immutable? table)) (eq? (hash-ref table 'cons #f) (vm-primitive 'cons))))
    table))

;; Racket's own libraries that load a foreign one, by the module whose body does so.
(define (bodies . patterns)
  (regexp (string-append "^body of \".*/(" (car patterns)
                         (apply string-append (for/list ([each (cdr patterns)]) (string-append "|" each))) ")")))

;; `net/url` and `racket/random` bring these into many programs. They read no file without telling the guard.
(define READING-NOTHING
  (bodies "collects/openssl/" "web-server-lib/web-server/stuffers/hmac-sha1[.]"
          "collects/(net/(win32|osx)-ssl|ffi/unsafe/(objc|ns[a-z]+)|racket/private/windows-rand)[.]"))

;; On macOS, two of those can reach the network and all else unseen. Loading them does not count, but calling them does.
(define COUNTING-CALLS (bodies "collects/(net/osx-ssl|ffi/unsafe/objc)[.]"))

;; These read only what is installed on the machine, such as fonts. SQLite tells the guard when it opens a database.
(define READING-INSTALLED
  (bodies "draw-lib/racket/draw/" "math-lib/math/private/bigfloat/" "collects/db/private/sqlite3/ffi[.]"))

(define (running-body)
  (or (for*/first ([frame (continuation-mark-set->context (current-continuation-marks))]
                   [name (in-value (format "~a" (car frame)))]
                   #:when (regexp-match? #rx"^body of " name))
        (regexp-replace* #rx"\\\\+" name "/"))
      ""))

;; The name of the foreign function that has just been looked up, if its calls count.
(define counted-function (make-thread-cell #f))
;; After the first such call, others may come from a thread of the system's, which has no parameters.
(define counted-call? #f)

(define ((counting-calls primitive) . signature)
  (define make-function (apply primitive signature))
  (lambda (pointer)
    (define function (make-function pointer))
    (define name (thread-cell-ref counted-function))
    (thread-cell-set! counted-function #f)
    (define (counting . arguments)
      (unless counted-call?
        (with-notes into
          (unless (for/or ([excused (list READING-NOTHING READING-INSTALLED)]) (regexp-match? excused (running-body)))
            (set! counted-call? #t)
            (on-foreign into (list name)))))
      (apply function arguments))
    (if name (procedure-reduce-arity-mask counting (procedure-arity-mask function) (object-name function)) function)))

(define (on-foreign into arguments)
  (define body (running-body))
  (define (in? bodies) (regexp-match? bodies body))
  (thread-cell-set! counted-function (and (in? COUNTING-CALLS) (car arguments)))
  (cond [(in? READING-NOTHING) ((current-effect-handler) 'foreign (car arguments))]
        [(in? READING-INSTALLED) (effect! into 'foreign (car arguments) #"library")]
        [else ((current-effect-handler) 'foreign-code (car arguments))
              (effect! into 'foreign (car arguments))]))

(define (on-variable into arguments)
  (define name (cadr arguments))
  (when (bytes? name)
    (note! into 'variable (bytes->immutable-bytes name) (not (and (equal? name #"PATH") (searching-path?))))))

(define (searching-path?)
  (for/or ([frame (continuation-mark-set->context (current-continuation-marks))] [_ 8])
    (eq? (car frame) 'find-executable-path)))

;; The C library reads these for itself.
(define (on-time-zone into _)
  (note! into 'variable #"TZ")
  (read! into (string->path "/etc/localtime") 'file))
(define (on-locale into _)
  (for ([name '(#"LANG" #"LC_ALL" #"LC_CTYPE" #"LC_COLLATE")]) (note! into 'variable name)))

(define ((about-to-empty position empties?) into arguments)
  (define path (list-ref arguments position))
  (thread-cell-set! emptying (and (path-string? path) (empties? arguments) (normal-path path))))
(define ((with-any modes) arguments) (for/or ([mode (in-list modes)]) (memq mode arguments)))
(define (on-open into arguments)
  ((about-to-empty 0 (with-any '(truncate replace truncate/replace))) into arguments)
  ;; In the other modes it matters whether the file is there.
  (when (and (path-string? (car arguments))
             (not ((with-any '(truncate replace truncate/replace append can-update)) arguments)))
    (catch-up! into)
    (read! into (normal-path (car arguments)) 'kind)))
(define on-copy
  (about-to-empty 1 (lambda (arguments)
                      (and (pair? (cddr arguments)) (caddr arguments)
                           (path-string? (car arguments)) (file-exists? (car arguments))))))

(define ((before watch) primitive)
  (lambda arguments (with-notes into (watch into arguments)) (apply primitive arguments)))

(define ((noting-anchor folder-of) primitive)
  (lambda (argument)
    (define found (primitive argument))
    (with-notes into
      (define folder (folder-of argument found))
      (when folder (note! into 'anchor (path->bytes (normal-path folder)))))
    found))
(define (system-folder kind found)
  (case kind
    [(home-dir pref-dir temp-dir init-dir cache-dir doc-dir desk-dir) found]
    [(pref-file init-file) (let-values ([(folder name _) (split-path found)]) folder)]
    [else #f]))
(define (users-folder given _)
  (and (regexp-match? #rx"^~(/|$)" (if (path? given) (path->string given) given)) (find-system-path 'home-dir)))

(define ((keeping-port primitive) . arguments)
  (define listener (apply primitive arguments))
  (define-values (host port other-host other-port) (tcp-addresses listener #t))
  (set! own-ports (cons port own-ports))
  listener)

(define watchers
  (for*/hasheq ([entry `((,(before on-variable) environment-variables-ref)
                         (,(before (lambda (into _) (effect! into 'variable-names #f #f))) environment-variables-names)
                         (,(before (lambda (into _) (effect! into 'place))) dynamic-place)
                         (,(before on-foreign) ffi-lib ffi-obj)
                         (,counting-calls ffi-call-maker)
                         (,(before on-time-zone) seconds->date)
                         (,(before on-locale) locale-string-encoding system-language+country string-locale-upcase
                          string-locale-downcase string-locale<? string-locale>? string-locale=? string-locale-ci<?
                          string-locale-ci>? string-locale-ci=?)
                         (,(before on-open) open-output-file open-input-output-file call-with-output-file
                          with-output-to-file)
                         (,(before on-copy) copy-file rename-file-or-directory)
                         (,(noting-anchor system-folder) find-system-path)
                         (,(noting-anchor users-folder) expand-user-path)
                         (,keeping-port tcp-listen)
                         (,counting-time-before-fork current-process-milliseconds))]
                [name (cdr entry)])
    (values name (car entry))))

(define (primitives-watched?)
  (with-handlers ([exn:fail? (lambda (_) #f)])
    (define trial (make-notes))
    (wrap-primitives! watchers)
    (define interpreted
      (compile-linklet '(linklet () () (environment-variables-ref (current-environment-variables) #"HOME"))
                       #f #f #f '(quick)))
    (parameterize ([current-notes trial])
      (getenv "PATH")
      (instantiate-linklet interpreted null (make-instance 'trial)))
    (and (noted trial 'variable #"PATH") (noted trial 'variable #"HOME"))))

;; Sets the parameters of the calling thread. Returns notes that count for every result of this process.
(define (observe!)
  (define always (make-notes))
  (unless (primitives-watched?) (note! always 'effect #"unwatched"))
  (current-write-handler (lambda (path) ((current-effect-handler) 'write path)))
  (current-security-guard (make-security-guard outer-guard on-file on-network void))
  (current-module-name-resolver (noting-resolver (current-module-name-resolver)))
  (current-load (noting-load (current-load)))
  always)
