#lang racket/base
;; Answers a manual's examples without running them, where that is safe.
;;
;; An evaluator's history is a hash of how it was made and of every step that it has been given. If the answer after a
;; history is known, from this run or from the store, the step is put off. At the first step with no known answer, the
;; evaluator is really made, and takes the steps that were put off. One that is closed before then is never made.
;; An answer becomes known only if its step, and each one before it, had no effect outside the evaluator and used no
;; chance. So a step that is put off can be left out, and can be run later.
(require (only-in file/sha1 bytes->hex-string) net/base64 racket/fasl
         "example-inputs.rkt" "scribble-hooks.rkt" "shared-declarations.rkt")
(provide store-examples! finish-examples! hook-examples! history-after find-known known-answer run-steps! take-records!)

;; `reads-files?` says whether the evaluator had read more than bytecode by then. `ahead?` says that another process has
;; just run it; see examples-ahead.rkt.
(struct known (answer reads-files? ahead?))
(define answers (make-hash))

;; `waiting` has the steps that were put off, the last first, each with its `known`. `record` is #f until the evaluator
;; is made, and again once it has done something that cannot be repeated.
(struct evaluator (history waiting reads-files? real record) #:mutable)
;; What the store will get: by history, the answers from the first that was not known. `keys` are of all steps.
(struct record (usage [answers #:mutable] [keys #:mutable] [whole? #:mutable]))
(define records null)
(define unmade (make-weak-hasheq))

(define manual-thread #f)
(define find-stored #f)
(define give-up #f)
(define-values (shown-count reused-count ahead-count) (values 0 0 0))
(define (count-put-off! step found change)
  (when (eq? (step-kind step) 'show)
    (if (known-ahead? found) (set! ahead-count (+ ahead-count change)) (set! reused-count (+ reused-count change)))))
(define reused-files? #f)
(define reasons (hash))
(define (explain! reason) (set! reasons (hash-set reasons reason #t)))

;; What the manual may have changed so far: #f, temporary `files` or `anything`. After that last, no step is put off. So
;; one that answers differently when it is taken after all is found while the manual can still start over.
(define changed #f)
(define (unaffected? reads-files?) (or (not changed) (and (eq? changed 'files) (not reads-files?))))

;; A step that was put off has to see things as they were.
(define (before-effect reach)
  (define (affected? each) (or (eq? reach 'anything) (evaluator-reads-files? each)))
  (unless (or (eq? changed reach) (eq? changed 'anything))
    (for ([each (in-list (hash-keys unmade))] #:when (affected? each)) (catch-up! each))
    (set! changed reach)))

;; `pages` is the folder that the manual is rendered in.
;; `find` takes a history, and gives #f, or a list of what `take-records!` once gave for it and whether that was run ahead.
;; `on-effect` is called before the manual's first effect. `on-difference` is called if a step gives another answer than
;; the one that stood for it.
;; Sets parameters of the calling thread. Returns #f, or why examples will run in Scribble's own way.
(define (store-examples! pages find on-effect on-difference)
  (set! give-up on-difference)
  (hook-examples! pages find start-evaluator
                  (lambda (reach)
                    (unless changed (on-effect))
                    (before-effect reach))))

(define (hook-examples! pages find start-evaluator before-effect)
  (set!-values (manual-thread find-stored) (values (current-thread) find))
  (define resolve (current-module-name-resolver))
  (hook-scribble! start-evaluator
                  (lambda ()
                    (watch-examples! pages before-effect)
                    (share-declarations! SHARED-MODULES resolve (lambda () changed)))))

(define (start-evaluator make)
  (define self (evaluator #"" null #f #f #f))
  (take! self make)
  (lambda (step) (take! self step)))

(define (history-after history step)
  (define key (and (eq? (current-thread) manual-thread) history (step-key step)))
  (and key (sha1-bytes (bytes-append history (s-exp->fasl key)))))

(define (take! self step)
  (define history (history-after (evaluator-history self) step))
  (define found (and history (not (evaluator-real self)) (find-known history step)))
  (set-evaluator-history! self history)
  (when (eq? (step-kind step) 'show) (set! shown-count (add1 shown-count)))
  (cond
    [found
     (count-put-off! step found 1)
     (when (known-reads-files? found) (set-evaluator-reads-files?! self #t) (set! reused-files? #t))
     (set-evaluator-waiting! self (cons (cons step found) (evaluator-waiting self)))
     (if (eq? (step-kind step) 'close) (hash-remove! unmade self) (hash-set! unmade self #t))
     (known-answer found)]
    [else
     (catch-up! self)
     (when (and (not history) (evaluator-record self))
       (explain! "was given more than data")
       (forget! self))
     (run-and-keep! self step history)]))

(define (run-and-keep! self step history)
  (define answer (run! self step))
  (define record (evaluator-record self))
  (when record
    (define new (known answer (usage-reads-files? (record-usage record)) #f))
    (hash-set! answers history new)
    (set-record-answers! record (cons (cons history new) (record-answers record))))
  answer)

;; Makes an evaluator and gives it the steps, for as long as they can be stored. Each is paired with its history if its
;; answer is to be kept, and otherwise with #f.
(define (run-steps! steps)
  (define self (evaluator #"" null #f #f #f))
  (catch-up! self)
  (for ([each (in-list steps)] #:break (not (evaluator-record self)))
    (with-handlers ([(lambda (raised) (not (exn:break? raised))) void])
      (if (cdr each) (run-and-keep! self (car each) (cdr each)) (run! self (car each))))))

(define (find-known history step)
  (if (eq? (step-kind step) 'close) (known (blank-answer step) #f #f) (look-up history)))

(define (look-up history)
  (unless (or (hash-ref answers history #f) (eq? changed 'anything))
    (define stored (find-stored (bytes->hex-string history)))
    (for ([each (in-list (if stored (fasl->s-exp (base64-decode (string->bytes/latin-1 (car stored)))) null))])
      (hash-set! answers (car each) (known (cadr each) (caddr each) (cadr stored)))))
  (define found (hash-ref answers history #f))
  (and found (unaffected? (known-reads-files? found)) found))

(define (catch-up! self)
  (unless (evaluator-real self)
    (define waiting (reverse (evaluator-waiting self)))
    (hash-remove! unmade self)
    (set-evaluator-waiting! self null)
    (set-evaluator-record! self (record (make-usage) null null #t))
    (set! records (cons (evaluator-record self) records))
    (for ([each (in-list waiting)])
      (count-put-off! (car each) (cdr each) -1)
      (unless (with-handlers ([exn:fail? not]) (equal? (run! self (car each)) (known-answer (cdr each))))
        ;; Otherwise the evaluator has been closed, and refuses every step.
        (unless (eq? changed 'anything) (give-up))))))

(define (run! self step)
  (define makes? (eq? (step-kind step) 'make))
  (define record (evaluator-record self))
  (define (run) ((step-run step) (evaluator-real self)))
  ;; If the step raises, the evaluator stays forgotten.
  (forget! self)
  (define-values (answer reason)
    (if record
        (watching (record-usage record) run (lambda (answer) (if makes? answer (evaluator-real self))))
        (run)))
  (cond [(not record) (void)]
        [reason (explain! reason)]
        [(not (unaffected? (usage-reads-files? (record-usage record)))) (explain! "came after an effect")]
        [else (set-evaluator-record! self record)
              (set-record-whole?! record #t)
              (set-record-keys! record (cons (step-key step) (record-keys record)))])
  (when makes? (set-evaluator-real! self answer))
  (if makes? #t answer))

;; Its earlier answers are not stored either, since it would have to give them again anyway.
(define (forget! self)
  (when (evaluator-record self) (set-record-whole?! (evaluator-record self) #f))
  (set-evaluator-record! self #f))

;; Call it once the manual has been loaded. Gives what examples.ts stores. The store is not asked from now on.
(define (finish-examples!)
  (set! find-stored (lambda (_) #f))
  (define all (take-records!))
  (stop-keeping-paths!)
  (hash-set* all 'shown shown-count 'reused reused-count 'ranAhead ahead-count 'reusedFiles reused-files?
             'reasons (sort (hash-keys reasons) string<?)))

;; Those of the evaluators that have been made since the last call.
(define (take-records!)
  (begin0 (hasheq 'paths (paths-of-manual) 'evaluators (map record->jsexpr (reverse records)))
          (set! records null)))

(define (record->jsexpr record)
  (define usage (record-usage record))
  (define all (if (record-whole? record) (reverse (record-answers record)) null))
  (define rows (for/list ([each all]) (list (car each) (known-answer (cdr each)) (known-reads-files? (cdr each)))))
  (hash-set* (usage->jsexpr usage)
             'history (and (pair? all) (bytes->hex-string (caar all)))
             'answers (bytes->string/latin-1 (base64-encode (s-exp->fasl rows #:keep-mutable? #t) #""))
             'forms (if (usage-reads-files? usage) (format "~s" (record-keys record)) "")))
