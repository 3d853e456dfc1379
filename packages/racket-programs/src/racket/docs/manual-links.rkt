#lang racket/base
;; Decides where each reference leads: into a manual of the workspace, to the public documentation, or nowhere.
;; The engine knows the other manuals. `ask` puts a question to it, and the answers are inputs of the pages:
;;   link KEY      the manual and the entry for a key, among the manuals that this one is likely to refer to
;;   anywhere KEY  the same among all manuals, which is asked only before a warning
;;   inside PATH   whether a collection path is the workspace's
;;   exports PATH  the same, of a module whose exports are then read
;;   locked PATH   the locked package that has a collection path, and the site with its manuals, which may be ""
(require net/url racket/class racket/list racket/string
         scribble/core scribble/search scribble/tag (only-in scribble/racket value-link-color)
         "installed-docs.rkt" "manual-exports.rkt")
(provide linking-mixin)

(define ((linking-mixin ask site folder-of installed-docs? locks-packages?) %)
  (class %
    (super-new)
    (inherit deserialize-info get-external tag->query-string set-external-root-url)
    (define-values (add-installed! installed-manual-of) (if installed-docs? (make-installed-docs this) (values #f #f)))
    ;; The site has the installed pages, in the same places.
    (when installed-docs? (set-external-root-url (url->string (combine-url/relative site "../"))))
    ;; #f while the manual is resolved by itself, for the targets that it gives to others.
    (define question #f)
    (define missed null)
    (define only-inside? #f)
    ;; Pairs of a key and the part that refers to it.
    (define unresolved null)
    ;; Scribble shares one element among all uses of an identifier, and resolves it once.
    (define unresolved-elements (make-hasheq))
    ;; For each key that another manual of the workspace has given, that manual's name.
    (define givers (make-hash))
    ;; The locked packages that this manual refers to, and whose manuals are on no known site.
    (define unpublished (make-hash))

    (define/public (start-linking!) (set! question "link"))
    (define/public (unresolved-references) (reverse unresolved))
    (define/public (unpublished-packages) (sort (hash-keys unpublished) string<?))

    ;; The manuals that `raco setup` would record as this one's dependencies: the workspace's by name, and the others by
    ;; collection path. Each comes with one of the keys that lead to it.
    (define/public (linked-manuals info)
      (define keys (sort (get-external info) string<?
                         #:key (lambda (key) (format "~a ~s" (if (memq (car key) WRITTEN-KINDS) 0 1) key))
                         #:cache-keys? #t))
      (define (by manual-of)
        (remove-duplicates (for*/list ([key keys] [manual (in-value (manual-of key))] #:when manual)
                             (list manual (format "~s" key)))
                           #:key car))
      (values (by (lambda (key) (hash-ref givers key #f)))
              (by (lambda (key)
                    (and (not (hash-ref givers key #f))
                         (or (and installed-manual-of (installed-manual-of key))
                             (and (memq (car key) '(part tech cite)) (locked-package key) (library-of key))))))))

    (define/public (demand key collected)
      (define wanted? (and question key (or (not only-inside?) (inside? key))))
      (define answer (and wanted? (ask question (format "~s" key))))
      (cond [answer
             (hash-set! givers key (car answer))
             (deserialize-info (read (open-input-string (cadr answer))) collected #:root (folder-of (car answer)))
             #t]
            [(and wanted? add-installed! (not (in-own-library? key)) (add-installed! key collected)) #t]
            [else (set! missed (cons key missed)) #f]))

    (define/override (resolve-content content part info)
      (cond [(not question) (super resolve-content content part info)]
            [(delayed-element? content)
             (define key (or (settle (lambda () (resolve-identifier content part info)))
                             (hash-ref unresolved-elements content #f)))
             (when key (hash-set! unresolved-elements content key))
             (note-unresolved! key part)]
            [(link-element? content)
             ;; Scribble would record an indirect link as a dependency, which it is not for `raco setup`.
             (super resolve-content (if (indirect? (element-style content)) (element-content content) content) part info)
             (note-unresolved! (settle (lambda () (resolve-link content part info))) part)]
            [else (super resolve-content content part info)]))

    ;; `attempt` gives the key that the workspace should have and does not, if there is one.
    (define/private (settle attempt)
      (and (attempt)
           (let ([before question])
             (set! question "anywhere")
             (begin0 (attempt) (set! question before)))))

    (define/private (note-unresolved! key part)
      (when key (set! unresolved (cons (cons key part) unresolved))))

    ;; The keys of the exports that no manual documents, of the modules that this one declares. `main` is its
    ;; collection's main module, which is public even if no manual declares it.
    (define/public (undocumented-exports main info)
      (define declared (declared-modules info))
      (define (undeclared? name)
        (settle (lambda () (not (resolve-get/tentative #f info `(mod-path ,(symbol->string name)))))))
      (set! only-inside? #t)
      (define of-main (if (and (module-path? main) (not (memq main declared))) (undocumented-of main info) null))
      (append (if (and (pair? of-main) (undeclared? main)) of-main null)
              (append-map (lambda (path) (undocumented-of path info)) declared)))

    (define/private (undocumented-of path info)
      (define index (module-path-index-join path #f))
      (define taglet (with-handlers ([exn:fail? not]) (module-path-index->taglet index)))
      (define library (and taglet (library-of `(dep (,taglet)))))
      (for/list ([export (if (and (string? library) (ask "exports" library)) (exports-of index) null)]
                 #:when (settle (lambda () (undocumented? index (car export) (cdr export) info))))
        `(dep (,taglet ,(car export)))))

    ;; What a module passes on from outside the workspace is documented there, or nowhere.
    (define/private (undocumented? index name phase+space info)
      (define (found? . space)
        (keyword-apply find-racket-tag (if (null? space) null '(#:space)) space
                       (list #f info (list index name 0 0 phase+space) #f)))
      (set! missed null)
      (and (not (found?))
           (not (and (pair? phase+space) (found? (cdr phase+space))))
           (for/and ([key missed]) (inside? key))))

    (define/private (resolve-link link part info)
      (define key (tag-key (link-element-tag link) info))
      (and (not (undefined-link? link)) (not (resolve-get/tentative part info key)) (inside? key) key))

    ;; Scribble looks for an identifier in each module that passes it on, so those are the keys that were missed.
    (define/private (resolve-identifier delayed part info)
      (set! missed null)
      (when (equal? question "anywhere") (hash-remove! (resolve-info-delays info) delayed))
      (super resolve-content delayed part info)
      (define bindings (filter (lambda (key) (eq? (car key) 'dep)) (reverse missed)))
      (define result (flatten (delayed-element-content delayed info)))
      (define link (and (= (length result) 1) (undefined-link? (car result)) (car result)))
      (cond [(not (or link (and (= (length result) 1) (styled? (car result) "badlink")))) #f]
            [(outside-binding bindings)
             => (lambda (key)
                  (hash-set! (resolve-info-delays info) delayed
                             (if link
                                 (outside-link (element-style link) (element-content link) (search-url key))
                                 (outside-link value-link-color (content->string result) (search-url key))))
                  #f)]
            [(pair? bindings) (car bindings)]
            [else (and link (link-element-tag link))]))

    ;; The last key is that of the module that defines the identifier, and so tells which site documents it.
    (define/private (outside-binding keys)
      (define outside (filter (lambda (key) (not (inside? key))) keys))
      (and (pair? outside)
           (if (locked-package (last outside))
               (car outside)
               (findf (lambda (key) (not (locked-package key))) outside))))

    (define/private (locked-package key)
      (define library (and locks-packages? (library-of key)))
      (and (string? library) (ask "locked" library)))

    (define/private (inside? key)
      (define library (library-of key))
      (if (string? library) (ask "inside" library) library))

    ;; The workspace's copy of a library hides the installed one, and its manual too.
    (define/private (in-own-library? key)
      (and (string? (library-of key)) (inside? key)))

    (define/override (render-content content part info)
      (cond [(styled? content "badlink") (render-content (content->string content) part info)]
            [(link-element? content) (super render-content (linked content part info) part info)]
            [else (super render-content content part info)]))

    (define/private (linked link part info)
      (define key (tag-key (link-element-tag link) info))
      (define direct (without-indirection (element-style link)))
      (define text (if (null? (element-content link)) (describe-target key) (element-content link)))
      (cond [(resolve-get/tentative part info key)
             (if (eq? direct (element-style link)) link (link-element direct (element-content link) (link-element-tag link)))]
            [(and (memq (car key) '(part tech mod-path)) (not (inside? key)))
             (outside-link direct text (redirect-url key))]
            [else (element #f text)]))

    ;; The redirection page of the site that documents the key, or #f.
    (define/private (site-of key)
      (define locked (locked-package key))
      (cond [(not locked) site]
            [(non-empty-string? (cadr locked)) (string->url (cadr locked))]
            [else (hash-set! unpublished (car locked) #t) #f]))

    (define/private (redirect-url key)
      (define page (site-of key))
      (and page (struct-copy url page [query (list* (cons 'tag (tag->query-string key)) (url-query page))])))

    ;; The site's table of redirections has sections, terms and modules, but no identifiers. Among all the packages of
    ;; a catalog a name is seldom unique, so that search keeps to the modules of one collection.
    (define/private (search-url key)
      (define page (site-of key))
      (define terms
        (if (locked-package key)
            (format "~a M:~a" (cadadr key) (car (string-split (library-of key) "/")))
            (format "~a" (cadadr key))))
      (and page
           (struct-copy url (combine-url/relative page "../search/index.html") [query `((q . ,terms))])))))

;; The kinds of key that stand for something in a manual's source.
(define WRITTEN-KINDS '(dep part tech mod-path cite elem))

(define (styled? content name)
  (and (element? content) (equal? name (style-name (as-style (element-style content))))))

;; What `racketlink` makes of an identifier that Scribble has not found.
(define (undefined-link? content)
  (and (link-element? content) (eq? (car (link-element-tag content)) 'undef)))

(define (as-style given) (if (style? given) given (style given null)))

(define (indirect? given) (and (style? given) (memq 'indirect-link (style-properties given))))

(define (without-indirection given)
  (if (indirect? given)
      (style (style-name given) (remq* '(indirect-link) (style-properties given)))
      given))

;; Without an address, it is plain text.
(define (outside-link given content address)
  (define base (as-style given))
  (if address
      (element (style (style-name base) (cons (target-url (url->string address)) (style-properties base))) content)
      (element #f content)))

;; The collection path that a key names. Otherwise #t if only this workspace could define it, and #f if it could not.
(define (library-of key)
  (define name (cadr key))
  (case (car key)
    [(mod-path) (let ([path (if (pair? name) (last name) name)])
                  (and (module-path? (string->symbol (format "~a" path)))
                       (format (if (regexp-match? #rx"/" (format "~a" path)) "~a.rkt" "~a/main.rkt") path)))]
    [else (let within ([name name])
            (cond [(string? name) (let ([manual (regexp-match #rx"^[(](lib|planet) (.*)[)]$" name)])
                                    (or (not manual) (and (equal? (cadr manual) "lib") (caddr manual))))]
                  [(not (pair? name)) #t]
                  [(eq? (car name) 'lib) (cadr name)]
                  [(eq? (car name) 'collects) (string-join (map bytes->string/utf-8 (cdr name)) "/")]
                  [(memq (car name) '(quote planet)) #f]
                  [(and (memq (car name) '(submod prefixable)) (pair? (cdr name))) (within (cadr name))]
                  [else (within (car name))]))]))

;; Stands for the title of a section, which only its own manual knows.
(define (describe-target key)
  (define names (if (list? (cadr key)) (cadr key) (cdr key)))
  (define tag (format "~a" (last names)))
  (define file (and (pair? (cdr names)) (regexp-match #rx"([^/ ]+)[.]scrbl" (format "~a" (car names)))))
  (cond [(not file) tag]
        [(equal? tag "top") (format "the ~a manual" (cadr file))]
        [else (format "“~a” in the ~a manual" tag (cadr file))]))
