#lang racket/base
;; Reads the arguments of the call that the tracer has just received, from the caller's memory and from /proc.
(require "linux.rkt" "listener.rkt")
(provide caller word int bytes-at text-at texts-at descriptor-target path-at (struct-out unreadable))

;; Raised with the error. With EFAULT the call is going to fail too, and with ESRCH the caller has ended.
(struct unreadable (error))

(define (caller) (get call 8 4))
(define (word index) (get call (+ 32 (* 8 index)) 8 #f))
(define (int index) (get call (+ 32 (* 8 index)) 4))

(define (bytes-at address size)
  (define result (memory-of (caller) address size))
  (if (bytes? result) result (raise (unreadable result))))

;; A read must not cross into a page that may not be there.
(define (text-at address [size 256])
  (define part (bytes-at address (min size (- 4096 (bitwise-and address 4095)))))
  (define end (for/first ([byte (in-bytes part)] [at (in-naturals)] #:when (eq? byte 0)) at))
  (if end (subbytes part 0 end) (bytes-append part (text-at (+ address (bytes-length part)) 4096))))

(define (texts-at address)
  (define first (if (zero? address) 0 (get (bytes-at address 8) 0 8 #f)))
  (if (zero? first) null (cons (text-at first) (texts-at (+ address 8)))))

(define (digits number) (string->bytes/latin-1 (number->string number)))
(define AT_FDCWD -100)

;; A path, a name such as "pipe:[12]", or #f if the descriptor is not open.
(define (descriptor-target descriptor)
  (link-text (bytes-append #"/proc/" (digits (caller))
                           (if (= descriptor AT_FDCWD) #"/cwd" (bytes-append #"/fd/" (digits descriptor))))))

(define (absolute? text) (and text (> (bytes-length text) 0) (eq? (bytes-ref text 0) 47)))

;; The absolute path that `text` means to the caller, from the folder that is open as `descriptor`.
;; Gives #f if it names no file.
(define (path-at descriptor text)
  (cond [(absolute? text) (through-proc text)]
        [else (define folder (descriptor-target descriptor))
              (and (absolute? folder)
                   (not (regexp-match? #rx#" [(]deleted[)]$" folder))
                   (through-proc (if (equal? text #"") folder (bytes-append folder #"/" text))))]))

;; The links of /proc/self lead elsewhere for the tracer. Standard input and output were noted when they were opened.
(define (through-proc path)
  (define parts
    (and (> (bytes-length path) 5)
         (memq (bytes-ref path 1) '(100 112))
         (regexp-match #px#"^/(?:proc/(?:self|thread-self|(\\d+))/(cwd|root|exe|fd/\\d+)|dev/(fd/\\d+))(/.*)?$" path)))
  (cond
    [(not parts) path]
    [else
     (define-values (pid link rest) (values (cadr parts) (or (caddr parts) (cadddr parts)) (list-ref parts 4)))
     (define target (link-text (bytes-append #"/proc/" (or pid (digits (caller))) #"/" link)))
     (and (absolute? target)
          (or rest (not (regexp-match? #rx#"^fd/[012]$" link)))
          (not (regexp-match? #rx#" [(]deleted[)]$" target))
          (bytes-append target (or rest #"")))]))
