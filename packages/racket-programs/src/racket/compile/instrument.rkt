#lang racket/base
;; Adds coverage probes to an expanded module, and describes them in a comment at the end of its bytecode file.
;;
;; A point is an expression or a bound name that has a place in the workspace, in any file, since macros bring code from
;; others. A probe sets one byte. Points share a probe unless a call or a branch comes between them.
;;
;; Each module and submodule is a part with bytes of its own, named FILE#N. It gets them by calling the place table's
;; `plt-coverage` with that name and a size, so the bytecode needs no library, and runs where nothing collects.
;;
;; The comment is `;plt-coverage ` and this JSON, in which positions count characters from 1:
;;   code       [START, SPAN, ...] of the file's atoms and brackets, outside its submodules
;;   points     for each part, and in it for each file, [START, SPAN, PROBE, ...]
;;   compiling  for each part, the probes that compiling this module has set, as a string of 0 and 1
;;
;; A module's own macros have run before it gets its probes, so their probes are set from what the expansion shows. A
;; template that has left code there has run, and so has all that control must pass on the way to it. The same holds for
;; the unconditional part of a macro that some code names as its origin.
(require racket/promise (only-in '#%unsafe unsafe-bytes-set! unsafe-get-place-table))
(provide make-instrumenter)

(define compiling-hits (make-parameter #f))
(define (probes-of part size)
  (define hits (compiling-hits))
  (if hits (hash-ref! hits (cons part size) (lambda () (make-bytes size))) (make-bytes size)))
(hash-set! (unsafe-get-place-table) 'plt-coverage probes-of)

;; Call it in the thread that compiles `path`. Gives a procedure that turns the module's form into the one to compile,
;; and one that adds the comment to the written bytecode.
(define (make-instrumenter root path)
  (define hits (make-hash))
  (define parts null)
  (define code null)
  (define names (make-hasheq))
  (define (name-of source) (hash-ref! names source (lambda () (measured-name root source))))
  (define file (name-of path))
  (compiling-hits hits)

  (define (instrument form)
    (define-values (ranges submodules) (survey form path))
    (define expanded (expand-syntax form))
    (define (place-of syntax)
      (define start (syntax-position syntax))
      (define span (syntax-span syntax))
      (define name (and start span (name-of (syntax-source syntax))))
      (and name
           (not (and (equal? name file) (for/or ([range (in-list submodules)]) (< (car range) (add1 start) (cdr range)))))
           (list name start span)))
    (define (new-part)
      (define added (part (format "~a#~a" (relative-name root path) (length parts)) 0 null))
      (set! parts (cons added parts))
      added)
    (set! code ranges)
    (instrument-module expanded place-of new-part (delay (expansion-of expanded place-of))))

  (define (describe! bytecode)
    (define (points-of each)
      (for/fold ([by-file (hash)]) ([point (in-list (part-points each))])
        (hash-update by-file (car point) (lambda (numbers) (append (cdr point) numbers)) null)))
    (define description
      (hash "code" code
            "points" (for/hash ([each parts] #:when (pair? (part-points each))) (values (part-name each) (points-of each)))
            "compiling" (for/hash ([(key probes) hits])
                          (values (car key) (list->string (for/list ([probe probes]) (if (zero? probe) #\0 #\1)))))))
    (call-with-output-file* bytecode #:exists 'append
      (lambda (out) (write-string "\n;plt-coverage " out) (write-json description out) (newline out))))

  (values (if (and file (not (regexp-match? #rx"[.]scrbl$" file))) instrument values) describe!))

(define (relative-name root path)
  (define name (substring (path->string path) (string-length (path->string root))))
  (if (eq? (system-type) 'windows) (regexp-replace* #rx"\\\\" name "/") name))

;; #f for a source that is not the workspace's own. Bytecode keeps only the end, ".../FOLDER/NAME", of some paths.
(define (measured-name root source)
  (cond [(string? source) (and (regexp-match? #rx"^[.][.][.]/" source) source)]
        [(path? source)
         (define simple (simplify-path source #f))
         (and (regexp-match? (string-append "^" (regexp-quote (path->string root)) "(?![.]setup-plt[/\\\\])") simple)
              (relative-name root simple))]
        [else #f]))

;; Gives the ranges of code in a form that has just been read, and the starts and ends of its submodules.
(define (survey form path)
  (define ranges null)
  (define submodules null)
  (define (add! start span) (set! ranges (list* start span ranges)))
  (let walk ([item form])
    (cond
      [(pair? item) (walk (car item)) (walk (cdr item))]
      [(syntax? item)
       (define content (syntax-e item))
       (define span (syntax-span item))
       ;; What `#lang` adds has the place of the whole file.
       (define start (and span (not (eqv? span (syntax-span form))) (equal? (syntax-source item) path) (syntax-position item)))
       (cond [(not start) (walk content)]
             [(not (pair? content)) (add! start span)]
             [(submodule? item) (set! submodules (cons (cons start (+ start span 1)) submodules))]
             [else (add! start 1) (add! (+ start span -1) 1) (walk content)])]))
  (values ranges submodules))

(define (submodule? form)
  (define items (syntax->list form))
  (and items (memq (syntax-e (car items)) '(module module* module+)) (pair? (cdr items)) (identifier? (cadr items))))

;; Each point is (FILE START SPAN PROBE).
(struct part (name [size #:mutable] [points #:mutable]))

(define (rebuild form items) (datum->syntax form items form form))
(define (at phase syntax) (syntax-shift-phase-level syntax phase))
(define (make phase head . items) (datum->syntax #f (cons (at phase head) items)))

;; The name of a core form, whatever it has been imported as.
(define (kind-of form phase)
  (define content (syntax-e form))
  (define binding (and (pair? content) (identifier? (car content)) (identifier-binding (car content) phase)))
  (and (pair? binding) (cadr binding)))

(define (for-each-syntax visit item)
  (let walk ([item item])
    (cond [(pair? item) (walk (car item)) (walk (cdr item))]
          [(vector? item) (walk (vector->list item))]
          [(syntax? item) (when (visit item) (walk (syntax-e item)))])))

;; What macros have left in an expanded module: a table of places, and one of lists of the macros' names, by symbol.
(struct expansion (places macros))

(define (expansion-of expanded place-of)
  (define places (make-hash))
  (define macros (make-hasheq))
  (define (note-origin! name)
    (hash-set! places (place-of name) #t)
    (hash-update! macros (syntax-e name) (lambda (names) (cons name names)) null)
    #f)
  (for-each-syntax (lambda (form)
                     (define is-for-run-time? (not (memq (kind-of form 0) '(define-syntaxes begin-for-syntax))))
                     (for-each-syntax note-origin! (syntax-property form 'origin))
                     (when is-for-run-time? (hash-set! places (place-of form) #t))
                     is-for-run-time?)
                   expanded)
  (hash-remove! places #f)
  (expansion places macros))

(define (has-left-code? template place-of seen)
  (let/ec return
    (for-each-syntax (lambda (each) (or (not (hash-ref (expansion-places seen) (place-of each) #f)) (return #t))) template)
    #f))

(define (has-expanded? name seen)
  (for/or ([origin (in-list (hash-ref (expansion-macros seen) (syntax-e name) null))]) (free-identifier=? origin name 0)))

;; `seen` is a promise of the whole file's expansion.
(define (instrument-module form place-of new-part seen)
  (define self (new-part))
  (define variable ((make-syntax-introducer) (datum->syntax #f 'coverage)))
  (define phases (make-hasheqv))
  ;; The probe that is set whenever control gets here, if there is one.
  (define current #f)
  ;; Of the probes in compile-time code: all that are set whenever control gets here, and those known to have been passed.
  (define passed null)
  (define ran (make-hasheqv))
  (define (note-ran!) (for ([probe (in-list passed)]) (hash-set! ran probe #t)))
  ;; The function that is being walked, if it is a macro that has expanded here.
  (define used-macro #f)

  ;; Notes the points. Gives a probe to put before them, if they need a new one.
  (define (probe-for places phase)
    (define new? (and (pair? places) (not current)))
    (when new?
      (set! current (part-size self))
      (set-part-size! self (add1 current))
      (unless (zero? phase) (set! passed (cons current passed)))
      (hash-set! phases phase #t))
    (for ([place (in-list places)]) (set-part-points! self (cons (append place (list current)) (part-points self))))
    (and new? (make phase #'#%plain-app (at phase #'unsafe-bytes-set!) variable
                    (make phase #'quote current) (make phase #'quote 1))))

  (define (places-of syntaxes) (filter values (map place-of syntaxes)))

  ;; For code that may or may not run: what is known before it holds neither in it nor after it.
  (define (apart work)
    (define before passed)
    (set! current #f)
    (begin0 (work) (set! current #f) (set! passed before)))
  (define (delayed work)
    (define before current)
    (begin0 (apart work) (set! current before)))
  ;; For code that the expander has run to its end.
  (define (at-compile-time work) (delayed (lambda () (begin0 (work) (note-ran!)))))

  ;; A macro gives many nested expressions one place, `outer`, and only the outermost needs to be a point.
  (define (expression form phase outer [names null])
    (define place (place-of form))
    (define probe (probe-for (if (and place (not (equal? place outer))) (cons place names) names) phase))
    (define (walk form) (expression form phase (or place outer)))
    (define (walk-all forms) (for/list ([form (in-list forms)]) (walk form)))
    (define (clause items)
      (cons (car items) ((if (eq? form used-macro) at-compile-time delayed) (lambda () (walk-all (cdr items))))))
    (define (binding form)
      (define items (syntax->list form))
      (define names (places-of (syntax->list (car items))))
      (rebuild form (list (car items) (expression (cadr items) phase (or place outer) names))))
    (define kind (kind-of form phase))
    (define items (and kind (syntax->list form)))
    (define (with rest) (rebuild form (cons (car items) rest)))
    (define walked
      (case kind
        [(lambda λ) (with (clause (cdr items)))]
        [(case-lambda) (with (for/list ([each (cdr items)]) (rebuild each (clause (syntax->list each)))))]
        [(let-values letrec-values)
         (define bindings (for/list ([each (syntax->list (cadr items))]) (binding each)))
         (with (cons (rebuild (cadr items) bindings) (walk-all (cddr items))))]
        [(if) (define test (walk (cadr items)))
              (with (cons test (for/list ([branch (cddr items)]) (apart (lambda () (walk branch))))))]
        [(begin begin0 with-continuation-mark #%expression) (with (walk-all (cdr items)))]
        [(set!) (with (list (cadr items) (walk (caddr items))))]
        [(#%app) (begin0 (with (walk-all (cdr items))) (set! current #f))]
        [(quote-syntax) (when (and (pair? passed) (has-left-code? (cadr items) place-of (force seen))) (note-ran!))
                        form]
        [else form]))
    (if probe (make phase #'begin probe walked) walked))

  ;; Gives the forms that take its place. A probe stays outside a definition, which the compiler can then see through.
  (define (module-level form phase)
    (define kind (kind-of form phase))
    (define items (and kind (syntax->list form)))
    (define (preceded names work)
      (define probe (probe-for (places-of (cons form names)) phase))
      (if probe (list probe (work)) (list (work))))
    (define (definition value)
      (preceded (syntax->list (cadr items)) (lambda () (rebuild form (list (car items) (cadr items) (value))))))
    (case kind
      [(define-values) (definition (lambda () (expression (caddr items) phase (place-of form))))]
      [(define-syntaxes)
       (define is-used? (and (zero? phase) (memq (kind-of (caddr items) 1) '(lambda λ))
                             (for/or ([name (syntax->list (cadr items))]) (has-expanded? name (force seen)))))
       (set! used-macro (and is-used? (caddr items)))
       (definition (lambda () (at-compile-time (lambda () (expression (caddr items) (add1 phase) #f)))))]
      [(begin-for-syntax)
       (preceded null (lambda () (rebuild form (cons (car items) (at-compile-time (lambda () (body (cdr items) (add1 phase))))))))]
      [(module module*) (list (if (zero? phase) (instrument-module form place-of new-part seen) form))]
      [(#%require #%provide #%declare) (preceded null (lambda () form))]
      [else (list (expression form phase #f))]))

  (define (body forms phase) (apply append (for/list ([form (in-list forms)]) (module-level form phase))))

  (define (opening phase)
    (define (call . items) (apply make phase #'#%plain-app items))
    (define size (make phase #'quote (part-size self)))
    (define source (call (at phase #'hash-ref) (call (at phase #'unsafe-get-place-table)) (at phase #''plt-coverage)
                         (at phase #''#f)))
    (define definition
      (make phase #'define-values (list variable)
            (make phase #'if source (call source (make phase #'quote (part-name self)) size) (call (at phase #'make-bytes) size))))
    (list #`(#%require (for-meta #,phase (only '#%unsafe)))
          (for/fold ([form definition]) ([outer (in-range (sub1 phase) -1 -1)]) (make outer #'begin-for-syntax form))))

  (define items (syntax->list form))
  (define block (syntax->list (cadddr items)))
  (cond
    [(ormap cross-phase? (cdr block)) form]
    [else
     (define first (probe-for (places-of (list form)) 0))
     (define forms (append (if first (list first) null) (body (cdr block) 0)))
     ;; Even a module with no points says that it was loaded, which makes its reader and its macros count.
     (hash-set! phases 0 #t)
     (for ([probe (in-hash-keys ran)]) (bytes-set! (probes-of (part-name self) (part-size self)) probe 1))
     (define openings (apply append (map opening (sort (hash-keys phases) <))))
     (rebuild form (list (car items) (cadr items) (caddr items)
                         (rebuild (cadddr items) (cons (car block) (append openings forms)))))]))

;; Such a module may hold only a few kinds of definition.
(define (cross-phase? form)
  (and (eq? (kind-of form 0) '#%declare) (memq '#:cross-phase-persistent (syntax->datum form))))

;; The `json` library takes longer to load than many modules take to compile.
(define (write-json value out)
  (define (sequence open items write-item close)
    (write-string open out)
    (for ([item (in-list items)] [index (in-naturals)])
      (unless (zero? index) (write-string "," out))
      (write-item item))
    (write-string close out))
  (cond [(hash? value)
         (sequence "{" (sort (hash-keys value) string<?)
                   (lambda (key) (write-json key out) (write-string ":" out) (write-json (hash-ref value key) out))
                   "}")]
        [(list? value) (sequence "[" value (lambda (item) (write-json item out)) "]")]
        [(string? value) (fprintf out "\"~a\"" (regexp-replace* #rx"[\0-\37\"\\\\]" value escaped))]
        [else (write value out)]))

(define (escaped text)
  (string-append "\\u" (substring (number->string (+ #x10000 (char->integer (string-ref text 0))) 16) 1)))
