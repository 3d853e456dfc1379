#lang racket/base
;; Has the kernel show what Racket does not see: subprocesses, places, foreign libraries and connections. The tracer is
;; loaded and started at the first of those, and its notes join the run's. It adds these kinds to those of notes.rkt:
;;   covered     the run's effects were fully observed, unless there is an `unseen` note too. NAME says whose code had
;;               them: `racket`, a `library` of the distribution's, or any `program`
;;   unseen      NAME says why they were not
;;   disturbed   NAME says how tracing may have changed what the run did
;;   hash        VALUE is the hash of the file whose `file` note has the value NAME
;;   read-first  a file that was opened to be read, and then written
;;   status      a path whose status a program asked for. VALUE is its time in nanoseconds
;;   looked, opened   a process that asked for that status, and one that opened or ran a path. NAME is PROCESS PATH
;;   entered     a folder that a process has changed to, by its real path
;;   ran         a program that was started
;;   word        a name in a program's arguments, or in a file that the run wrote and read, that could be a variable's
(require ffi/unsafe/vm
         (only-in '#%paramz extend-parameterization)
         (only-in '#%unsafe unsafe-start-atomic unsafe-end-atomic)
         (rename-in "../notes.rkt" [notes->report own-report]))
(provide trace! prepare-to-trace! tracing? judge-traced-effects! catch-up! notes->report announce-read! announce-write!
         counting-time-before-fork)

;; The name of one of our modules, which is not loaded. collection.ts looks for the uses of this.
(define-syntax-rule (our-module path)
  (module-path-index-resolve (module-path-index-join 'path (variable-reference->module-path-index (#%variable-reference)))))
(define-values (NOTES TRACER) (values (our-module "../notes.rkt") (our-module "tracer.rkt")))

;; boot.rkt leaves this. Without boot.rkt, Racket finds the tracer by its path.
(define declare-tracer! (namespace-variable-value 'plt-declare-on-demand #t (lambda () void)))
(unless (eq? declare-tracer! void) (namespace-undefine-variable! 'plt-declare-on-demand))

;; The run may set any parameter, so the tracer is loaded and run with those of the start.
(define at-start
  (for/fold ([kept (parameterize ([current-pseudo-random-generator (make-pseudo-random-generator)])
                     (current-parameterization))])
            ([parameter (list current-notes current-write-handler current-security-guard current-custodian
                              current-namespace current-eval current-compile current-load current-load/use-compiled
                              current-module-name-resolver current-module-declare-name current-module-declare-source
                              current-code-inspector current-inspector current-compile-target-machine
                              compile-enforce-module-constants use-compiled-file-paths current-compiled-file-roots
                              current-library-collection-paths current-library-collection-links current-reader-guard
                              current-command-line-arguments current-environment-variables current-directory)])
    (extend-parameterization kept parameter (parameter))))

(define-syntax-rule (atomically body ...)
  (dynamic-wind unsafe-start-atomic (lambda () body ...) unsafe-end-atomic))

;; What tracer.rkt provides.
(struct tracer (start! new-notes changes announce!))
(define running #f)
(define refusal #f)
(define (tracing?) (and running #t))

;; The tracer calls this before each effect that may reach beyond the run, with the real path if it is a write, and
;; otherwise with #f. If it gives #f, the effect does not happen, and the run is killed.
(define allows? (lambda (written) #t))
(define (judge-traced-effects! judge) (set! allows? judge))

(define (load-tracer)
  (define namespace (make-empty-namespace))
  (for ([name (list 'racket/base 'ffi/unsafe/vm NOTES)]) (namespace-attach-module (current-namespace) name namespace))
  (parameterize ([current-namespace namespace])
    (call-with-default-reading-parameterization declare-tracer!)
    (apply tracer (for/list ([name '(start-tracer! new-notes changes announce!)]) (dynamic-require TRACER name)))))

(define (why-untraceable)
  (cond [(equal? (getenv "PLT_TRACE") "0") "tracing is switched off"]
        [(not (eq? (system-type 'vm) 'chez-scheme)) "tracing needs Racket CS"]
        [(not (and (eq? (system-type 'os*) 'linux) (memq (system-type 'arch) '(x86_64 aarch64))))
         "tracing needs Linux on x86-64 or arm64"]
        [(not (linux-at-least? 5 8)) "tracing needs Linux 5.8"]
        [else #f]))

(define (linux-at-least? major minor)
  (define release
    (call-with-input-file* "/proc/sys/kernel/osrelease" (lambda (in) (regexp-match #px"^(\\d+)\\.(\\d+)" in))))
  (define numbers (for/list ([digits (cdr release)]) (string->number (bytes->string/latin-1 digits))))
  (or (> (car numbers) major) (and (= (car numbers) major) (>= (cadr numbers) minor))))

(define (start! into)
  (with-handlers ([exn:fail? (lambda (error) (refuse! (format "the tracer could not start: ~a" (exn-message error))))])
    (define loaded (or (why-untraceable) (load-tracer)))
    (atomically
     (unless (or running refusal)
       (define before (current-process-milliseconds))
       (define why-not (if (string? loaded) loaded ((tracer-start! loaded) into allows?)))
       (carry-time-over! before)
       (if why-not (refuse! why-not) (set! running loaded))))))

(define (refuse! why) (unless running (set! refusal (car (regexp-match #rx"[^\n]*" why)))))

;; The notes of the runs that have had an effect, and all that the tracer has sent, latest first.
(define-values (traced history connections lost? changes-seen) (values null null null #f 0))

;; For a run that may need the tracer later, when it would be too late to start one.
(define (prepare-to-trace! into)
  (unless (or running refusal) (call-with-parameterization at-start (lambda () (start! into))))
  (when running (note! into 'effect #"traced")))

;; Before an effect. A library's counts as seen even where there can be no tracer.
(define (trace! into by)
  (prepare-to-trace! into)
  (cond [running (atomically
                  (unless (memq into traced)
                    (for ([note (reverse history)]) (add-traced! into note))
                    (set! traced (cons into traced))))
                 (note! into 'covered by)]
        [(equal? by #"library") (note! into 'covered by)]
        [else (note! into 'unseen (string->bytes/utf-8 refusal))]))

(define (fetch!)
  (atomically
   (set! changes-seen ((tracer-changes running)))
   (define reply (and (not lost?) ((tracer-new-notes running))))
   (set! lost? (not reply))
   (when reply
     (set! connections (cdr reply))
     (for ([note (in-list (car reply))])
       (set! history (cons note history))
       (for ([into (in-list traced)]) (add-traced! into note))))))

;; Before Racket notes a path, it must know what other processes have written.
(define (catch-up! into)
  (when (and running (not (= changes-seen ((tracer-changes running)))) (memq into traced)) (fetch!)))

(define (notes->report . all)
  (define traced? (for/or ([each all]) (memq each traced)))
  (when traced? (fetch!))
  (append (for/list ([why (cond [(not traced?) null]
                                [lost? '("the tracer was killed")]
                                [else (for/list ([each connections])
                                        (format "it connected to ~a, where it had started no server" each))])])
            (list 'unseen (string->bytes/utf-8 why) #t))
          (apply own-report all)))

;; Racket's own reads are noted more exactly by its security guard, and its modules by their names. So it tells the
;; tracer to skip the one call that each of these is about to make. Foreign code asks the guard under other names.

(define (announce-read! who path modes)
  (when (and running
             (memq who '(open-input-file file-exists? directory-exists? link-exists? resolve-path simplify-path
                                         file-size file-or-directory-modify-seconds file-or-directory-stat
                                         file-or-directory-type file-or-directory-identity directory-list)))
    (announce! path #f)))

;; For a write that is no part of the run, such as that of its report or its bytecode.
(define (announce-write! who path modes)
  (when (and running (or (memq 'write modes) (memq 'delete modes))) (announce! path #t)))

(define (announce! path stays?)
  (when path ((tracer-announce! running) (path->bytes (path->complete-path path)) stays?)))

;; A fork's processor time starts from zero, and `time` would show a negative one.

(define milliseconds-before 0)

(define ((counting-time-before-fork primitive) [scope #f])
  (+ (primitive scope) (if scope 0 milliseconds-before)))

(define (carry-time-over! before)
  (when (< (current-process-milliseconds) before)
    (set! milliseconds-before before)
    (define-values (current-time add-duration make-time)
      (apply values (map vm-primitive '(current-time add-duration make-time))))
    (define-values (seconds rest) (quotient/remainder before 1000))
    ((vm-eval '($primitive $set-top-level-value!))
     'current-time
     (lambda ([clock 'time-utc])
       (if (memq clock '(time-process time-thread))
           (add-duration (current-time clock) (make-time 'time-duration (* rest 1000000) seconds))
           (current-time clock))))))
