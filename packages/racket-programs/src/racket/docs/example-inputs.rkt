#lang racket/base
;; Tells which of all that a manual uses is used by each of its evaluators, and sees an example reach outside its own.
;; The manual's own notes are taken as ever.
(require racket/sandbox racket/string (only-in "../notes.rkt" normal-path noted) "../observe.rkt" "../testing/chance.rkt")
(provide watch-examples! make-usage usage-reads-files? watching usage->jsexpr paths-of-manual stop-keeping-paths!)

;; `modules` are notes. `paths` is a table of the files and folders that examples have asked about.
(struct usage (modules paths [reads-files? #:mutable]))
(define (make-usage) (usage (make-notes) (make-hash) #f))

;; The step that is running. `caller` is the thread that waits for it, and `reason` says why it cannot be stored.
(struct watch (usage caller [reason #:mutable]))
(define running #f)
(define (cannot-store! reason) (when running (set-watch-reason! running reason)))

;; What the manual's own code has asked about, and what evaluators that are not watched have.
(define others (make-usage))
(define (paths-of-manual) (path-names others))
;; Once the manual is loaded nobody asks for them, and Scribble looks at thousands as it writes the pages.
(define (stop-keeping-paths!) (set! others #f))

(define errors #f)
(define had-effect? #f)

;; Whether the path is in what `make-temporary-file` has named. The workspace may be too, and has the folder `pages`.
(define (temporary? path pages)
  (define folder (parameterize ([current-notes #f]) (path->directory-path (find-system-path 'temp-dir))))
  (define top (regexp-match (pregexp (format "^~a[^/\\\\]*\\d{12}" (regexp-quote (path->string folder)))) (path->string path)))
  (and top (not (string-prefix? pages (car top)))))

;; `before-effect` is called before anything changes outside this process: with `files` for a temporary file, and
;; otherwise with `anything`. Writing in the folder `pages` is no such change.
;; Sets parameters of the calling thread.
(define (watch-examples! pages before-effect)
  (define (effect! reach)
    (cannot-store! "had an effect outside its evaluator")
    (before-effect reach)
    (set! had-effect? #t))
  (define (write! path)
    (unless (string-prefix? (path->string path) pages) (effect! (if (temporary? path pages) 'files 'anything))))
  (define (on-file who path modes)
    (cond [(or (not path) (not (current-notes)) (eq? who 'simplify-path)) (void)]
          [(or (memq 'write modes) (memq 'delete modes)) (write! path)]
          ;; A search for a library is noted once for the whole process, and so counts for every evaluator.
          [(resolving?) (void)]
          [(not running) (when others (add-path! others path))]
          ;; Making a sandbox reads Racket's tables, only to work out permissions that Scribble's sandboxes do not need.
          [(eq? (current-thread) (watch-caller running)) (void)]
          [else (when (regexp-match? #rx#"^/(dev|proc|sys)/" (path->bytes path)) (cannot-store! "read a device"))
                ;; Racket sets this parameter whenever it loads a module.
                (unless (eq? who 'current-load-relative-directory) (set-usage-reads-files?! (watch-usage running) #t))
                (add-path! (watch-usage running) path)]))
  (current-security-guard (make-security-guard (current-security-guard) on-file void))
  (define handle-effect (current-effect-handler))
  (current-effect-handler
   (lambda (effect subject)
     (handle-effect effect subject)
     (case effect
       ;; Any other foreign library comes as `foreign-code` too.
       [(foreign variable-names) (void)]
       [(write) (write! subject)]
       [else (effect! 'anything)])))
  (wrap-primitives!
   (hasheq 'environment-variables-set! (lambda (set) (lambda arguments (effect! 'anything) (apply set arguments)))))
  (current-module-name-resolver (noting-requests (current-module-name-resolver)))
  (set! errors (make-log-receiver (current-logger) 'error)))

(define (add-path! usage path)
  (hash-set! (usage-paths usage) (parameterize ([current-notes #f]) (normal-path path)) #t))

;; A module's stamp covers what it imports. So a request counts only if it is by name, declares something, or fails.
(define (noting-requests resolve)
  (define declarations 0)
  (define (note-request! usage module-path from)
    (define library (library-of module-path))
    (define name
      (and (not library)
           (with-handlers ([exn:fail? not])
             (parameterize ([current-notes #f]) (resolved-module-path-name (resolve module-path from #f #f))))))
    (define file (if (pair? name) (car name) name))
    ;; The manual may have written it.
    (when (and had-effect? (path? file) (not from)) (set-usage-reads-files?! usage #t))
    (cond [library (note! (usage-modules usage) 'library (string->bytes/utf-8 library) (not from))]
          [(path? file) (note! (usage-modules usage) 'module (path->bytes file) (not from))]
          [(not file) (cannot-store! "asked for a module that has no file")]))
  (case-lambda
    [(name namespace) (set! declarations (add1 declarations)) (resolve name namespace)]
    [(module-path from syntax load?)
     (define usage (and running load? (watch-usage running)))
     (define before declarations)
     (define (note-failed raised)
       (set-usage-reads-files?! usage #t)
       (note-request! usage module-path from)
       (raise raised))
     (cond [usage (begin0 (with-handlers* ([(lambda (_) #t) note-failed]) (resolve module-path from syntax #t))
                          (unless (and from (= before declarations)) (note-request! usage module-path from)))]
           [else (resolve module-path from syntax load?)])]))

;; Runs a step, which gives an answer and whether that is only data. Returns the answer, and #f if that can stand for
;; the step. Otherwise it returns words that fit "an example ...". `evaluator-of` takes the answer.
(define (watching usage run evaluator-of)
  (define outer running)
  (define this (watch usage (current-thread) #f))
  (define chance (make-notes))
  (define (random-state)
    (parameterize ([current-notes #f]) (pseudo-random-generator->vector (current-pseudo-random-generator))))
  (define before (random-state))
  (logged-error?)
  (watch-for-chance! chance)
  (define-values (answer only-data?)
    (dynamic-wind (lambda () (set! running this)) run (lambda () (set! running outer))))
  (values answer
          (cond [(watch-reason this)]
                [(noted chance 'chance #"clock") "read the clock"]
                ;; The manual and all of its evaluators have the same generator, and a seed would last.
                [(or (noted chance 'chance #"random") (not (equal? before (random-state)))) "used random numbers"]
                [(logged-error?) "logged an error"]
                [(> (count-threads (get-user-custodian (evaluator-of answer))) 1) "left a thread running"]
                [else (and (not only-data?) "gave a value that cannot be stored")])))

(define (logged-error?) (and (sync/timeout 0 errors) (begin (logged-error?) #t)))

(define outermost (current-custodian))
(define (count-threads custodian)
  (for/sum ([each (in-list (custodian-managed-list custodian outermost))])
    (cond [(custodian? each) (count-threads each)]
          ;; racket/draw starts this one as it is loaded, and it only guards OpenGL contexts.
          [(thread? each) (if (eq? (object-name each) 'lock-manager) 0 1)]
          [else 0])))

(define (path-names usage) (map path->string (hash-keys (usage-paths usage))))

(define (usage->jsexpr usage)
  (hasheq 'modules (format "~s" (notes->report (usage-modules usage))) 'paths (path-names usage)))
