#lang racket/base
;; Loads libraries once, and then forks a process for each test file. It needs Racket CS on Linux.
;;
;; Arguments: the BASE of its own request, the folder of the runs, and those of `prepare!`.
;; Requests: (fork RUN). Replies: (ready VARIABLE ...)  (started RUN PID)  (ended RUN STATUS)
(require "../channel.rkt" "../nursery.rkt" "../observe.rkt"
         "preload.rkt" "report.rkt" "test-file.rkt" "test-modules.rkt" "warm-up.rkt"
         (only-in '#%foreign _int32 _int64 _bytes))

(define restore-nursery! (enlarge-nursery!))
(define-values (own-base folder root mode coverage-root) (vector->values (current-command-line-arguments)))

(define-syntax-rule (define-c [id name type ...] ...)
  (begin (define id (c-function name (list type ...))) ...))
(define-c
  [fork #"fork"] [setsid #"setsid"] [quit #"_exit" _int32] [kill #"kill" _int32 _int32]
  [waitpid #"waitpid" _int32 _bytes _int32] [poll #"poll" _bytes _int64 _int32] [c-read #"read" _int32 _bytes _int64]
  [c-open #"open" _bytes _int32] [close #"close" _int32] [dup2 #"dup2" _int32 _int32] [pipe #"pipe" _bytes]
  [fcntl #"fcntl" _int32 _int32 _int32] [epoll-create #"epoll_create1" _int32] [chdir #"chdir" _bytes])
(define-values (F_GETFL F_SETFL WRITE-AT-END WNOHANG POLLIN SIGKILL) (values 3 4 #o2001 1 1 9))

(define (integer-at bytes start) (integer-bytes->integer bytes #t (system-big-endian?) start (+ start 4)))
(define (c-string bytes) (bytes-append bytes #"\0"))

;; Gives #f at the end. Racket's port would read ahead, and a fork would inherit what it held.
(define (read-input-line)
  (define byte (make-bytes 1))
  (let more ([line #""])
    (and (= 1 (c-read 0 byte 1)) (if (equal? byte #"\n") line (more (bytes-append line byte))))))

;; Racket wakes itself through a pipe, and waits on an epoll descriptor. Shared, they would take each other's events.

(define descriptors
  (for*/list ([name (directory-list "/proc/self/fd")]
              [link (in-value (build-path "/proc/self/fd" name))]
              #:when (link-exists? link)
              [number (in-value (string->number (path->string name)))]
              #:when (> number 2))
    (cons number (path->string (resolve-path link)))))

(define (descriptors-to target)
  (sort (for/list ([entry descriptors] #:when (equal? (cdr entry) target)) (car entry)) <))

(define own-pipes
  (for*/list ([entry descriptors]
              #:when (regexp-match? #rx"^pipe:" (cdr entry))
              [ends (in-value (descriptors-to (cdr entry)))]
              #:when (and (= (length ends) 2) (= (car ends) (car entry))))
    ends))

(define (replace! descriptor fresh)
  (when (or (< fresh 0) (< (dup2 fresh descriptor) 0)) (quit 70))
  (close fresh))

(define (renew-descriptors!)
  (for ([ends own-pipes])
    (define fresh (make-bytes 8))
    (unless (zero? (pipe fresh)) (quit 70))
    (for ([descriptor ends] [start '(0 4)])
      (fcntl (integer-at fresh start) F_SETFL (fcntl descriptor F_GETFL 0))
      (replace! descriptor (integer-at fresh start))))
  (for ([descriptor (descriptors-to "anon_inode:[eventpoll]")]) (replace! descriptor (epoll-create 0))))

;; A new process would have been started in the test's folder.
(define starting-folder #f)
(define ((from-starting-folder find) kind)
  (define found (find kind))
  (or (and (eq? kind 'orig-dir) starting-folder) found))

(define (seed-generators! seed)
  (random-seed seed)
  (parameterize ([current-pseudo-random-generator (current-evt-pseudo-random-generator)])
    (random-seed (bitwise-xor seed 1)))
  ;; `racket/contract` has a generator of its own.
  (define contracts (module-path-index-join 'racket/contract/private/rand #f))
  (when (instantiated? (module-path-index-resolve contracts))
    ((dynamic-require contracts 'rand-seed) (bitwise-xor seed 2))))

(define (become-test! run)
  (setsid)
  (renew-descriptors!)
  (define base (path->string (build-path folder (number->string run))))
  (replace! 0 (c-open (c-string #"/dev/null") 0))
  (define (appending suffix) (c-open (c-string (path->bytes (string->path (string-append base suffix)))) WRITE-AT-END))
  (replace! 1 (appending ".output"))
  (dup2 1 2)
  (define request (read-request base))
  (when (hash-ref request 'own-errors) (replace! 2 (appending ".errors")))
  (for ([change (hash-ref request 'variables)])
    (environment-variables-set! (current-environment-variables) (car change) (cadr change)))
  (chdir (c-string (hash-ref request 'folder)))
  (set! starting-folder (path->directory-path (bytes->path (hash-ref request 'folder))))
  (seed-generators! (hash-ref request 'seed))
  (add-compiled-root! (hash-ref request 'compiled-root))
  (hide-preloading!)
  (run-test-file base request))

(define (serve)
  (define running (make-hasheqv))
  (define input (bytes-append (make-bytes 4) (integer->integer-bytes POLLIN 2 #t) (make-bytes 2)))
  (define word (make-bytes 4))
  (let loop ()
    (define ended (waitpid -1 word WNOHANG))
    (cond
      [(> ended 0)
       (reply! 'ended (hash-ref running ended) (integer-at word 0))
       (hash-remove! running ended)
       (loop)]
      [(<= (poll input 1 (if (hash-empty? running) -1 3)) 0) (loop)]
      [else
       (define run (cadr (next-request (open-input-bytes (or (read-input-line) (end! running))))))
       (define pid (fork))
       (cond [(zero? pid) (become-test! run)]
             [(< pid 0) (end! running)]
             [else (hash-set! running pid run) (reply! 'started run pid) (loop)])])))

(define (end! running)
  (for ([pid (in-hash-keys running)])
    (kill (- pid) SIGKILL)
    (kill pid SIGKILL))
  (quit 0))

(define-values (EFFECTFUL DISTURBED) (values 3 4))

;; Instantiating cannot be undone, so a copy of this process tries it, and becomes the server if all was quiet.
(define (serve-with shared libraries skipped)
  (define verdict (string-append own-base ".effectful"))
  (define pid (fork))
  (cond
    [(zero? pid)
     (define-values (quiet effectful) (instantiate-quietly! libraries skipped))
     (unless (null? effectful)
       (with-output-to-file verdict #:exists 'truncate (lambda () (write (map (lambda (name) (memq-index name libraries)) effectful))))
       (quit EFFECTFUL))
     (unless (warm-up! shared quiet) (quit DISTURBED))
     (unless (= 1 (length (directory-list "/proc/self/task"))) (quit 1))
     ;; What is old and compact is not copied by a test's collections.
     (restore-nursery!)
     (collect-garbage)
     (apply reply! 'ready (for/list ([note (notes->report always-noted)] #:when (eq? (car note) 'variable)) (cadr note)))
     (serve)]
    [else
     (define status (make-bytes 4))
     (unless (and (> pid 0) (= pid (waitpid pid status 0))) (quit 1))
     (define code (/ (integer-at status 0) 256))
     (cond
       [(= code DISTURBED) (serve-with null libraries skipped)]
       [(= code EFFECTFUL)
        (define effectful (for/list ([index (with-input-from-file verdict read)]) (list-ref libraries index)))
        (log-message (current-logger) 'debug 'plt-preload (format "not quiet: ~s" effectful))
        (serve-with shared libraries (append effectful skipped))]
       [else (quit 1)])]))

(define (memq-index name names) (- (length names) (length (memq name names))))

(unless (and (eq? (system-type 'vm) 'chez-scheme) (= (length own-pipes) 1)) (exit 1))
(wrap-primitives! (hasheq 'find-system-path from-starting-folder))
(prepare! root mode coverage-root)
(define request (read-request own-base))
(define-values (shared general)
  (declare-all! (hash-ref request 'files)
                (string->symbol (hash-ref request 'submodule))
                (hash-ref request 'run-if-absent)
                (bytes->path (hash-ref request 'collects))
                (map bytes->path (hash-ref request 'packages))))
(serve-with shared general null)
