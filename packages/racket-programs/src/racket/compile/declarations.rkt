#lang racket/base
;; Keeps the declarations of modules that were loaded from bytecode, and lends them to each new namespace.
;; A declaration is only code. Whatever has state is an instance, and no instance is kept.
(require "../load-settings.rkt")
(provide forget-declarations! make-borrower enter! trust-handlers! keep-declarations!)

;; A module is here only with all that it imports.
(define kept (make-base-empty-namespace))
;; Racket finds loaded code again by its hash, for as long as some namespace holds it.
(define forgotten #f)

(define (forget-declarations!)
  (set! forgotten kept)
  (hash-clear! resolved)
  (set! kept (make-base-empty-namespace)))

(define (kept? name) (parameterize ([current-namespace kept]) (module-declared? name)))

;; One compilation's namespace. `loaded` names what it has loaded for itself, the last first. It is `separate?` once it
;; has a declaration that is not the kept one, and any later module might import that.
(struct borrower (namespace [loaded #:mutable] [separate? #:mutable] [settings #:mutable]))
(define (make-borrower)
  (borrower (while-attaching make-base-empty-namespace) null #f #f))

;; Declarations are lent and kept only under the handlers and settings that the calling thread has now.
(define (trust-handlers! self) (set-borrower-settings! self (load-settings)))

(define loading-bytecode? (make-parameter #f))

;; Makes it the namespace of the calling thread, which is to compile `file`. `around-load` is called with each path
;; that is asked for, and a procedure that loads it.
(define (enter! self file around-load)
  (define namespace (borrower-namespace self))
  (define (here?) (eq? (namespace-module-registry namespace) (namespace-module-registry (current-namespace))))
  (define resolve (current-module-name-resolver))
  (define load-file (current-load))
  (define load-module (current-load/use-compiled))

  (define (note-declared! name)
    (define root (let ([name (resolved-module-path-name name)]) (if (pair? name) (car name) name)))
    (define being-compiled? (if (symbol? root) (not (symbol-interned? root)) (equal? root file)))
    (when (and (not being-compiled?) (here?)) (set-borrower-separate?! self #t)))

  (define (borrow! name)
    (or (attach kept name namespace) (begin (set-borrower-separate?! self #t) #f)))

  (define (borrow-or-load path expected)
    (define root (current-module-declare-name))
    (cond
      [(and expected root (not (borrower-separate? self)) (here?) (andmap eq? (borrower-settings self) (load-settings)))
       (define submodules (if (pair? expected) (cdr expected) null))
       (define name
         (if (null? submodules) root (make-resolved-module-path (cons (resolved-module-path-name root) submodules))))
       (parameterize ([loading-bytecode? #t])
         (cond [(kept? name) (unless (borrow! name) (load-module path expected))]
               [else
                (define wanted (filter (lambda (each) (not (or (module-declared? each) (kept? each)))) (list root name)))
                (define (load-submodule) (load-module path (cons #f submodules)))
                (cond [(not (pair? expected)) (load-module path expected)]
                      [(module-declared? root) (load-submodule)]
                      [(and (car expected) (kept? root))
                       (load-submodule)
                       ;; Looking for a submodule that does not exist declares the file's own module.
                       (unless (or (module-declared? name) (borrow! root)) (load-module path expected))]
                      [else (load-module path expected)])
                (set-borrower-loaded! self (append (filter module-declared? wanted) (borrower-loaded self)))]))]
      [else (parameterize ([loading-bytecode? #f]) (load-module path expected))]))

  (current-namespace namespace)
  (current-module-name-resolver
   (case-lambda [(name source) (unless (loading-bytecode?) (note-declared! name)) (resolve name source)]
                [(path from syntax load?) (resolve path from syntax load?)]))
  (current-load
   (lambda (path expected)
     (parameterize ([loading-bytecode? (and (loading-bytecode?) (regexp-match? #rx#"[.]zo$" (path->bytes path)))])
       (load-file path expected))))
  (current-load/use-compiled (lambda (path expected) (around-load path (lambda () (borrow-or-load path expected)))))
  (trust-handlers! self))

;; Call it when the namespace is of no further use. Racket loads a module's imports only as it instantiates the module,
;; and an attempt to attach one before that leaves them marked as loaded.
(define (keep-declarations! self)
  (define loaded (reverse (borrower-loaded self)))
  ;; A compilation that ran meanwhile may have kept its own declaration of one of them.
  (unless (or (borrower-separate? self) (ormap kept? loaded))
    (for ([name (in-list loaded)] #:unless (kept? name))
      (attach (borrower-namespace self) name kept))))

;; It fails, with no effect, if `from` lacks one of the imports, or if `to` has another declaration of one.
(define (attach from name to)
  (with-handlers ([exn:fail? (lambda (_) #f)])
    (while-attaching (lambda () (namespace-attach-module-declaration from name to)))
    #t))

;; Attaching resolves every relative import of every module once more, and that would be most of its time.
(define resolved (make-hasheq))
(define standard-resolver (current-module-name-resolver))
(define remembering-resolver
  (case-lambda
    [(name source) (standard-resolver name source)]
    [(path from syntax load?)
     (if (and from (string? path) (not load?))
         (hash-ref! (hash-ref! resolved from make-weak-hasheq) path (lambda () (standard-resolver path from syntax #f)))
         (standard-resolver path from syntax load?))]))

;; Attaching can load an import, and that one might have no current bytecode.
(define (while-attaching work)
  (parameterize ([current-module-name-resolver remembering-resolver]
                 [current-load/use-compiled (lambda (path expected) (error "not loaded"))])
    (work)))
