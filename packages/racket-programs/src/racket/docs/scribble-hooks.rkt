#lang racket/base
;; Puts a proxy in the place of each evaluator that Scribble makes, and describes what is asked of it as steps.
;;
;; All that rests on the insides of Scribble, of racket/sandbox and of Racket's modules is here. `hook-scribble!` tries it
;; out, and where the trial fails, every evaluator is Scribble's own.
(require (for-label scribble/eval) ffi/unsafe/vm file/convertible racket/gui/dynamic racket/list racket/port racket/pretty
         racket/sandbox scribble/private/serialize
         (only-in '#%linklet instance? instance-variable-names instance-variable-value))
(provide hook-scribble! (struct-out step) blank-answer SHARED-MODULES)

;; `key` is data that says all about the step, or #f. `run` takes the real evaluator, and gives an answer, and whether
;; that is only data. The first step takes #f, and gives the evaluator for an answer. `kind` is `make`, `show`, `close`,
;; `hide` (examples that are not shown) or `other`.
(struct step (kind key run))

;; The answer of a step that has given and printed nothing.
(define (blank-answer step)
  (case (step-kind step)
    [(make) #t]
    [(show) (list #f (list (void)) "" "")]
    [(hide) ""]
    [else (list (void))]))

;; Looking inside

;; Chez Scheme's own, which check their arguments. Racket BC has none.
(define-values (inspect record? record-type field-names field-setter)
  (apply values (map vm-primitive '(inspect/object record? record-rtd record-type-field-names record-mutator))))

;; The fields of a record, or the variables of a closure.
(define (parts-of value)
  (define object (inspect value))
  (for/list ([index (if (memq (object 'type) '(record procedure)) (object 'length) 0)])
    (define part (object 'ref index))
    ((if (eq? (part 'type) 'variable) (part 'ref) part) 'value)))

(define (code-of closure) (((inspect closure) 'code) 'value))
(define (type-of value) (and (record? value) (record-type value)))

(define (instance-of module)
  (dynamic-require module #f)
  (for*/first ([phases (parts-of (module->namespace module))]
               #:when (and (box? phases) (hash? (unbox phases)))
               [part (parts-of (hash-ref (unbox phases) 0 #f))]
               #:when (instance? part))
    part))

;; Modules that are instantiated from now on import `new`. The module's own code goes on with the old value.
(define (replace! instance name new)
  (define variable (hash-ref (findf hash? (parts-of instance)) name))
  (define type (type-of variable))
  (unless (eq? (vector-ref (field-names type) 0) 'val) (error 'replace! "unknown layout"))
  ((field-setter type 0) variable new))

;; Data

(define MOST-PARTS 1000000)

(define (data? value)
  (define parts 0)
  (let walk ([value value])
    (set! parts (add1 parts))
    (cond [(or (> parts MOST-PARTS) (impersonator? value)) #f]
          [(pair? value) (and (walk (car value)) (walk (cdr value)))]
          [(vector? value) (for/and ([each (in-vector value)]) (walk each))]
          [(box? value) (walk (unbox value))]
          [(hash? value) (and (immutable? value) (for/and ([(key each) (in-hash value)]) (and (walk key) (walk each))))]
          [(prefab-struct-key value) => (lambda (key) (and (not (has-mutable-fields? key)) (walk (struct->vector value))))]
          [else (or (atom? value) (bytes? value) (regexp? value) (byte-regexp? value) (path? value))])))

(define (has-mutable-fields? key) (and (pair? key) (ormap vector? key)))

(define (atom? value)
  (or (void? value) (null? value) (boolean? value) (number? value) (char? value) (keyword? value) (string? value)
      (and (symbol? value) (symbol-interned? value))))

;; What the manual's own code gets must not be something that it and the evaluator could both change.
(define (constant? value) (and (atom? value) (or (not (string? value)) (immutable? value))))

;; Parameters. An evaluator inherits them all, and Scribble reads some as it shows a result.

(define (parameters-of module)
  (define-values (variables syntax) (module->exports module))
  (for*/list ([export (cdr (or (assv 0 variables) '(0)))]
              [value (in-value (dynamic-require module (car export)))]
              #:when (parameter? value))
    (cons (car export) value)))

;; Those of a sandbox set limits and permissions, so only Scribble's values for them will do.
(define-values (of-sandboxes of-others) (values null null))
(define (find-parameters! scribble)
  (set! of-sandboxes (remove* (list sandbox-namespace-specs) (parameters-of 'racket/sandbox) (lambda (a b) (eq? a (cdr b)))))
  (set! of-others
        (append (for/list ([name '(scribble-eval-handler scribble-exn->string)])
                  (cons name (instance-variable-value scribble name)))
                (list (cons 'current-blame-format (dynamic-require 'racket/contract/private/blame 'current-blame-format)))
                (append-map parameters-of '('#%kernel racket/pretty)))))

(define (values-of parameters) (for/list ([each (in-list parameters)]) ((cdr each))))

;; The parameters that do not have their `usual` values, or #f if one of those is more than data.
(define (unusual parameters usual)
  (define differing
    (for/list ([each (in-list parameters)] [now (in-list (values-of parameters))] [then (in-list usual)]
               #:unless (equal? now then))
      (cons (car each) now)))
  (and (data? differing) (sort differing symbol<? #:key car)))

;; Any other module that an evaluator shares with the manual could carry state between them.
(define SHARED-MODULES '(racket/pretty file/convertible racket/serialize scribble/private/serialize))

;; A step may be run later, and has to see the parameters as they are now.
(define (as-of-now run)
  (define parameters (current-parameterization))
  (define cells (current-preserved-thread-cell-values))
  (lambda (evaluator)
    (define later (current-preserved-thread-cell-values))
    (dynamic-wind (lambda () (current-preserved-thread-cell-values cells))
                  (lambda () (call-with-parameterization parameters (lambda () (run evaluator))))
                  (lambda () (current-preserved-thread-cell-values later)))))

;; A shown example. Scribble has (PROMPTLESS? RESULT OUTPUT ERRORS), where RESULT is an error's message, a list of
;; values, or a box with the pipe that they were printed to. In an answer, the box has a list of bytes and pictures.

(define (answer-of shown)
  (define result (cadr shown))
  (define answer (list-set shown 1 (if (box? result) (box (drain (unbox result))) result)))
  (values answer (and (or (not (list? result)) (andmap atom? result)) (data? answer))))

(define (shown-of answer)
  (list-update answer 1 (lambda (result) (if (box? result) (box (fill (unbox result))) result))))

(struct picture (serialized) #:prefab)
;; Any other value that was written as a special.
(struct special (value))

(define (drain in)
  (define text (open-output-bytes))
  (let loop ()
    (define next (read-byte-or-special in))
    (cond [(byte? next) (write-byte next text) (loop)]
          [else (define before (get-output-bytes text #t))
                (cons before (if (eof-object? next) null (cons (special-of next) (loop))))])))

(define (special-of value)
  (if (and (convertible? value) (eq? (type-of value) (type-of (make-serialized-convertible #f))))
      (picture (car (parts-of value)))
      (special value)))

(define (fill pieces)
  (define-values (in out) (make-pipe-with-specials))
  (for ([piece (in-list pieces)])
    (cond [(bytes? piece) (write-bytes piece out)]
          [(picture? piece) (write-special (make-serialized-convertible (picture-serialized piece)) out)]
          [else (write-special (special-value piece) out)]))
  (close-output-port out)
  in)

;; Proxies

;; `take` is given each step, and returns its answer.
(struct proxy (take)
  #:property prop:procedure (lambda (self message) (apply values ((proxy-take self) (step-of message)))))
(define (bare-proxy? value) (and (proxy? value) (not (impersonator? value))))

;; Each of these sends its message to the evaluator that it is given.
(define CLOSE (kill-evaluator values))
(define (thunk-in message)
  (and (eq? (type-of message) (type-of CLOSE))
       (let ([parts (parts-of message)]) (and (eq? (car parts) 'thunk) (caadr parts)))))

;; The code of the thunks with which Scribble sets up an evaluator, each with a procedure that gives a thunk's key.
(define set-up-thunks (make-hasheq))

(define (step-of message)
  (define thunk (thunk-in message))
  (define describe (and thunk (not (impersonator? thunk)) (closure? thunk) (hash-ref set-up-thunks (code-of thunk) #f)))
  (define key (cond [(eq? message CLOSE) '(close)] [describe (describe thunk)] [else (list 'evaluate message)]))
  (step (if (eq? message CLOSE) 'close 'other)
        (and (data? key) key)
        (lambda (evaluator)
          (define results (call-with-values (lambda () (evaluator message)) list))
          (values results (andmap constant? results)))))

(define (closure? value) (and (procedure? value) (not (type-of value))))

;; While it is set, an evaluator is only a list of the messages that it gets.
(define current-trial (make-parameter #f))

;; `start` takes the step that makes an evaluator, and returns the procedure that takes its other steps.
;; Call it under the parameters that the manual will have; `on-success` may still set some.
;; Returns #f, or why the evaluators will be Scribble's own.
(define (hook-scribble! start on-success)
  (define usual #f)
  (define (settings) (unusual of-others (car usual)))

  (define (hooked-make-evaluator original)
    (make-keyword-procedure
     (lambda (keywords given . arguments)
       (define (make) (keyword-apply original keywords given arguments))
       (define specs (sandbox-namespace-specs))
       (define differing
         (and usual (null? keywords) (data? arguments)
              (eq? (car specs) (caddr usual))
              (andmap (lambda (module) (memq module SHARED-MODULES)) (cdr specs))
              (null? (unusual of-sandboxes (cadr usual)))
              (not (gui-available?))
              (settings)))
       (cond [(current-trial) ((current-trial))]
             [differing (proxy (start (step 'make (list 'make arguments (cdr specs) differing)
                                            (as-of-now (lambda (_) (values (make) #t))))))]
             [else (make)]))))

  ;; Scribble's own code does the work, so `eval:check`, `eval:error` and the like are part of a step.
  (define (take evaluator kind subject run)
    (define differing (and usual (settings)))
    ((proxy-take evaluator) (step kind (and differing (list kind subject differing)) (as-of-now run))))

  (define ((hooked-do-eval original) evaluator who no-errors?)
    (lambda (example)
      (define (show evaluator) ((original evaluator who no-errors?) example))
      (if (and (bare-proxy? evaluator) (data? example))
          (shown-of (take evaluator 'show (list who no-errors? example) (lambda (real) (answer-of (show real)))))
          (show evaluator))))

  (define ((hooked-hidden-eval original) evaluator examples)
    (if (and (bare-proxy? evaluator) (data? examples))
        (take evaluator 'hide examples (lambda (real) (values (original real examples) #t)))
        (original evaluator examples)))

  (with-handlers ([exn:fail:user? exn-message] [exn:fail? (lambda (_) "this Scribble is built in an unknown way")])
    (unless (eq? (system-type 'vm) 'chez-scheme) (raise-user-error "it needs Racket CS"))
    (let ([sandbox (instance-of 'racket/sandbox)] [hooked (hooked-make-evaluator make-evaluator)] [original make-evaluator])
      (for ([name (instance-variable-names sandbox)] #:when (eq? (instance-variable-value sandbox name #f) original))
        (replace! sandbox name hooked)))
    (define scribble (instance-of 'scribble/eval))
    (define (private name) (instance-variable-value scribble name))
    (find-parameters! scribble)
    (define found (try-out! scribble))
    (define-values (do-eval interleave) (values (hooked-do-eval (private 'do-eval)) (private 'interleave)))
    (replace! scribble 'do-interaction-eval (hooked-hidden-eval (private 'do-interaction-eval)))
    (replace! scribble 'do-eval do-eval)
    ;; A manual's bytecode either calls this one, or has a copy of its body, which calls the one above.
    (let ([original (private 'do-titled-interaction)])
      (replace! scribble 'do-titled-interaction
                (lambda (who inset? no-errors? evaluator title shown examples)
                  (if (bare-proxy? evaluator)
                      (interleave inset? title shown (map (do-eval evaluator who no-errors?) examples))
                      (original who inset? no-errors? evaluator title shown examples)))))
    (on-success)
    (set! usual (cons (values-of of-others) found))
    #f))

;; Has Scribble make each kind of evaluator and show an example, with no sandbox. That teaches the thunks, and gives the
;; usual values of `of-sandboxes`, and the procedure that makes a sandbox's namespace.
(define (try-out! scribble)
  (define (private name) (instance-variable-value scribble name))
  ;; A procedure with keywords is exported as a macro, and its variable has a made-up name.
  (define (public name count)
    (for*/first ([variable (instance-variable-names scribble)]
                 [value (in-value (instance-variable-value scribble variable #f))]
                 #:when (and (procedure? value) (eq? (object-name value) name) (procedure-arity-includes? value count)
                             (let-values ([(required allowed) (procedure-keywords value)]) (pair? allowed))))
      value))
  (define (expect what holds?) (unless holds? (raise-user-error (format "this Scribble ~a in an unknown way" what))))
  (define usual #f)
  (define (thunks-of make)
    (define thunks null)
    (define (evaluator message) (set! thunks (cons (thunk-in message) thunks)))
    (parameterize ([current-trial (lambda ()
                                    (set! usual (list (values-of of-sandboxes) (car (sandbox-namespace-specs))))
                                    evaluator)])
      (make))
    (expect "makes an evaluator" (and usual (andmap closure? thunks)))
    (reverse thunks))
  (define modules (list 'racket/base))
  (define-values (base factory)
    (values (thunks-of (lambda () ((public 'make-base-eval 0))))
            (thunks-of (lambda () (((public 'make-eval-factory 1) modules))))))
  (expect "sets up an evaluator" (and (= (length base) 1) (= (length factory) 2)))
  (define position (index-of (parts-of (cadr factory)) modules eq?))
  (expect "requires an evaluator's modules" position)
  (for ([thunk (list (car base) (car factory))]) (hash-set! set-up-thunks (code-of thunk) (lambda (_) '(pretty-print))))
  (hash-set! set-up-thunks (code-of (cadr factory)) (lambda (thunk) (list 'require (list-ref (parts-of thunk) position))))

  (expect "takes examples"
          (for/and ([name '(do-eval do-interaction-eval do-titled-interaction interleave)] [count '(3 2 7 4)])
            (equal? (procedure-arity (private name)) count)))
  (define (answering message)
    (cond [(thunk-in message) => (lambda (thunk) (parameterize ([current-print pretty-print-handler]) (thunk)))]
          [(eq? (type-of message) (type-of CLOSE)) "printed"]
          [else message]))
  (define-values (answer only-data?)
    (parameterize ([current-print void]) (answer-of (((private 'do-eval) answering 'trial #t) 42))))
  (expect "shows a result" (and only-data? (equal? answer '(#f #&(#"42\n") "printed" "printed"))))
  usual)
