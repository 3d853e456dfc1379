#lang racket/base
;; Sees a test read the clock, or draw from a random generator that it has not seeded. It adds one kind of note to those
;; of notes.rkt: `chance`, with the name `clock` or `random`.
;;
;; Compiled code calls some of these primitives through Racket, and has others replaced by Chez Scheme's. Neither way to
;; watch them is a supported interface, so both are tried out, and the fallback assumes that every test uses both.
(require ffi/unsafe/vm "../observe.rkt")
(provide watch-for-chance!)

;; Racket's own code that only makes a temporary name of these, schedules events, or times or tests itself. Any other
;; caller counts, as `shuffle` and `current-date` do.
(define HARMLESS
  (regexp (string-append "/collects/(racket/file[.]|compiler/private/cm-|setup/private/time[.]|syntax/parse/private/)"
                         "|/collects/ffi/unsafe/try-atomic[.]|/mred/private/|/syntax-color/lexer-contract[.]")))

;; A harmless caller may call thousands of times.
(define last-harmless #f)

;; Our own frames have no source, or the shortened one of the macro that defined them.
(define (by-harmless-caller?)
  (define (own? source) (or (not source) (and (string? source) (regexp-match? #rx"^[.][.][.].private." source))))
  (for*/first ([frame (in-list (continuation-mark-set->context (current-continuation-marks)))]
               [source (in-value (and (cdr frame) (srcloc-source (cdr frame))))]
               [body? (in-value (and (symbol? (car frame)) (regexp-match? #rx"^body of " (symbol->string (car frame)))))]
               #:when (or body? (not (own? source))))
    (and (not body?)
         (or (equal? source last-harmless) (regexp-match? HARMLESS (regexp-replace* #rx"\\\\" (format "~a" source) "/")))
         (set! last-harmless source)
         #t)))

(define into #f)
(define-values (clock-seen? random-seen?) (values #t #t))
(define thread-id #f)

;; A place or a future has no parameters of ours, and works for the test too. Our own code runs without notes.
(define-syntax-rule (see! seen? name)
  (when (or (positive? (thread-id))
            (and (current-notes) (not (parameterize ([current-notes #f]) (by-harmless-caller?)))))
    (set! seen? #t)
    (note! into 'chance name)))

;; The generators that the test has lately given a state. One that drops out only costs reuse.
(define seeded null)
(define MOST-SEEDED 64)
(define (seeded! generator)
  (unless (or random-seen? (memq generator seeded))
    (set! seeded (cons generator (for/list ([each (in-list seeded)] [_ (in-range MOST-SEEDED)]) each))))
  generator)

;; `sync` chooses among events with this one.
(define for-events (current-evt-pseudo-random-generator))

;; Tests call `random` millions of times, so most calls must cost no more than these comparisons.
(define (drawing primitive)
  (define-syntax-rule (draw generator call)
    (begin (unless (or random-seen? (memq generator seeded) (eq? generator for-events)) (see! random-seen? #"random"))
           call))
  (case-lambda [(generator) (draw generator (primitive generator))]
               [(generator limit) (draw generator (primitive generator limit))]))

(define ((seeding primitive) seed)
  (primitive seed)
  (void (seeded! (current-pseudo-random-generator))))

(define ((reading-clock primitive) . arguments)
  (unless clock-seen? (see! clock-seen? #"clock"))
  (apply primitive arguments))

(define (chez-primitive name) (vm-eval `($primitive ,name)))

;; Racket's core reads this clock too, to schedule threads, at moments when no other code may run. The core is told by
;; its generation, which the collector gives to no other code.
(define (reading-chez-clock primitive)
  (define-values (call/cc return-code closure-code generation)
    (apply values (map chez-primitive '(call/cc $continuation-return-code $closure-code $generation))))
  (define of-core (generation (closure-code (vm-primitive 'cons))))
  (lambda ([clock 'time-utc])
    (if (or clock-seen? (not (memq clock '(time-utc time-monotonic))))
        (primitive clock)
        (call/cc (lambda (caller)
                   (unless (eqv? of-core (generation (return-code caller))) (see! clock-seen? #"clock"))
                   (primitive clock))))))

(define (watch!)
  (set! thread-id (chez-primitive 'get-thread-id))
  (wrap-primitives!
   (for/fold ([watchers (hasheq 'random-seed seeding)])
             ([name '(current-seconds current-milliseconds current-inexact-milliseconds current-process-milliseconds
                      current-inexact-monotonic-milliseconds current-gc-milliseconds time-apply)])
     (hash-set watchers name reading-clock)))
  (for ([entry `((current-time ,reading-chez-clock)
                 (pseudo-random-generator-next! ,drawing)
                 (pseudo-random-generator->vector ,drawing)
                 (vector->pseudo-random-generator ,(lambda (make) (lambda (state) (seeded! (make state)))))
                 (vector->pseudo-random-generator!
                  ,(lambda (load!) (lambda (generator state) (load! generator state) (void (seeded! generator))))))])
    ((chez-primitive '$set-top-level-value!) (car entry) ((cadr entry) (chez-primitive (car entry))))))

(define (start! notes)
  (set! into notes)
  (set!-values (clock-seen? random-seen? seeded) (values #f #f null)))

(define (sees? work)
  (start! (make-notes))
  (parameterize ([current-notes into] [current-pseudo-random-generator (make-pseudo-random-generator)]) (work))
  (begin0 (or clock-seen? random-seen?)
          (set!-values (clock-seen? random-seen?) (values #t #t))))

(define watched?
  (with-handlers ([exn:fail? (lambda (_) #f)])
    (watch!)
    (and (andmap sees? (list (lambda () (current-seconds)) (lambda () (current-inexact-milliseconds))
                             (lambda () (current-milliseconds)) (lambda () (random)) (lambda () (random 2))))
         (not (sees? (lambda () (random-seed 1) (sync always-evt always-evt) (+ (random) (random 2))))))))

;; From now on. What a fork's server has done before, such as seeding, does not count.
(define (watch-for-chance! notes)
  (if watched?
      (start! notes)
      (for ([name '(#"clock" #"random")]) (note! notes 'chance name))))
