#lang racket/base
;; Renders manuals as HTML. Reads a JSON request: `staging`, the `manuals` that may be loaded, and the `jobs`, each
;; with the names of the manuals that it can link to. Writes STAGING/html/NAME/ and STAGING/outcomes/NAME.
(require json racket/class racket/file
         scribble/base-render scribble/core scribble/tag
         (prefix-in html: scribble/html-render)
         (only-in scribble/manual))

(define request (read-json))
(define staging (hash-ref request 'staging))
(define manuals
  (for/hash ([manual (hash-ref request 'manuals)])
    (values (hash-ref manual 'name) manual)))
(define shared-namespace (variable-reference->empty-namespace (#%variable-reference)))

(define (flag? manual flag) (and (member flag (hash-ref manual 'flags)) #t))
(define (scribble-file name) (collection-file-path name "scribble"))

;; What `#:doc` puts before a tag to mean this manual.
(define (tag-prefix manual)
  (define path `(lib ,(hash-ref manual 'library)))
  (if (module-path? path) (module-path-prefix->string path) (format "~a" path)))

;; Each manual has its own instances of all but Scribble, so it comes out the same whatever is rendered with it.
(define (load-manual manual)
  (define namespace (make-base-empty-namespace))
  (for ([module '(scribble/manual scribble/html-render)])
    (namespace-attach-module shared-namespace module namespace))
  (define source (string->path (hash-ref manual 'source)))
  (define doc
    (parameterize ([current-namespace namespace])
      (define submodule `(submod ,source doc))
      (dynamic-require (if (module-declared? submodule #t) submodule source) 'doc)))
  (define tags (part-tags doc))
  (cons namespace
        (struct-copy part doc
                     [tag-prefix (tag-prefix manual)]
                     [tags (if (member '(part "top") tags) tags (cons '(part "top") tags))])))

;; Shows a link that leads outside the workspace as plain text, and warns of a section that the workspace lacks.
(define ((workspace-mixin manual prefixes) %)
  (class %
    (super-new)
    (define warned (make-hash))
    (define/override (include-navigation?) #t)
    (define/override (render-content content part info)
      (cond
        [(not (element? content)) (super render-content content part info)]
        [(and (styled? content "RpackageSpec") (not (hash-ref manual 'packaged))) null]
        [(styled? content "badlink") (render-content (content->string content) part info)]
        [(and (link-element? content) (not (resolve-get part info (link-element-tag content))))
         (render-content (unlinked content (tag-key (link-element-tag content) info)) part info)]
        [else (super render-content content part info)]))
    (define/private (unlinked link key)
      (define names (if (list? (cadr key)) (cadr key) (cdr key)))
      (define section? (eq? (car key) 'part))
      (when (and section? (or (null? (cdr names)) (member (car names) prefixes)) (not (hash-ref warned key #f)))
        (hash-set! warned key #t)
        (eprintf "~a: warning: no section has the tag ~s\n" (hash-ref manual 'source) (cadr key)))
      (if (null? (element-content link)) (describe-target names) (element-content link)))))

(define (styled? content name)
  (define given (element-style content))
  (equal? name (if (style? given) (style-name given) given)))

(define (describe-target names)
  (define tag (format "~a" (car (reverse names))))
  (define file (and (pair? (cdr names)) (regexp-match #rx"([^/ ]+)[.]scrbl" (format "~a" (car names)))))
  (cond [(not file) tag]
        [(equal? tag "top") (format "the ~a manual" (cadr file))]
        [else (format "“~a” in the ~a manual" tag (cadr file))]))

(define (make-renderer manual prefixes)
  (define multi? (flag? manual "multi-page"))
  (define restyle? (not (flag? manual "keep-style")))
  (define html% (html:render-mixin render%))
  (define pages% (if multi? (html:render-multi-mixin html%) html%))
  (new ((workspace-mixin manual prefixes) pages%)
       [dest-dir (if multi? (build-path staging "html") (folder-of manual))]
       [up-path "../index.html"]
       [style-file (and restyle? (scribble-file "manual-style.css"))]
       [extra-files (if restyle? (list (scribble-file "manual-fonts.css")) null)]
       [style-extra-files (if restyle? (list (scribble-file "manual-racket.css")) null)]))

(define (folder-of manual) (build-path staging "html" (hash-ref manual 'name)))

;; Runs `work` once for each key, and gives every caller its result or its error.
(define (once table key work)
  ((hash-ref! table key
              (lambda ()
                (with-handlers ([not-break? (lambda (fault) (lambda () (raise fault)))])
                  (define result (work))
                  (lambda () result))))))
(define (not-break? fault) (not (exn:break? fault)))

(define loaded (make-hash))
(define targets (make-hash))
(define outputs (for/hash ([name (in-hash-keys manuals)]) (values name (open-output-string))))

;; Takes a manual through Scribble's passes up to `resolve`, knowing the targets of `links`, and calls `finish`.
(define (with-resolved name links finish)
  (define manual (hash-ref manuals name))
  (define known (for/list ([link links] #:unless (equal? link name)) (targets-of link)))
  (parameterize ([current-directory (hash-ref manual 'directory)]
                 [current-output-port (hash-ref outputs name)]
                 [current-error-port (hash-ref outputs name)]
                 [current-command-line-arguments (vector)]
                 [exit-handler (lambda (_) (raise-user-error "the manual called `exit`"))])
    (define namespace+doc (once loaded name (lambda () (load-manual manual))))
    (parameterize ([current-namespace (car namespace+doc)])
      (define renderer (make-renderer manual (for/list ([link links]) (tag-prefix (hash-ref manuals link)))))
      (define docs (list (cdr namespace+doc)))
      (define files
        (list (if (flag? manual "multi-page") (folder-of manual) (build-path (folder-of manual) "index.html"))))
      (make-directory* (folder-of manual))
      (define collected (send renderer collect docs files (send renderer traverse docs files)))
      (for ([each known]) (send renderer deserialize-info each collected))
      (finish renderer docs files (send renderer resolve docs files collected)))))

;; A manual's link targets do not depend on other manuals, which is what lets two manuals link to each other.
(define (targets-of name)
  (with-handlers ([not-break?
                   (lambda (fault)
                     (raise-user-error (format "it can link to ~a, which fails:\n~a"
                                               (hash-ref (hash-ref manuals name) 'source)
                                               (describe-fault fault))))])
    (once targets name
          (lambda () (with-resolved name null (lambda (renderer docs files info) (send renderer serialize-info info)))))))

(define (describe-fault fault)
  (if (exn? fault) (exn-message fault) (format "raised ~e" fault)))

(define (render-manual name links)
  (with-handlers ([not-break? (lambda (fault) (hash 'error (describe-fault fault)))])
    ;; Its own fault comes before that of any manual that it links to.
    (with-resolved name null void)
    (with-resolved name links
      (lambda (renderer docs files info)
        (send renderer render docs files info)
        (hash 'title (content->string (or (part-title-content (car docs)) "") renderer (car docs) info))))))

(make-directory* (build-path staging "outcomes"))
(for ([job (hash-ref request 'jobs)])
  (define name (hash-ref job 'name))
  (define outcome (render-manual name (hash-ref job 'links)))
  (display-to-file (jsexpr->string (hash-set outcome 'output (get-output-string (hash-ref outputs name))))
                   (build-path staging "outcomes" name)))
;; A manual may have left a window or a thread running.
(exit 0)
