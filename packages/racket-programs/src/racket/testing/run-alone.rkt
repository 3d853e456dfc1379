#lang racket/base
;; Which writes another test could notice. A file that runs at the same time as others gives up before its first.
(require "report.rkt")
(provide shared-write? within?)

(define (within? path folder)
  (define inner (path->bytes (path->directory-path path)))
  (define outer (path->bytes (path->directory-path folder)))
  (and (>= (bytes-length inner) (bytes-length outer)) (bytes=? outer (subbytes inner 0 (bytes-length outer)))))

(define made null)

;; Another test could know any name but these.
(define RANDOM-NAMES
  '(#px#"\\d{12}"                           ; make-temporary-file
    #px#"^tmp[.][[:alnum:]]{10}$"           ; mktemp
    #px#"^(sh-thd[.]|sort)[[:alnum:]]{6}$"  ; bash and sort
    #px#"^cc[[:alnum:]]{6}[.][a-z.]+$"      ; gcc
    #px#"^etilqs_[[:xdigit:]]{12,}$"))      ; SQLite

(define (random-name? path)
  (define-values (folder name _) (split-path path))
  (and (path? name) (for/or ([pattern (in-list RANDOM-NAMES)]) (regexp-match? pattern (path->bytes name)))))

;; Drawing any text fills fontconfig's cache, which holds nothing of the test's.
(define FONT-CACHE #px#"/[.]cache$|/([.]?cache/|[.])fontconfig(/|$)")

;; A temporary file is the run's own if it is new, and no other run has claimed it or a folder around it.
(define (claim! path claims)
  (define (claim-of path)
    (build-path claims (apply string-append (for/list ([byte (sha1-bytes (path->bytes (path->directory-path path)))])
                                              (number->string (+ 256 byte) 16)))))
  (define (taken-above? path)
    (define-values (folder name _) (split-path path))
    (and (path? folder) (or (directory-exists? (claim-of folder)) (taken-above? folder))))
  (or (for/or ([own made]) (within? path own))
      (and (random-name? path)
           (not (file-or-directory-type path))
           (not (taken-above? path))
           (with-handlers ([exn:fail:filesystem? (lambda (_) #f)])
             (make-directory (claim-of path))
             (set! made (cons path made))
             (record! 'made (path->bytes path) (path->bytes (claim-of path)))
             #t))))

;; Writing to /dev/stderr counts too, since only a file that runs alone has a pipe there.
(define (shared-write? path #:root root #:temporary folders #:claims claims)
  (or (within? path root)
      (not (or (equal? #"/dev/null" (path->bytes path))
               (regexp-match? FONT-CACHE (path->bytes path))
               (and (for/or ([folder folders]) (within? path folder)) (claim! path claims))))))
