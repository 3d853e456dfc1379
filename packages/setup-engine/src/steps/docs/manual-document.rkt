#lang racket/base
;; A manual's document, as `raco setup` prepares it, and what can be told from Scribble's tables about it.
(require racket/class racket/list racket/string
         scribble/core scribble/html-properties scribble/manual-struct scribble/tag
         syntax/modcollapse)
(provide load-document collect-document exported-targets search-entries)

(define (load-document source library)
  (define module-path (and (module-path? `(lib ,library)) `(lib ,library)))
  ;; Scribble's tags for relative imports start from the name by which the manual was loaded.
  (define name (if (and module-path (names? module-path source)) module-path source))
  (define submodule `(submod ,name doc))
  (define doc (dynamic-require (if (module-declared? submodule #t) submodule name) 'doc))
  (unless (part? doc) (raise-user-error (format "its `doc` is not a Scribble document: ~e" doc)))
  (define properties (style-properties (part-style doc)))
  (define (default present? property) (if (ormap present? properties) null (list property)))
  (struct-copy part doc
               [tag-prefix (with-prefix (part-tag-prefix doc)
                             (if module-path (module-path-prefix->string module-path) (format "(lib ~a)" library)))]
               [tags (if (member '(part "top") (part-tags doc)) (part-tags doc) (cons '(part "top") (part-tags doc)))]
               [style (style (style-name (part-style doc))
                             (append (if module-path (list (document-source (collapse-module-path module-path 'scribble))) null)
                                     (default document-version? (document-version (version)))
                                     (default body-id? (body-id "doc-racket-lang-org"))
                                     properties))]))

;; An installed file can hide the workspace's.
(define (names? module-path file)
  (with-handlers ([exn:fail? (lambda (_) #f)])
    (= (file-or-directory-identity file)
       (file-or-directory-identity
        (resolved-module-path-name (module-path-index-resolve (module-path-index-join module-path #f)))))))

;; A newer Scribble keeps the prefix in a table, with other settings.
(define (with-prefix given prefix)
  (define own (if (hash? given) (hash-ref given 'tag-prefix #f) given))
  (when (and own (not (equal? own prefix)))
    (raise-user-error (format "its title has the tag prefix ~s, but a manual's is ~s; remove `#:tag-prefix`" own prefix)))
  (if (hash? given) (hash-set given 'tag-prefix prefix) prefix))

(define repeated-key #rx"WARNING: collected information for key multiple times: '([^\n]*?); values: [^\n]*\n")

;; Gives the collected information, and the tags that are defined twice, which Scribble reports only by printing.
(define (collect-document renderer docs files demand)
  (define traversed (send renderer traverse docs files))
  (define printed (open-output-string))
  (define collected
    (parameterize ([current-error-port printed] [error-print-width 1000])
      (send renderer collect docs files traversed demand)))
  (define text (get-output-string printed))
  (write-string (regexp-replace* repeated-key text "") (current-error-port))
  (values collected (regexp-match* repeated-key text #:match-select cadr)))

(define (table-of info) (collect-info-ht (resolve-info-ci info)))

;; What other manuals can look up: each key's text, with the text of its entry.
(define (exported-targets renderer info)
  (for/list ([(key value) (in-hash (table-of info))]
             #:unless (memq (car key) '(index-entry idx))
             #:unless (regexp-match? #rx"[( ]gentag " (format "~s" key)))
    (list (format "~s" key) (format "~s" (send renderer serialize-one-ht info (hash key value))))))

;; The manual's index: for each entry its text, its kind, the modules that export it, its page and its anchor.
(define (search-entries renderer doc info folder)
  (for*/list ([(key entry) (in-hash (table-of info))]
              #:when (eq? (car key) 'index-entry)
              [tag (in-value (cadr key))]
              [place (in-value (call-with-values (lambda () (send renderer tag->path+anchor info tag)) list))]
              #:when (path? (car place)))
    (define description (hash-ref (resolve-info-delays info) (caddr entry) (lambda () (caddr entry))))
    (list (string-join (for/list ([content (cadr entry)]) (content->string content renderer doc info)) ", ")
          (cond [(exported-index-desc? description) "definition"]
                [else (case (car tag) [(part) "section"] [(mod-path) "module"] [else "term"])])
          (if (exported-index-desc? description)
              (string-join (for/list ([library (exported-index-desc-from-libs description)]) (format "~s" library)) ", ")
              "")
          (string-join (map path->string (drop (explode-path (car place)) (length (explode-path folder)))) "/")
          (or (cadr place) ""))))
