#lang racket/base
;; Notes what running code uses, with the values that it sees. Our programs get it with (require 'plt-observe),
;; call `observe!` once, and set `current-notes`. observation.ts reads the report.
;;
;; A note is (KIND NAME VALUE), and the first of each KIND and NAME stands:
;;   file, list, kind, size, mode, link   a path that was read, listed or probed, unless the run had made it itself
;;   write                                a path that was written, made or deleted
;;   variable                             a name that was looked up
;;   library, module                      a collection path or a file that was loaded by name (VALUE is #t), or as
;;                                        the import of another module (#f); it need not exist
;;   effect                               something that cannot be seen whole; see `Effect` in observation.ts
(require ffi/unsafe/vm)
(provide observe! make-notes current-notes current-source-notes current-effect-handler resolving?
         note! notes->report)

;; An immutable table in a box, since a thread that is killed could leave a mutable one locked.
;; All but modules are also noted in `shared`.
(struct notes (table shared [modules #:mutable]))
(define (make-notes [shared #f]) (notes (box (hash)) shared (hasheq)))

(define current-notes (make-parameter #f))
;; For what a module uses while it is compiled in memory. Default: the notes of the code that asked for it.
(define current-source-notes (make-parameter #f))
;; Called with an effect and its subject before it happens, with no notes taken. `write` counts as one here.
(define current-effect-handler (make-parameter void))
;; While Racket finds and declares a module: the notes that were current, or #t.
(define resolving? (make-parameter #f))

(define (noted into kind name) (hash-ref (unbox (notes-table into)) (cons kind name) #f))

(define (note! into kind name [value #t])
  (define table (notes-table into))
  (let retry ()
    (define old (unbox table))
    (unless (or (hash-ref old (cons kind name) #f)
                (box-cas! table old (hash-set old (cons kind name) value)))
      (retry)))
  (when (and (notes-shared into) (not (memq kind '(library module))))
    (note! (notes-shared into) kind name value)))

(define (notes->report . all)
  (for*/list ([each (in-list all)] [(key value) (in-hash (unbox (notes-table each)))])
    (list (car key) (cdr key) value)))

(define outer-guard (current-security-guard))
(define-syntax-rule (with-notes into body ...)
  (let ([into (current-notes)])
    (when into
      (parameterize ([current-notes #f] [current-security-guard outer-guard]) body ...))))

(define (effect! into name [subject #f])
  (note! into 'effect (string->bytes/utf-8 (symbol->string name)))
  ((current-effect-handler) name subject))

;; Values. session/observed.ts works out the same ones.

(define (digest source)
  (apply string-append (for/list ([byte (sha1-bytes source)]) (substring (number->string (+ 256 byte) 16) 1))))

(define (stat path field)
  (with-handlers ([exn:fail? (lambda (_) #f)]) (hash-ref (file-or-directory-stat path) field)))
(define (regular? path) (= #o100000 (bitwise-and (or (stat path 'mode) 0) #o170000)))

(define (value-of into kind path)
  (with-handlers ([exn:fail? (lambda (_) "unreadable")])
    (case kind
      [(file) (if (regular? path) (call-with-input-file* path digest) "")]
      [(kind) (cond [(directory-exists? path) "folder"] [(file-exists? path) "file"] [else ""])]
      [(size) (if (regular? path) (number->string (file-size path)) "")]
      [(mode) (let ([mode (stat path 'mode)]) (if mode (number->string (bitwise-and mode #o700)) ""))]
      [(link) (if (link-exists? path) (digest (path->bytes (resolve-path path))) "")]
      [(list) (if (directory-exists? path) (digest (listing into path)) "")])))

(define (listing into folder)
  (define names
    (for*/list ([name (directory-list folder)]
                [text (in-value (path->bytes name))]
                #:unless (member text '(#"compiled" #".setup-plt" #".nx"))
                #:unless (eq? 'new (noted into 'write (path->bytes (build-path folder name)))))
      (bytes-append text #"/")))
  (apply bytes-append (sort names bytes<?)))

;; Files

(define (normal path)
  (define simple (simplify-path (path->complete-path path)))
  (define-values (base name folder?) (split-path simple))
  (if (and folder? (path? base)) (build-path base name) simple))

(define (parent-of path)
  (define-values (base name folder?) (split-path path))
  (and (path? base) (normal base)))

;; A write is noted as `new`, as `replaced`, or with the hash of the content that it adds to.
(define (own? into path)
  (or (symbol? (noted into 'write (path->bytes path)))
      (let up ([folder (parent-of path)])
        (and folder (or (eq? 'new (noted into 'write (path->bytes folder))) (up (parent-of folder)))))))

(define (read! into path . kinds)
  (define name (path->bytes path))
  (for ([kind (in-list kinds)] #:unless (or (noted into kind name) (own? into path)))
    (define earlier (noted into 'write name))
    (if earlier (note! into 'file name earlier) (note! into kind name (value-of into kind path)))))

(define (write! into path adds?)
  (unless (noted into 'write (path->bytes path))
    ((current-effect-handler) 'write path)
    (when (parent-of path) (read! into (parent-of path) 'kind))
    (note! into 'write (path->bytes path)
           (cond [(not (file-or-directory-type path)) 'new] [adds? (value-of into 'file path)] [else 'replaced]))))

;; A folder that is moved can be read under its new name.
(define (read-all! into path)
  (read! into path 'kind 'file)
  (when (and (directory-exists? path) (not (link-exists? path)) (not (own? into path)))
    (read! into path 'list)
    (for ([inner (directory-list path #:build? #t)]) (read-all! into inner))))

(define (on-file who given modes)
  (when (and given (not (eq? who 'simplify-path)))
    (with-notes into
      (define path (normal given))
      (cond
        [(memq 'execute modes) (effect! into 'subprocess path)]
        ;; OpenSSL picks files from a folder of certificates for itself.
        [(and (regexp-match? #rx"^ssl-" (symbol->string who)) (directory-exists? path)) (effect! into 'foreign path)]
        [(memq 'write modes)
         (when (eq? who 'open-input-output-file) (read! into path 'file))
         (write! into path (or (memq 'read modes) (regexp-match? #rx"^file-or-dir" (symbol->string who))))]
        [(memq 'delete modes) (read! into path 'kind) (write! into path #f)]
        [else
         (case who
           [(file-exists? directory-exists? file-or-directory-identity) (read! into path 'kind)]
           [(link-exists? resolve-path) (read! into path 'link)]
           [(file-or-directory-type) (read! into path 'kind 'link)]
           [(directory-list) (read! into path 'list)]
           [(file-size) (read! into path 'size)]
           [(file-or-directory-permissions) (read! into path 'mode)]
           ;; No two checkouts have the same times, so a file's content stands for its time.
           [(file-or-directory-modify-seconds file-or-directory-stat) (read! into path 'kind 'file 'mode)]
           [(rename-file-or-directory) (read-all! into path) (write! into path #f)]
           [else (if (memq 'read modes) (read! into path 'file) (read! into path 'kind))])]))))

(define (on-network who host port role)
  (with-notes into
    (when (eq? role 'server) (effect! into 'listen port))
    (effect! into 'network host)))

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
                   (lambda arguments (with-notes into (watch into arguments)) (apply primitive arguments))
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

(define watchers
  (hasheq 'environment-variables-ref
          (lambda (into arguments)
            (when (bytes? (cadr arguments)) (note! into 'variable (bytes->immutable-bytes (cadr arguments)))))
          'environment-variables-names (lambda (into _) (effect! into 'variable-names))
          'dynamic-place (lambda (into _) (effect! into 'place))
          'ffi-lib on-foreign
          'ffi-obj on-foreign))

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
  (current-security-guard (make-security-guard outer-guard on-file on-network void))
  (current-module-name-resolver (noting-resolver (current-module-name-resolver)))
  (current-load (noting-load (current-load)))
  always)
