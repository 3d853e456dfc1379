#lang racket/base
;; A manual's document, as `raco setup` prepares it, and what can be told from Scribble's tables about it.
(require racket/class racket/list racket/path racket/string
         scribble/core scribble/html-properties scribble/manual-struct scribble/tag
         syntax/modcollapse "../observe.rkt")
(provide load-document collect-document exported-targets other-entries search-entries)

;; Also gives a table from the parts that are a whole file to their files. `family` is that of its category, or #f.
(define (load-document source library root family)
  (define module-path (and (module-path? `(lib ,library)) `(lib ,library)))
  ;; Scribble's tags for relative imports start from the name by which the manual was loaded.
  (define name (if (and module-path (names? module-path source)) module-path source))
  (define submodule `(submod ,name doc))
  (define module (if (module-declared? submodule #t) submodule name))
  (define doc (dynamic-require module 'doc))
  (unless (part? doc) (raise-user-error (format "its `doc` is not a Scribble document: ~e" doc)))
  (define properties (style-properties (part-style doc)))
  (define (default present? property) (if (ormap present? properties) null (list property)))
  (define prefix (if module-path (module-path-prefix->string module-path) (format "(lib ~a)" library)))
  (values
   (struct-copy part doc
                [tag-prefix (with-family (with-prefix (part-tag-prefix doc) prefix) family)]
                [tags (if (member '(part "top") (part-tags doc)) (part-tags doc) (cons '(part "top") (part-tags doc)))]
                [style (style (style-name (part-style doc))
                              ;; An older Scribble takes no notice of the first.
                              (append '(show-language-family)
                                      (if module-path (list (document-source (collapse-module-path module-path 'scribble))) null)
                                      (default document-version? (document-version (version)))
                                      (default body-id? (body-id "doc-racket-lang-org"))
                                      properties))])
   (parameterize ([current-notes #f]) (included-parts (module-path-index-join module #f) root))))

;; `include-section` imports a module's `doc`, which has therefore been made.
(define (included-parts start root)
  (define files (make-hasheq))
  (define seen (make-hasheq))
  (let visit ([index start])
    (define resolved (module-path-index-resolve index))
    (define file (let ([name (resolved-module-path-name resolved)]) (if (pair? name) (car name) name)))
    (define relative (and (path? file) (path->string (find-relative-path root file))))
    (when (and relative (not (string-prefix? relative "..")) (not (hash-ref seen resolved #f)))
      (hash-set! seen resolved #t)
      (define doc (with-handlers ([exn:fail? not]) (dynamic-require resolved 'doc (lambda () #f))))
      (for ([import (cdr (or (assv 0 (module->imports resolved)) '(0)))]) (visit (relative-to index import)))
      (when (part? doc) (hash-ref! files doc (string-replace relative "\\" "/")))))
  files)

(define (relative-to self import)
  (define-values (path base) (module-path-index-split import))
  (if path (module-path-index-join path (and base (relative-to self base))) self))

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

;; The language family is a default for the manual's own `index-extras`, in a Scribble that has such a table.
(define (with-family prefix given)
  (define table (if (hash? prefix) prefix (hash 'tag-prefix prefix)))
  (define family (or given (hash-ref table 'default-language-family #f)))
  (if (and family (with-handlers ([exn:fail:contract? not]) (part table null #f plain null null null)))
      (hash-update table 'index-extras (lambda (own) (cons own (hash 'language-family family))) (hash))
      prefix))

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
  (for/list ([(key value) (in-hash (table-of info))] #:when (target? key))
    (written-entry renderer info key value)))

;; The rest, which only `setup/xref` shows.
(define (other-entries renderer info)
  (for*/list ([(key value) (in-hash (table-of info))]
              #:unless (target? key)
              [entry (in-value (with-handlers ([exn:fail? not]) (written-entry renderer info key value)))]
              #:when entry)
    entry))

(define (target? key)
  (not (or (memq (car key) '(index-entry idx)) (regexp-match? #rx"[( ]gentag " (format "~s" key)))))

(define (written-entry renderer info key value)
  (list (format "~s" key) (format "~s" (send renderer serialize-one-ht info (hash key value)))))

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
