#lang racket/base
;; What a run has used, with the values that it saw. observe.rkt takes the notes, and observation.ts reads the report.
;;
;; A note is (KIND NAME VALUE), and the first of each KIND and NAME stands:
;;   file, list, kind, size, mode, time, link   a path as it was before the run changed it
;;   write      a path that was written, made or deleted. VALUE is `new` if it was absent, `emptied` if nothing is left
;;              of what it held, and otherwise `changed`. Reading a path that is new or emptied is not noted.
;;   was-kind, was-file, was-link   what a write found that did not empty the path. Reading it makes inputs of these
;;   variable   a name that was looked up. VALUE is #f if only `find-executable-path` did so
;;   library, module   a collection path or a file that was loaded by name (VALUE is #t), or as the import of another
;;              module (#f); it need not exist
;;   effect     something that cannot be seen whole; see `Effect` in observation.ts
(provide make-notes notes? noted note! notes->report notes-modules set-notes-modules!
         normal-path read! read-all! write! remove! current-write-handler)

;; An immutable table in a box, since a thread that is killed could leave a mutable one locked.
;; All but modules are also noted in `shared`.
(struct notes (table shared [modules #:mutable] [wrote? #:mutable]))
(define (make-notes [shared #f]) (notes (box (hash)) shared (hasheq) #f))

(define (noted into kind name) (hash-ref (unbox (notes-table into)) (cons kind name) #f))

(define (note! into kind name [value #t])
  (define table (notes-table into))
  (let retry ()
    (define old (unbox table))
    (unless (or (hash-ref old (cons kind name) #f)
                (box-cas! table old (hash-set old (cons kind name) value)))
      (retry)))
  (when (and (notes-shared into) (not (memq kind '(library module))))
    (note! (notes-shared into) kind name value)))

(define (notes->report . all)
  (for*/list ([each (in-list all)] [(key value) (in-hash (unbox (notes-table each)))])
    (list (car key) (cdr key) value)))

;; Values. action/disk.ts works out the same ones.

(define (digest source)
  (apply string-append (for/list ([byte (sha1-bytes source)]) (substring (number->string (+ 256 byte) 16) 1))))

(define (stat path field)
  (with-handlers ([exn:fail? (lambda (_) #f)]) (hash-ref (file-or-directory-stat path) field)))
(define (regular? path) (= #o100000 (bitwise-and (or (stat path 'mode) 0) #o170000)))
(define (number-text number) (if number (number->string number) ""))

(define (value-of into kind path)
  (with-handlers ([exn:fail? (lambda (_) "unreadable")])
    (case kind
      [(file) (if (regular? path) (call-with-input-file* path digest) "")]
      [(kind) (cond [(directory-exists? path) "folder"] [(file-exists? path) "file"] [else ""])]
      [(size) (number-text (and (regular? path) (file-size path)))]
      [(mode) (let ([mode (stat path 'mode)]) (number-text (and mode (bitwise-and mode #o7777))))]
      [(time) (number-text (stat path 'modify-time-seconds))]
      [(link) (if (link-exists? path) (digest (path->bytes (resolve-path path))) "")]
      [(list) (if (directory-exists? path) (first-names into path) "")])))

;; The names that a folder had before the run.
(define (first-names into folder)
  (define real (if (notes-wrote? into) (real-path into folder #t) folder))
  (define kept (for/list ([name (directory-list folder)] #:unless (written into (build-path real name))) name))
  (define others
    (for*/list ([(key value) (in-hash (if (notes-wrote? into) (unbox (notes-table into)) (hash)))]
                #:when (and (eq? (car key) 'write) (not (eq? value 'new)))
                [path (in-value (bytes->path (cdr key)))]
                #:when (equal? (parent-of path) real))
      (let-values ([(base name folder?) (split-path path)]) name)))
  (map path->bytes (append kept others)))

;; Paths

(define (normal-path path)
  (define simple (simplify-path (path->complete-path path)))
  (define-values (base name folder?) (split-path simple))
  (if (and folder? (path? base)) (build-path base name) simple))

(define (parent-of path)
  (define-values (base name folder?) (split-path path))
  (and (path? base) (normal-path base)))

(define (written into path) (noted into 'write (path->bytes path)))

;; Whether the run has made or emptied the path, or a folder around it.
(define (own? into path)
  (and path (or (memq (written into path) '(new emptied)) (own? into (parent-of path))) #t))

(define MOST-LINKS 40)

;; The path without links, the last one included if `follow?`. Each link that is not the run's own is an input.
(define (real-path into path follow? [links 0])
  (define-values (base name folder?) (split-path path))
  (cond
    [(or (not (path? base)) (regexp-match? #rx#"^/(dev|proc)/" (path->bytes path))) path]
    [else
     (define folder (real-path into (parent-of path) #t links))
     (define here (build-path folder name))
     (cond
       [(and follow? (< links MOST-LINKS) (link-exists? here))
        (unless (own? into here) (note! into 'link (path->bytes here) (value-of into 'link here)))
        (real-path into (normal-path (path->complete-path (resolve-path here) folder)) #t (add1 links))]
       [else here])]))

;; Reading and writing. Each takes a `normal-path`, and is called before the access.

(define (read! into path . kinds)
  (for ([kind (in-list kinds)] #:unless (noted into kind (path->bytes path)))
    (define real (if (notes-wrote? into) (real-path into path (not (eq? kind 'link))) path))
    ;; The name that was given is the better one, unless it is the run's own link to what is not.
    (define name (if (and (notes-wrote? into) (own? into path)) real path))
    (when (notes-wrote? into) (read-what-was! into real))
    (unless (and (notes-wrote? into) (settled? into real kind))
      (note! into kind (path->bytes name) (value-of into kind name)))))

(define (read-what-was! into path)
  (for ([was '(was-kind was-file was-link)] [kind '(kind file link)])
    (define value (noted into was (path->bytes path)))
    (when value (note! into kind (path->bytes path) value)))
  (when (parent-of path) (read-what-was! into (parent-of path))))

;; Whether the run's own writes, with what was noted at the first of them, decide the value.
(define (settled? into path kind)
  (case (and (not (own? into (parent-of path))) (or (written into path) 'untouched))
    [(#f new) #t]
    [(emptied) (not (eq? kind 'mode))]
    [(changed) (memq kind '(file size kind time))]
    [else #f]))

;; A folder that is moved can be read under its new name.
(define (read-all! into path)
  (read! into path 'kind 'file 'link)
  (when (and (directory-exists? path) (not (link-exists? path)))
    (read! into path 'list)
    (for ([inner (directory-list path #:build? #t)]) (read-all! into inner))))

;; Called with the real path before the first write to it.
(define current-write-handler (make-parameter void))

(define (writable? path)
  (with-handlers ([exn:fail? (lambda (_) #f)]) (memq 'write (file-or-directory-permissions path))))

(define (note-write! into path how)
  ((current-write-handler) path)
  (when (parent-of path) (read! into (parent-of path) 'kind))
  (set-notes-wrote?! into #t)
  (note! into 'write (path->bytes path) how))

;; With `empties?`, the access keeps nothing of a file that is there. Any other hangs on what the path was.
(define (write! into given #:empties? [empties? #f] #:follow? [follow? #t])
  (define path (real-path into given follow?))
  (unless (written into path)
    (define type (file-or-directory-type path))
    (define emptied? (and empties? (or (not type) (and (eq? type 'file) (regular? path) (writable? path)))))
    (define (note-was! was kind) (note! into was (path->bytes path) (value-of into kind path)))
    (unless (or emptied? (own? into path))
      (note-was! 'was-kind 'kind)
      (when (eq? type 'file) (note-was! 'was-file 'file))
      (when (memq type '(link directory-link)) (note-was! 'was-link 'link)))
    (note-write! into path (cond [(not type) 'new] [emptied? 'emptied] [else 'changed]))))

;; `folder?` says which of the two the access can remove.
(define (remove! into given folder?)
  (define path (real-path into given #f))
  (define type (file-or-directory-type path))
  (read! into path 'kind 'link)
  (when (and folder? (eq? type 'directory)) (read! into path 'list))
  (when (and type (not (written into path)) (eq? folder? (eq? type 'directory)))
    (define succeeds? (and (writable? (parent-of path)) (or (not folder?) (null? (directory-list path)))))
    (note-write! into path (if succeeds? 'emptied 'changed))))
