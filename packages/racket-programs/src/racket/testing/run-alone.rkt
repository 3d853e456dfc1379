#lang racket/base
;; Which effects another test could notice. A file that runs at the same time as others gives up before its first.
(require "report.rkt")
(provide must-run-alone? within?)

(define (within? path folder)
  (define inner (path->bytes (path->directory-path path)))
  (define outer (path->bytes (path->directory-path folder)))
  (and (>= (bytes-length inner) (bytes-length outer)) (bytes=? outer (subbytes inner 0 (bytes-length outer)))))

(define made null)

;; `make-temporary-file` puts the time into a name. Another test could know any other name.
(define (random-name? path)
  (define-values (folder name _) (split-path path))
  (and (path? name) (regexp-match? #px#"\\d{12}" (path->bytes name))))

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
(define (must-run-alone? effect subject #:root root #:temporary temporary #:claims claims)
  (case effect
    [(subprocess listen network place foreign-code) #t]
    [(write) (not (or (equal? #"/dev/null" (path->bytes subject))
                      (and (within? subject temporary) (not (within? subject root)) (claim! subject claims))))]
    [else #f]))
