#lang racket/base
;; Sees what running code uses, and takes the notes of notes.rkt. Our programs get it with (require 'plt-observe),
;; call `observe!` once, and set `current-notes`.
(require ffi/unsafe/vm 'plt-notes (only-in '#%network tcp-addresses))
(provide observe! make-notes current-notes current-source-notes current-effect-handler resolving?
         note! notes->report)

(define current-notes (make-parameter #f))
;; For what a module uses while it is compiled in memory. Default: the notes of the code that asked for it.
(define current-source-notes (make-parameter #f))
;; Called with an effect and its subject before it happens, with no notes taken. `write` and `listen` count as such here.
(define current-effect-handler (make-parameter void))
;; While Racket finds and declares a module: the notes that were current, or #t.
(define resolving? (make-parameter #f))

(define outer-guard (current-security-guard))
(define-syntax-rule (with-notes into body ...)
  (let ([into (current-notes)])
    (when into
      (parameterize ([current-notes #f] [current-security-guard outer-guard]) body ...))))

(define (effect! into name [subject #f])
  (note! into 'effect (string->bytes/utf-8 (symbol->string name)))
  ((current-effect-handler) name subject))

;; Files

;; A guard is not told how a file is opened. This holds the path that the thread's last call is about to empty.
(define emptying (make-thread-cell #f))

(define (on-write into who path)
  (define empties? (equal? (thread-cell-ref emptying) path))
  (thread-cell-set! emptying #f)
  (write! into path
          #:empties? empties?
          #:follow? (not (memq who '(rename-file-or-directory make-file-or-directory-link make-directory)))))

(define (on-file who given modes)
  (when (and given (not (eq? who 'simplify-path)))
    (with-notes into
      (define path (normal-path given))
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
           [(file-exists? directory-exists? file-or-directory-identity) (read! into path 'kind)]
           [(link-exists? resolve-path) (read! into path 'link)]
           [(file-or-directory-type) (read! into path 'kind 'link)]
           [(directory-list) (read! into path 'list)]
           [(file-size) (read! into path 'size)]
           [(file-or-directory-permissions) (read! into path 'mode)]
           [(file-or-directory-modify-seconds) (read! into path 'time)]
           [(file-or-directory-stat) (read! into path 'kind 'link 'size 'mode 'time)]
           [(rename-file-or-directory) (read-all! into path) (write! into path #:follow? #f)]
           [else (if (memq 'read modes) (read! into path 'file) (read! into path 'kind))])]))))

;; The network. A server that the run has started is part of it.

(define own-ports null)
(define (own-server? host port)
  (and (string? host) (regexp-match? #px"^(localhost|127(\\.\\d+){3}|::1)$" host) (memv port own-ports)))

(define (on-network who host port role)
  (with-notes into
    (if (or (eq? who 'tcp-listen) (and (memq who '(tcp-connect tcp-connect/enable-break)) (own-server? host port)))
        ((current-effect-handler) 'listen port)
        (effect! into 'network host))))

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

;; Racket resolves thousands of imports for each module that it compiles, most of them again and again.
(define-syntax-rule (once into key body ...)
  (unless (hash-ref (notes-modules into) key #f)
    body ...
    (set-notes-modules! into (hash-set (notes-modules into) key #t))))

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
  (case-lambda
    [(name namespace) (standard name namespace)]
    [(module-path from syntax load?)
     (define into (current-notes))
     (if into
         (parameterize ([current-notes #f] [resolving? into])
           (if load? (resolve-and-note into module-path from syntax) (standard module-path from syntax #f)))
         (standard module-path from syntax load?))]))

(define ((noting-load standard) path name)
  (define asker (resolving?))
  (if (and (notes? asker) (not (regexp-match? #rx#"[.]zo$" (path->bytes path))))
      (parameterize ([current-notes (or (current-source-notes) asker)] [resolving? #f]) (standard path name))
      (standard path name)))

;; Primitives that no security guard covers. Compiled code reaches each through one of Chez Scheme's symbols, whose
;; value can be replaced. That is no supported interface, so it is tried out, and the fallback assumes the worst.

(define (wrap-primitives! watchers)
  (define value-of (vm-eval '($primitive $top-level-value)))
  (define set-value! (vm-eval '($primitive $set-top-level-value!)))
  (define bound? (vm-eval '($primitive $top-level-bound?)))
  (define by-primitive (for/hasheq ([(name watch) watchers]) (values (vm-primitive name) watch)))
  (for ([symbol (in-list ((vm-primitive 'oblist)))] #:when (bound? symbol))
    (define primitive (value-of symbol))
    (define watch (and (procedure? primitive) (hash-ref by-primitive primitive #f)))
    (when watch
      (set-value! symbol
                  (procedure-reduce-arity-mask
                   (watch primitive)
                   (procedure-arity-mask primitive)
                   (object-name primitive))))))

;; `net/url` brings in Racket's TLS libraries, so many programs have them. They read no file without telling the guard.
(define TLS-BODY
  (let* ([base (resolved-module-path-name (module-path-index-resolve (module-path-index-join 'racket/base #f)))]
         [collects (regexp-replace #rx"racket/base[.]rkt$" (path->string base) "")]
         [other-systems (if (eq? (system-type) 'unix) "|net/(win32|osx)-ssl[.]|ffi/unsafe/(objc|ns[a-z]+)[.]" "")])
    (regexp (string-append "^body of \"" (regexp-quote collects) "(openssl/" other-systems ")"))))

(define (instantiating-tls?)
  (for*/first ([frame (continuation-mark-set->context (current-continuation-marks))]
               [name (in-value (format "~a" (car frame)))]
               #:when (regexp-match? #rx"^body of " name))
    (regexp-match? TLS-BODY name)))

(define (on-foreign into arguments)
  (if (instantiating-tls?)
      ((current-effect-handler) 'foreign (car arguments))
      (effect! into 'foreign (car arguments))))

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
(define on-open
  (about-to-empty 0 (lambda (arguments) (for/or ([mode '(truncate replace truncate/replace)]) (memq mode arguments)))))
(define on-copy
  (about-to-empty 1 (lambda (arguments)
                      (and (pair? (cddr arguments)) (caddr arguments)
                           (path-string? (car arguments)) (file-exists? (car arguments))))))

(define ((before watch) primitive)
  (lambda arguments (with-notes into (watch into arguments)) (apply primitive arguments)))

(define ((keeping-port primitive) . arguments)
  (define listener (apply primitive arguments))
  (define-values (host port other-host other-port) (tcp-addresses listener #t))
  (set! own-ports (cons port own-ports))
  listener)

(define watchers
  (for*/hasheq ([entry `((,(before on-variable) environment-variables-ref)
                         (,(before (lambda (into _) (effect! into 'variable-names))) environment-variables-names)
                         (,(before (lambda (into _) (effect! into 'place))) dynamic-place)
                         (,(before on-foreign) ffi-lib ffi-obj)
                         (,(before on-time-zone) seconds->date)
                         (,(before on-locale) locale-string-encoding system-language+country string-locale-upcase
                          string-locale-downcase string-locale<? string-locale>? string-locale=? string-locale-ci<?
                          string-locale-ci>? string-locale-ci=?)
                         (,(before on-open) open-output-file open-input-output-file call-with-output-file
                          with-output-to-file)
                         (,(before on-copy) copy-file rename-file-or-directory)
                         (,keeping-port tcp-listen))]
                [name (cdr entry)])
    (values name (car entry))))

(define (primitives-watched?)
  (with-handlers ([exn:fail? (lambda (_) #f)])
    (define trial (make-notes))
    (wrap-primitives! watchers)
    (parameterize ([current-notes trial]) (getenv "PATH"))
    (noted trial 'variable #"PATH")))

;; Sets the parameters of the calling thread. Returns notes that count for every result of this process.
(define (observe!)
  (define always (make-notes))
  (unless (primitives-watched?) (note! always 'effect #"unwatched"))
  (current-write-handler (lambda (path) ((current-effect-handler) 'write path)))
  (current-security-guard (make-security-guard outer-guard on-file on-network void))
  (current-module-name-resolver (noting-resolver (current-module-name-resolver)))
  (current-load (noting-load (current-load)))
  always)
