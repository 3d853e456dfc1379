#lang racket/base
;; The seccomp filter, which holds up every system call for the tracer, except those that are known to name nothing.
(require ffi/unsafe/vm
         "linux.rkt")
(provide call-name install-filter!)

;; The calls that traced-calls.rkt understands, with their numbers on x86-64 and on arm64.
(define UNDERSTOOD
  '((open 2 #f) (creat 85 #f) (openat 257 56) (openat2 437 437) (execve 59 221) (execveat 322 281)
    (stat 4 #f) (lstat 6 #f) (newfstatat 262 79) (statx 332 291) (statfs 137 43) (chdir 80 49)
    (access 21 #f) (faccessat 269 48) (faccessat2 439 439) (readlink 89 #f) (readlinkat 267 78)
    (getxattr 191 8) (lgetxattr 192 9) (listxattr 194 11) (llistxattr 195 12) (inotify_add_watch 254 27)
    (getdents 78 #f) (getdents64 217 61)
    (mkdir 83 #f) (mkdirat 258 34) (mknod 133 #f) (mknodat 259 33) (rmdir 84 #f) (unlink 87 #f) (unlinkat 263 35)
    (rename 82 #f) (renameat 264 38) (renameat2 316 276) (link 86 #f) (linkat 265 37) (symlink 88 #f) (symlinkat 266 36)
    (truncate 76 45) (chmod 90 #f) (fchmod 91 52) (fchmodat 268 53) (fchmodat2 452 452)
    (chown 92 #f) (lchown 94 #f) (fchownat 260 54) (utime 132 #f) (utimes 235 #f) (futimesat 261 #f) (utimensat 280 88)
    (setxattr 188 5) (lsetxattr 189 6) (removexattr 197 14) (lremovexattr 198 15)
    (bind 49 200) (listen 50 201) (connect 42 203) (sendto 44 206) (sendmsg 46 211) (sendmmsg 307 269)
    (kill 62 129) (setsid 112 157) (flock 73 32)
    (rt_sigaction 13 134) (shmget 29 194) (seccomp 317 277) (io_uring_setup 425 425)))

;; Numbers, and ranges of them, of the calls that work on open descriptors, memory, signals, clocks, and the identity
;; and scheduling of processes.
(define HARMLESS
  (append
   (for-this-machine
    '((0 1) 3 5 (7 12) (14 20) (22 28) (30 41) 43 45 (47 48) (51 58) (60 61) 63 67 72 (74 75) 77 79 81 93 (95 100) 102
      (104 111) (113 131) 135 138 (140 152) (157 158) 160 162 (186 187) 190 193 196 (199 211) 213 (218 219) (221 226) (228 234)
      (237 239) 247 (251 253) 255 (270 271) (273 278) (281 297) 299 302 306 309 (314 315) (318 319) (324 331) (333 334))
    '((0 4) 7 10 13 (16 17) (19 26) (28 31) 44 (46 47) 50 55 57 59 (62 77) (80 87) (90 96) (98 103) (107 111) (113 115)
      (118 128) (130 133) (135 141) (143 156) (158 160) (163 169) (172 179) (195 199) 202 (204 205) (207 210) (212 216)
      220 (222 223) (226 233) (235 237) 240 (242 243) (260 261) 267 (274 275) (278 279) (283 290) (292 293)))
   '(424 (434 436) 441 449 (453 456) 462)))

;; SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD, SIGVTALRM, SIGPROF and SIGIO come in the ordinary course of a program.
(define ROUTINE-SIGNALS '(10 12 14 17 26 27 29))

(define ARCHITECTURE (for-this-machine #xc000003e #xc00000b7))
(define (number-of name) (apply for-this-machine (cdr (assq name UNDERSTOOD))))
(define names (for/hasheqv ([row UNDERSTOOD]) (values (number-of (car row)) (car row))))

(define (call-name architecture number) (and (= architecture ARCHITECTURE) (hash-ref names number #f)))

;; Classic BPF. An instruction is (CODE SKIP-IF-TRUE SKIP-IF-FALSE CONSTANT).

(define (load-word offset) `((#x20 0 0 ,offset)))
(define (argument index [half 0]) (load-word (+ 16 (* 8 index) (* 4 half))))
(define-values (pass hold) (values '((6 0 0 #x7fff0000)) '((6 0 0 #x7fc00000))))
(define (if-equal constant . body)
  (define then (apply append body))
  (cons (list #x15 0 (length then) constant) then))
(define (pass-range from to) `((#x35 0 2 ,from) (#x25 1 0 ,to) ,@pass))

(define (program)
  (append
   (load-word 4)
   (cons (list #x15 1 0 ARCHITECTURE) hold)
   (load-word 0)
   (apply append (for/list ([each HARMLESS]) (if (pair? each) (apply pass-range each) (if-equal each pass))))
   (if-equal (number-of 'sendto) (argument 4) (if-equal 0 (argument 4 1) (if-equal 0 pass)) hold)
   (if-equal (number-of 'sendmsg) (argument 3) (if-equal UNTRACED-SEND pass) hold)
   (if-equal (number-of 'rt_sigaction)
             (argument 1) (if-equal 0 (argument 1 1) (if-equal 0 pass))
             (argument 0) (apply append (for/list ([signal ROUTINE-SIGNALS]) (if-equal signal hold))) pass)
   hold))

(define-values (SET_MODE_FILTER SPEC_ALLOW NEW_LISTENER WAIT_KILLABLE_RECV PR_SET_NO_NEW_PRIVS) (values 1 4 8 32 38))

;; Filters the calling thread and all that it starts, for good. Gives the tracer's descriptor, or an error.
(define (install-filter!)
  (define instructions (program))
  (define-values (code header) (values (make-buffer (* 8 (length instructions))) (make-buffer 16)))
  (for ([instruction instructions] [at (in-range 0 +inf.0 8)])
    (for ([value instruction] [offset '(0 2 3 4)] [size '(2 1 1 4)]) (put! code (+ at offset) size value)))
  (put! header 0 2 (length instructions))
  (put! header 8 8 code)
  ;; With no program, the kernel answers EFAULT only if it knows the flags.
  (define (known? flags) (eqv? EFAULT (sys 'seccomp SET_MODE_FILTER flags)))
  (define flags (+ SPEC_ALLOW NEW_LISTENER (if (known? (+ NEW_LISTENER WAIT_KILLABLE_RECV)) WAIT_KILLABLE_RECV 0)))
  (define (install) (sys 'seccomp SET_MODE_FILTER flags header))
  (define listener
    (let ([first (install)])
      (cond [(and (eqv? first EACCES) (known? flags)) (sys 'prctl PR_SET_NO_NEW_PRIVS 1) (install)]
            [else first])))
  (for-each (vm-primitive 'keep-live) (list code header))
  listener)
