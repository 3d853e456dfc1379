#lang racket/base
;; Turns a system call that is about to be made into notes. Only the tracer runs this.
(require "../notes.rkt" "linux.rkt" "listener.rkt" "call-filter.rkt" "call-arguments.rkt" "traced-sockets.rkt"
         "own-processes.rkt")
(provide note-call! unseen! note-interruption! current-reach-handler)

;; Called before a call that writes no file, and yet may meet a process that is not the run's own.
(define current-reach-handler (make-parameter void))
(define (reach!) ((current-reach-handler)))

(define-values (HERE AT_SYMLINK_NOFOLLOW AT_REMOVEDIR AT_SYMLINK_FOLLOW AT_EMPTY_PATH)
  (values -100 #x100 #x200 #x400 #x1000))
(define-values (O_ACCMODE O_CREAT O_EXCL O_TRUNC O_PATH O_TMPFILE) (values 3 #o100 #o200 #o1000 #o10000000 #o20000000))
(define-values (O_WRONLY LOCK_EX) (values 1 2))
(define O_NOFOLLOW (for-this-machine #o400000 #o100000))
(define (has? flags flag) (not (zero? (bitwise-and flags flag))))

(define (unseen! into form . values) (note! into 'unseen (string->bytes/utf-8 (apply format form values))))
(define (disturbed! into reason) (note! into 'disturbed (string->bytes/utf-8 reason)))

;; Programs ask about the same paths again and again. This has what was asked of each since the last change to any file.
(define done (make-hash))
(define-syntax-rule (once how raw body ...)
  (let ([hows (hash-ref done raw null)])
    (unless (memv how hows)
      (hash-set! done raw (cons how hows))
      body ...)))

;; Gives #f to let the call go on, or an error to fail it with. `racket?` says that the work's main thread makes it.
(define (note-call! into racket?)
  (define name (call-name (get call 20 4 #f) (get call 16 4)))
  ;; The path in argument `index`, from the folder that is open as argument `at`.
  (define (given index [at #f])
    (path-at (if at (int at) HERE) (if (and at (zero? (word index))) #"" (text-at (word index)))))
  (define (follows? index) (not (has? (int index) AT_SYMLINK_NOFOLLOW)))
  (define-syntax-rule (reading [path raw] body ...) (with-path into raw racket? #f (lambda (path) body ...)))
  (define-syntax-rule (changing [path raw] body ...)
    (with-path into raw racket? #t (lambda (path) (hash-clear! done) body ...)))

  (define (look! raw follow?)
    (reading [path raw]
      (once (if follow? 'stat 'lstat) raw
        (unless follow? (read! into path 'link))
        (read-whole! into path))
      (when (read-time! into path #:folder? comparing-folders?) (note-by-caller! into 'looked path))))
  ;; The C library makes `fstat` into a call with an empty path. What is open was noted when it was opened.
  (define (look-at! flags)
    (unless (and (has? (int flags) AT_EMPTY_PATH) (or (zero? (word 1)) (equal? (bytes-at (word 1) 1) #"\0")))
      (look! (given 1 0) (follows? flags))))
  (define (open! raw flags)
    (if (or (has? flags (+ O_PATH O_TMPFILE)) (not (has? flags (+ O_ACCMODE O_CREAT O_TRUNC))))
        (reading [path raw]
          (once flags raw (open-to-read! into path flags))
          (note-by-caller! into 'opened path))
        (changing [path raw] (open-to-write! into path flags)))
    (when (opens-beyond-run? raw flags) (reach!))
    ;; GLib and OpenSSL do this inside Racket as they start, whatever the test does.
    (when (and (member raw '(#"/dev/random" #"/dev/urandom")) (not (equal? RACKET (path-at HERE #"/proc/self/exe"))))
      (note! into 'word #"RANDOM"))
    (when (and raw (not (has? flags O_PATH)) (other-device? raw)) (unseen! into "it opened the device ~a" raw)))
  (define (make! raw) (changing [path raw] (make-new! into path)))
  (define (delete! raw folder?) (changing [path raw] (remove! into path folder?)))
  (define (alter! raw [follow? #t]) (changing [path raw] (alter-existing! into path follow?)))
  (define (rename! from to flags)
    (unless (and racket? from to (or (announced? from #t) (announced? to #t)))
      (changing [source from] (changing [target to] (move! into source target flags)))))
  (define (reach-unless-own! raw) (when (and raw (not (made-by-run? into (normal-path (bytes->path raw))))) (reach!)))
  (define (link! from to follow?)
    (look! from follow?)
    (reading [path from] (read-whole! into path #:opens? #t) (keep-hash! into path))
    ;; A write through the new name would change the old one's file.
    (reach-unless-own! from)
    (make! to))
  (define (execute! raw arguments)
    (reading [path raw] (run-program! into path) (note-by-caller! into 'opened path))
    (for ([text (in-list (texts-at arguments))]) (note-words! into text)))
  (define (address-at address size) (if (zero? address) #"" (bytes-at address (max 0 (min size 128)))))
  (define (connect! address)
    (cond [(display? address) (note! into 'variable #"DISPLAY") (reach!)]
          [(socket-path address) (reading [path (path-at HERE (socket-path address))] (connect-to-path! into path))]
          [else (unless (connected! address) (reach!))]))
  (define (send! message)
    (define header (bytes-at message 12))
    (connect! (address-at (get header 0 8 #f) (get header 8 4))))

  (case name
    [(open) (open! (given 0) (int 1))]
    [(creat) (open! (given 0) (+ O_WRONLY O_CREAT O_TRUNC))]
    [(openat) (open! (given 1 0) (int 2))]
    [(openat2) (define how (bytes-at (word 2) 24))
               (when (has? (get how 16 8) #x10) (unseen! into "it opened a path under another root"))
               (open! (given 1 0) (get how 0 4))]
    [(execve) (execute! (given 0) (word 1))]
    [(execveat) (execute! (given 1 0) (word 2))]
    [(stat getxattr listxattr inotify_add_watch) (look! (given (if (eq? name 'inotify_add_watch) 1 0)) #t)]
    [(lstat lgetxattr llistxattr) (look! (given 0) #f)]
    [(newfstatat) (look-at! 3)]
    [(statx) (look-at! 2)]
    [(statfs) (reading [path (given 0)] (read-identity! into path))]
    [(chdir) (reading [path (given 0)] (note! into 'entered (read-identity! into path)))]
    [(access) (reading [path (given 0)] (probe! into path (int 1)))]
    [(faccessat faccessat2)
     (reading [path (given 1 0)]
       (unless (or (eq? name 'faccessat) (follows? 3)) (read! into path 'link))
       (probe! into path (int 2)))]
    [(readlink readlinkat)
     (reading [path (if (eq? name 'readlink) (given 0) (given 1 0))] (read! into path 'link 'kind))]
    [(getdents getdents64) (reading [path (path-at (int 0) #"")] (once 'list (path->bytes path) (list-folder! into path)))]
    [(mkdir mknod) (make! (given 0))]
    [(mkdirat mknodat) (make! (given 1 0))]
    [(symlink) (make! (given 1))]
    [(symlinkat) (make! (given 2 1))]
    [(link) (link! (given 0) (given 1) #f)]
    [(linkat) (link! (given 1 0) (given 3 2) (has? (int 4) AT_SYMLINK_FOLLOW))]
    [(rmdir unlink) (delete! (given 0) (eq? name 'rmdir))]
    [(unlinkat) (delete! (given 1 0) (has? (int 2) AT_REMOVEDIR))]
    [(rename) (rename! (given 0) (given 1) 0)]
    [(renameat renameat2) (rename! (given 1 0) (given 3 2) (if (eq? name 'renameat) 0 (int 4)))]
    [(truncate chmod chown utime utimes setxattr removexattr) (alter! (given 0))]
    [(lchown lsetxattr lremovexattr) (alter! (given 0) #f)]
    [(fchmod) (alter! (path-at (int 0) #""))]
    [(fchmodat futimesat) (alter! (given 1 0))]
    [(fchmodat2 utimensat) (alter! (given 1 0) (follows? 3))]
    [(fchownat) (alter! (given 1 0) (follows? 4))]
    [(bind) (define address (address-at (word 1) (int 2)))
            (own-socket! (descriptor-target (int 0)))
            (if (socket-path address) (make! (path-at HERE (socket-path address))) (unless (bound! address) (reach!)))]
    [(listen) (own-socket! (descriptor-target (int 0)))]
    [(connect) (connect! (address-at (word 1) (int 2)))]
    [(sendto) (connect! (address-at (word 4) (int 5)))]
    [(sendmsg) (send! (word 1))]
    [(sendmmsg) (for ([index (min (int 2) 1024)]) (send! (+ (word 1) (* 64 index))))]
    ;; A window is drawn through private memory, which has no key.
    [(shmget) (unless (zero? (int 0)) (unseen! into "it shared memory with another program"))]
    [(kill) (unless (own-target? (int 0)) (reach!))]
    ;; A shared lock can meet only an exclusive one.
    [(flock) (when (has? (int 1) LOCK_EX) (reach-unless-own! (path-at (int 0) #"")))]
    [(setsid) (reach!)]
    [(rt_sigaction) (note-handler! (int 0) (word 1))]
    [(seccomp) (when (and (= (int 0) 1) (has? (int 1) 8) (not (zero? (word 2))))
                 (disturbed! into "it wanted a tracer of its own"))]
    [(io_uring_setup) (disturbed! into "it was denied io_uring")]
    [else (unseen! into "it made system call ~a, which the tracer does not understand" (get call 16 4))])
  ;; What goes through io_uring passes no filter. Programs do without it, since containers deny it too.
  (and (eq? name 'io_uring_setup) ENOSYS))

;; Paths

;; These describe the machine and its processes. /dev/shm holds ordinary files.
(define (of-the-system? raw)
  (and (> (bytes-length raw) 3)
       (memq (bytes-ref raw 1) '(100 112 115))
       (regexp-match? #rx#"^/(proc|sys|dev(?!/shm/))(/|$)" raw)))

(define (other-device? raw)
  (and (eq? (bytes-ref raw (min 1 (sub1 (bytes-length raw)))) 100)
       (regexp-match? #px#"^/dev/(?!shm/|pts/|(null|zero|full|u?random|tty|ptmx|std(in|out|err))$)" raw)
       (file-exists? (bytes->path raw))))

;; It lists the machine's processes or sockets, or writes to the system. Standard output has no path here.
(define (opens-beyond-run? raw flags)
  (if (has? flags O_ACCMODE)
      (or (not raw) (and (of-the-system? raw) (not (regexp-match? #px#"^/dev/(null|zero|full|tty|ptmx|pts/\\d+)$" raw))))
      (and raw (of-the-system? raw) (regexp-match? #px#"^/proc(/?$|/net/)" raw))))

(define (plain? raw)
  (for/and ([at (in-range (bytes-length raw))] #:when (eq? (bytes-ref raw at) 47))
    (and (< (add1 at) (bytes-length raw)) (not (memq (bytes-ref raw (add1 at)) '(46 47))))))

(define (with-path into raw racket? changes? use!)
  (cond
    [(or (not raw) (and racket? (announced? raw changes?)) (of-the-system? raw)) (void)]
    [(plain? raw) (use! (bytes->path raw))]
    [else
     ;; Where `a/..` leads, and whether `a/` may be used at all, depends on what `a` is.
     (for ([end (regexp-match-positions* #rx#"(?<!/[.][.])/([.][.](?=/|$)|[.]?$)" raw)] #:when (> (car end) 0))
       (read! into (normal-path (bytes->path (subbytes raw 0 (car end)))) 'kind 'link))
     (note-ups! into (bytes->path raw))
     (define path (normal-path (bytes->path raw)))
     (unless (of-the-system? (path->bytes path)) (use! path))]))

(define (exists? path) (or (link-exists? path) (file-exists? path) (directory-exists? path)))

(define (probe! into path wanted)
  (read! into path 'kind)
  (when (and (> wanted 0) (exists? path)) (read! into path 'mode)))

;; A listing also tells the kind of each entry. Those of the system's folders change only with their names.
(define (list-folder! into path)
  (read! into path 'list)
  (unless (of-the-installation? path)
    (for ([name (in-list (directory-list path))] #:unless (equal? (path->bytes name) #"compiled"))
      (read! into (build-path path name) 'kind 'link))))

;; Most programs that look at a folder only want to know that it is one. These may go by its time.
(define (comparing-folders?) (caller-is? #rx#"/([bg]?make|ninja|ls)$"))
(define (caller-is? pattern) (regexp-match? pattern (or (path-at HERE #"/proc/self/exe") #"")))

(define (note-by-caller! into kind path)
  (unless (of-the-installation? path)
    (note! into kind (bytes-append (string->bytes/latin-1 (number->string (caller))) #" " (path->bytes path)))))

(define (open-to-read! into path flags)
  (when (has? flags O_NOFOLLOW) (read! into path 'link))
  (define special? (read-whole! into path #:opens? #t))
  ;; What is reached through an open folder has no name but its real one.
  (when (directory-exists? path) (read-identity! into path))
  (cond [(made-by-run? into path) (unless special? (note-words-in! into path))]
        [(and (not special?) (not (of-the-installation? path)) (caller-is? #rx#"/(ba|k|z)sh$")) (note-words-in! into path)]
        [(and special? (not (has? flags O_PATH))) (refuse-special! into path)]))

(define (refuse-special! into path)
  (define target (and (link-exists? path) (path->bytes (resolve-path path))))
  (unless (and target (of-the-system? target) (not (other-device? target)))
    (unseen! into "it opened ~a, which is a pipe or a device" path)))

(define (open-to-write! into path flags)
  (when (has? flags O_NOFOLLOW) (read! into path 'link))
  (cond
    [(and (has? flags O_CREAT) (has? flags O_EXCL)) (make-new! into path)]
    [(or (directory-exists? path) (not (or (has? flags O_CREAT) (file-exists? path)))) (read! into path 'kind)]
    [(and (file-exists? path) (not (regular-file? path)))
     (unless (made-by-run? into path) (read! into path 'kind 'link) (refuse-special! into path))]
    [else (define empties? (and (has? flags O_CREAT) (has? flags O_TRUNC)))
          (unless (or empties? (= (bitwise-and flags O_ACCMODE) O_WRONLY)) (read-whole! into path #:opens? #t))
          (write! into path #:empties? empties?)]))

(define (mode-of path) (hash-ref (file-or-directory-stat path) 'mode))
(define (regular-file? path) (= #o100000 (bitwise-and (mode-of path) #o170000)))

(define (make-new! into path)
  (read! into path 'kind)
  (if (exists? path) (read! into path 'link) (write! into path #:follow? #f)))

(define (alter-existing! into path follow?)
  (read! into path 'kind 'mode)
  (when (exists? path) (write! into path #:follow? follow?)))

(define (move! into source target flags)
  (define-values (keeps-target? exchanges?) (values (has? flags 1) (has? flags 2)))
  (read-all! into source)
  (when exchanges? (read-all! into target))
  (cond [(not (exists? source)) (void)]
        [(and keeps-target? (exists? target)) (read! into target 'kind 'link)]
        [else (when (directory-exists? target) (read! into target 'list))
              (write! into target #:follow? #f #:empties? (and (zero? flags) (not (directory-exists? source))))
              (write! into source #:follow? #f)]))

(define (connect-to-path! into path)
  (read! into path 'kind)
  (when (and (file-exists? path) (not (made-by-run? into path)))
    (unseen! into "it connected to ~a, where it had started no server" path)))

;; Programs

;; The kernel opens a script's interpreter and a binary's loader by itself.
(define (run-program! into path [depth 0])
  (read-whole! into path #:opens? #t)
  ;; A program may look for its libraries beside its real name.
  (unless (of-the-installation? path) (read-identity! into path))
  (when (and (file-exists? path) (regular-file? path) (< depth 5))
    (note! into 'ran (path->bytes path))
    (when (has? (mode-of path) #o6000)
      (unseen! into "it ran ~a, which is setuid or setgid" path)
      (disturbed! into "a traced program gains no privileges"))
    (when (made-by-run? into path) (note-words-in! into path))
    (define interpreter (call-with-input-file* path interpreter-of))
    (when interpreter
      (with-path into (path-at HERE interpreter) #f #f (lambda (next) (run-program! into next (add1 depth)))))))

(define (interpreter-of in)
  (define (bytes-from offset size)
    (file-position in offset)
    (let ([text (read-bytes size in)]) (if (bytes? text) text #"")))
  (define head (bytes-from 0 256))
  (cond
    [(regexp-match #rx#"^#![ \t]*([^ \t\n\0]+)" head) => cadr]
    [(and (regexp-match? #rx#"^\177ELF\2" head) (>= (bytes-length head) 64))
     (define headers (bytes-from (get head 32 8) (* 56 (get head 56 2 #f))))
     (for/first ([at (in-range 0 (- (bytes-length headers) 55) 56)] #:when (= 3 (get headers at 4)))
       (car (regexp-match #rx#"^[^\0]*" (bytes-from (get headers (+ at 8) 8) (min 4096 (get headers (+ at 32) 8))))))]
    [else #f]))

;; The engine looks for the names of variables in the files that were read. It has neither the arguments of programs,
;; nor the scripts that the run wrote for itself. It also asks whether a shell's script has $RANDOM.
(define (note-words! into text)
  (for ([word (regexp-match* #px#"\\b(?:[A-Z]{2}|npm_)\\w+" text)]) (note! into 'word word)))

(define (note-words-in! into path)
  (define text (and (file-exists? path) (call-with-input-file* path (lambda (in) (read-bytes 65536 in)))))
  (when (and (bytes? text) (not (regexp-match? #rx#"\0" text))) (note-words! into text)))

;; Signals. One that comes while a call is held up fails the call with EINTR, unless its handler restarts calls.

(define-values (SIGCHLD SA_RESTART) (values 17 #x10000000))
(define interruptible? #f)

(define (note-handler! signal action)
  (define fields (bytes-at action 16))
  (define flags (get fields 8 8))
  (when (and (not (<= 0 (get fields 0 8) 1)) (not (has? flags SA_RESTART)))
    (define program (and (= signal SIGCHLD) (path-at HERE #"/proc/self/exe")))
    (unless (and program (or (equal? program RACKET) (restart-dash! program action flags)))
      (set! interruptible? #t))))

;; It keeps SIGCHLD blocked.
(define RACKET (link-text #"/proc/self/exe"))

;; dash would miss a file whenever a child ended at that moment. Its handler only sets a flag, so it may as well restart.
(define (restart-dash! program action flags)
  (and (regexp-match? #rx#"/dash$" program)
       (bytes? (memory-of (caller) (+ action 8) (integer->integer-bytes (+ flags SA_RESTART) 8 #t #f)))))

(define (note-interruption! into)
  (when interruptible?
    (unseen! into "a signal interrupted a call that the tracer held up")
    (disturbed! into "a signal interrupted a call")))
