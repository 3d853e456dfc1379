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
;;   anchor     a folder that the run has asked the system for, such as the home folder
;;   up         a folder that a path has left by `..`
;;   table      one of Racket's tables of packages and links, which the run has consulted for its own ends
;;   own-mode   the run has looked at the permissions of something that it made
;;   effect     something that Racket does not fully observe; see `Effect` in observation.ts
;;   hash, word, read-first, status, looked, opened, ran, covered, unseen, disturbed   see trace/tracing.rkt
(provide current-notes make-notes notes? noted note! notes->report notes-modules set-notes-modules!
         take-for-tracer! add-traced! normal-path real-path read-links-before-ups! note-ups! read-time! read! read-identity! read-whole! read-all!
         write! remove! keep-hash! made-by-run? of-the-installation? current-write-handler)

;; Those of the code that is running, if it is observed.
(define current-notes (make-parameter #f))

;; An immutable table in a box, since a thread that is killed could leave a mutable one locked.
;; `folders` has the real paths that are known to be no links.
(struct notes (table [modules #:mutable] [wrote? #:mutable] [folders #:mutable] [on-note #:mutable]))
(define (make-notes) (notes (box (hash)) (hasheq) #f (hash) #f))

(define (noted into kind name) (hash-ref (unbox (notes-table into)) (cons kind name) #f))

(define (note! into kind name [value #t])
  (define table (notes-table into))
  (let retry ()
    (define old (unbox table))
    (cond [(hash-ref old (cons kind name) #f) (void)]
          [(not (box-cas! table old (hash-set old (cons kind name) value))) (retry)]
          [(notes-on-note into) ((notes-on-note into) (list kind name value))])))

(define (notes->report . all)
  (for*/list ([each (in-list all)] [(key value) (in-hash (unbox (notes-table each)))])
    (list (car key) (cdr key) value)))

;; The tracer goes on from a copy of the run's notes, and the run adds each new note to its own.
(define (take-for-tracer! into on-note) (set-notes-on-note! into on-note))
(define (add-traced! into note)
  (when (eq? (car note) 'write) (changing! into))
  (apply note! into note))

;; Values. action/disk.ts works out the same ones.

(define (digest source)
  (apply string-append (for/list ([byte (sha1-bytes source)]) (substring (number->string (+ 256 byte) 16) 1))))

(define-syntax-rule (or-false value) (with-handlers* ([exn:fail? not]) value))

(define (stats-of path)
  (and (or (file-exists? path) (directory-exists? path)) (or-false (file-or-directory-stat path))))
(define (regular? stats) (and stats (= #o100000 (bitwise-and (hash-ref stats 'mode) #o170000))))
(define (folder? stats) (and stats (= #o040000 (bitwise-and (hash-ref stats 'mode) #o170000))))
(define (number-text number) (if number (number->string number) ""))

(define (value-of into kind name [stats (and (not (eq? kind 'link)) (stats-of (bytes->path name)))])
  (define path (bytes->path name))
  (define-syntax-rule (or-unreadable value) (with-handlers ([exn:fail? (lambda (_) "unreadable")]) value))
  (case kind
    [(file) (cond [(not (regular? stats)) ""]
                  [(and (notes-on-note into) (old? stats)) (defer-hash! stats)]
                  [else (or-unreadable (call-with-input-file* path digest))])]
    [(kind) (cond [(folder? stats) "folder"] [stats "file"] [else ""])]
    [(size) (number-text (and (regular? stats) (hash-ref stats 'size)))]
    [(mode) (number-text (and stats (bitwise-and (hash-ref stats 'mode) #o7777)))]
    [(time) (number-text (and stats (hash-ref stats 'modify-time-seconds)))]
    [(link) (if (link-exists? path) (or-unreadable (digest (path->bytes (resolve-path path)))) "")]
    [(list) (if (folder? stats) (or-unreadable (first-names into name)) "")]))

;; A compiler is tens of megabytes, whose hashes the engine has already. So for a file that has not just been changed,
;; the tracer notes INODE@CHANGE-TIME, and the engine takes its own hash if those are still the same.

(define (old? stats) (< (hash-ref stats 'change-time-seconds) (- (current-seconds) 2)))
(define (version-of stats)
  (string-append (number->string (hash-ref stats 'inode)) "@" (number->string (hash-ref stats 'change-time-nanoseconds))))
(define deferred (make-hash))
(define (defer-hash! stats)
  (define version (version-of stats))
  (hash-set! deferred version #t)
  version)

;; Before the run itself changes such a file.
(define (keep-hash! into path)
  (define stats (and (notes-on-note into) (stats-of path)))
  (when (and stats (hash-ref deferred (version-of stats) #f))
    (hash-remove! deferred (version-of stats))
    (with-handlers ([exn:fail? void])
      (note! into 'hash (string->bytes/latin-1 (version-of stats)) (call-with-input-file* path digest)))))

;; The names that a folder had before the run.
(define (first-names into folder)
  (define real (if (notes-wrote? into) (real-name into folder #t) folder))
  (define kept
    (for/list ([name (directory-list (bytes->path folder))]
               #:unless (written into (path->bytes (build-path (bytes->path real) name))))
      name))
  (define others
    (for/list ([(key value) (in-hash (if (notes-wrote? into) (unbox (notes-table into)) (hash)))]
               #:when (and (eq? (car key) 'write) (not (eq? value 'new)) (equal? (parent-of (cdr key)) real)))
      (let-values ([(base name _) (split-path (bytes->path (cdr key)))]) name)))
  (map path->bytes (append kept others)))

;; Paths. A name is the bytes of a `normal-path`.

(define (normal-path path)
  (define simple (simplify-path (path->complete-path path)))
  (define-values (base name ends-in-separator?) (split-path simple))
  (if (and ends-in-separator? (path? base)) (build-path base name) simple))

(define unix? (eq? (system-path-convention-type) 'unix))
(define (last-separator name)
  (for/first ([at (in-range (sub1 (bytes-length name)) -1 -1)] #:when (eq? (bytes-ref name at) 47)) at))

(define (parent-of name)
  (cond [unix? (and (> (bytes-length name) 1) (subbytes name 0 (max 1 (last-separator name))))]
        [else (define-values (base last _) (split-path (bytes->path name)))
              (and (path? base) (path->bytes (normal-path base)))]))

(define (moved-to folder name)
  (define-values (base last _) (split-path (bytes->path name)))
  (path->bytes (build-path (bytes->path folder) last)))

(define (written into name) (noted into 'write name))

;; Whether the run has made or emptied the path, or a folder around it.
(define (own? into name)
  (and name (or (memq (written into name) '(new emptied)) (own? into (parent-of name))) #t))

(define (made-by-run? into path) (and (notes-wrote? into) (own? into (real-name into (path->bytes path) #t))))

(define MOST-LINKS 40)

;; The path without links, the last one included if `follow?`. Each link that is not the run's own is an input.
(define (real-name into name follow? [links 0])
  (define parent (parent-of name))
  (cond
    [(or (not parent) (hash-ref (notes-folders into) name #f) (regexp-match? #rx#"^/(dev|proc)/" name)) name]
    [else
     (define folder (real-name into parent #t links))
     (define here (if (equal? folder parent) name (moved-to folder name)))
     (case (and follow? (< links MOST-LINKS) (type-of here))
       [(link directory-link)
        (unless (own? into here) (note! into 'link here (value-of into 'link here)))
        (define target (path->complete-path (resolve-path (bytes->path here)) (bytes->path folder)))
        (real-name into (path->bytes (normal-path target)) #t (add1 links))]
       [(directory) (set-notes-folders! into (hash-set (notes-folders into) here #t)) here]
       [else here])]))

;; The same for a path that is no input.
(define (real-path path) (bytes->path (real-name (make-notes) (path->bytes (normal-path path)) #t)))

;; Racket raises an error for a path that leads through a file, or through a folder that may not be entered.
(define (type-of name) (or-false (file-or-directory-type (bytes->path name))))

;; Reading and writing. Each takes a `normal-path`, and is called before the access.

(define (read! into path . kinds)
  (for ([kind (in-list kinds)] #:unless (noted into kind (path->bytes path)))
    (note-unsettled! into (path->bytes path) (list kind) (lambda (kind name) (value-of into kind name)))))

;; Which file a path names depends on each link on the way.
(define (read-identity! into path)
  (read! into path 'kind 'link)
  (real-name into (path->bytes path) #t))

;; The files that traced programs have opened to read, by their inodes.
(define opened (make-hasheqv))

;; All that a program may have learnt by opening a path or asking for its status, except for its times.
;; Gives whether something is there that is neither a plain file nor a folder.
(define (read-whole! into path #:opens? [opens? #f])
  (define stats (stats-of path))
  (when (and opens? stats) (hash-set! opened (hash-ref stats 'inode) #t))
  (note-unsettled! into (path->bytes path)
                   (cond [(regular? stats) '(file mode)] [stats '(kind mode)] [else '(kind)])
                   (lambda (kind name) (value-of into kind name stats)))
  (and stats (not (regular? stats)) (not (folder? stats))))

(define (of-the-installation? path)
  (regexp-match? #rx#"^/(usr/(s?bin|include|lib[^/]*|share)|etc|s?bin|lib[^/]*)/" (path->bytes path)))

;; A program that asks for a path's status may compare its time with another's.
;; Gives whether that is noted.
(define (read-time! into path #:folder? folder-too?)
  (define name (path->bytes path))
  (define stats (and (not (of-the-installation? path)) (stats-of path)))
  (and (or (regular? stats) (and (folder? stats) (folder-too?)))
       (not (made-by-run? into path))
       (not (written into name))
       (note! into 'status name (number-text (hash-ref stats 'modify-time-nanoseconds)))
       #t))

(define (note-unsettled! into given kinds value)
  (define wrote? (notes-wrote? into))
  (define real (if wrote? (real-name into given (not (memq 'link kinds))) given))
  ;; The name that was given is the better one, unless it is the run's own link to what is not.
  (define name (if (and (not (equal? real given)) (own? into given)) real given))
  (when wrote? (read-what-was! into real))
  (when (and wrote? (memq 'mode kinds) (own? into real)) (note! into 'own-mode #""))
  (unless (and wrote? (own? into (parent-of real)))
    (for ([kind (in-list kinds)] #:unless (or (noted into kind name) (settled? (written into real) kind)))
      (note! into kind name (value kind name)))))

(define (read-what-was! into name)
  (when (written into name)
    (for ([was '(was-kind was-file was-link)] [kind '(kind file link)])
      (define value (noted into was name))
      (when value (note! into kind name value))))
  (define parent (parent-of name))
  (when parent (read-what-was! into parent)))

;; Whether the run's own writes, with what was noted at the first of them, decide the value.
(define (settled? write kind)
  (case write
    [(new) #t]
    [(emptied) (not (eq? kind 'mode))]
    [(changed) (memq kind '(file size kind time))]
    [else #f]))

;; Where `..` leads depends on whether what stands before it is a link. This takes a path as it was given.
(define (read-links-before-ups! into given)
  (note-ups! into given (lambda (folder)
                          (read! into folder 'link 'kind)
                          (real-name into (path->bytes folder) #t))))

;; Calls `leave!` with each folder that the path leaves.
(define (note-ups! into given [leave! void])
  (define parts (explode-path (path->complete-path given)))
  (for/fold ([before (car parts)] #:result (void)) ([part (in-list (cdr parts))])
    (when (eq? part 'up)
      (leave! before)
      (note! into 'up (path->bytes before)))
    (normal-path (build-path before part))))

;; A folder that is moved can be read under its new name.
(define (read-all! into path)
  (read! into path 'kind 'file 'link 'mode)
  (keep-hash! into path)
  (when (and (directory-exists? path) (not (link-exists? path)))
    (read! into path 'list)
    (for ([inner (directory-list path #:build? #t)]) (read-all! into inner))))

;; Called with the real path before the first write to it.
(define current-write-handler (make-parameter void))

(define (writable? name) (or-false (memq 'write (file-or-directory-permissions (bytes->path name)))))

(define (changing! into)
  (set-notes-wrote?! into #t)
  (set-notes-folders! into (hash)))

(define (note-write! into name how)
  ((current-write-handler) (bytes->path name))
  (when (parent-of name) (read! into (bytes->path (parent-of name)) 'kind))
  (define stats (and (notes-on-note into) (stats-of (bytes->path name))))
  (when stats (keep-hash! into (bytes->path name)))
  (when (and (regular? stats) (hash-ref opened (hash-ref stats 'inode) #f)) (note! into 'read-first name))
  (changing! into)
  (note! into 'write name how))

;; With `empties?`, the access keeps nothing of a file that is there. Any other hangs on what the path was.
(define (write! into given #:empties? [empties? #f] #:follow? [follow? #t])
  (define name (real-name into (path->bytes given) follow?))
  (define path (bytes->path name))
  (cond
    [(written into name) (unless follow? (changing! into))]
    [else
     (define type (type-of name))
     (define emptied? (and empties? (or (not type) (and (eq? type 'file) (regular? (stats-of path)) (writable? name)))))
     (define (note-was! was kind) (note! into was name (value-of into kind name)))
     (unless (or emptied? (own? into name))
       (note-was! 'was-kind 'kind)
       (when (eq? type 'file) (note-was! 'was-file 'file))
       (when (memq type '(link directory-link)) (note-was! 'was-link 'link)))
     (note-write! into name (cond [(not type) 'new] [emptied? 'emptied] [else 'changed]))]))

;; `folder?` says which of the two the access can remove.
(define (remove! into given folder?)
  (define name (real-name into (path->bytes given) #f))
  (define path (bytes->path name))
  (define type (type-of name))
  (read! into path 'kind 'link)
  (when (and folder? (eq? type 'directory)) (read! into path 'list))
  (when (and type (not (written into name)) (eq? folder? (eq? type 'directory)))
    (define succeeds? (and (writable? (parent-of name)) (or (not folder?) (null? (directory-list path)))))
    (note-write! into name (if succeeds? 'emptied 'changed))))
