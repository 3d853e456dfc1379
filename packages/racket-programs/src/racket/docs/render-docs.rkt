#lang racket/base
;; Renders one manual as HTML, in STAGING/NAME/. renderer.ts is the other side: this reads the request, sends the
;; manual's link targets, waits to be told to go on, asks about its references, and sends the outcome. Each reply is
;; (NAME VALUE NAME VALUE ...). All that the manual prints goes to the error port.
;; With `runsAhead` it only runs examples for another renderer, and example-workers.ts is the other side.
(require net/url racket/class racket/file racket/list racket/string setup/dirs
         scribble/base-render scribble/core scribble/html-properties
         (prefix-in html: scribble/html-render)
         ;; Nearly every manual needs it, and a renderer may be started before its manual is compiled.
         (only-in scribble/manual)
         (rename-in "../channel.rkt" [reply! tell])
         "../nursery.rkt" "../observe.rkt" "examples-ahead.rkt" "manual-document.rkt" "manual-links.rkt" "stored-examples.rkt")

(define leave (exit-handler))
(end-with-engine!)
(void (enlarge-nursery!))
(define (receive) (cadr (next-request)))

(define always (observe!))
(define request (receive))
(define (setting name) (hash-ref request name #f))
(define (flag? flag) (and (member flag (setting 'flags)) #t))
(define (folder-of name) (build-path (setting 'staging) name))
(define folder (folder-of (setting 'name)))
(define (scribble-file name) (collection-file-path name "scribble"))

(define answers (make-hash))
(define (ask kind subject)
  (define question (string-append kind ":" subject))
  (hash-ref! answers question (lambda () (tell 'ask question) (receive))))

;; Scribble's own script would lead to the documentation that is installed on the reader's machine.
(define site-script
  (bytes-append
   #"function GetRootPath() { return null; }\n"
   #"function DoSearchKey(event, field, version, top) {\n"
   #"  if (event.key !== 'Enter') return true;\n"
   #"  location = top + 'index.html#q=' + encodeURIComponent(field.value);\n"
   #"  return false;\n"
   #"}\n"
   #"AddOnLoad(function () {\n"
   #"  for (const link of document.querySelectorAll('.navfamily a')) link.href = '../index.html';\n"
   #"});"))

;; A collects root is a package only to Racket; nobody can install it.
(define no-package
  (pregexp (format "(?: \\| P|p)ackage: (?:~a)$" (string-join (cons "$." (map regexp-quote (setting 'roots))) "|"))))

(define (without-package-in-title xexpr)
  (define (edit attribute)
    (if (eq? (car attribute) 'title) (list 'title (regexp-replace no-package (cadr attribute) "")) attribute))
  (if (and (pair? xexpr) (eq? (car xexpr) 'span)) (list* 'span (map edit (cadr xexpr)) (cddr xexpr)) xexpr))

;; Given a heading's `x-source-pkg`, Scribble's script asks the public catalog about it whenever the page is opened.
(define (package-mixin %)
  (class %
    (super-new)
    (define/override (render-content content part info)
      (define given (and (element? content) (element-style content)))
      (cond [(and (equal? given "RpackageSpec") (regexp-match? no-package (content->string content))) null]
            [(and (style? given) (not (style-name given)) (ormap hover-property? (style-properties given)))
             (for/list ([xexpr (super render-content content part info)]) (without-package-in-title xexpr))]
            [else (super render-content content part info)]))
    (define/override (render-part-content part info)
      (let without-package ([xexpr (super render-part-content part info)] [depth 5])
        (if (and (list? xexpr) (positive? depth))
            (for/list ([each xexpr] #:unless (and (pair? each) (eq? (car each) 'x-source-pkg)))
              (without-package each (sub1 depth)))
            xexpr)))))

;; For each picture, Scribble tries pict.png, pict_2.png and so on until a name is free. This lets it go on from the last
;; one, unless the current folder has a file of either name, which makes Scribble compare contents.
(define (pictures-mixin %)
  (class %
    (super-new)
    (inherit get-dest-directory)
    (define last-names (make-hash))
    (define/override (install-file name [content #f] #:private-name? [private? #t])
      (define key (and content (not (file-exists? name)) (cons (get-dest-directory) name)))
      (define last (hash-ref last-names key #f))
      (define given (super install-file (if (and last (not (file-exists? last))) last name) content #:private-name? private?))
      (when key (hash-set! last-names key given))
      given)))

(define (make-renderer)
  (define multi? (flag? "multi-page"))
  (define restyle? (not (flag? "keep-style")))
  (define mixins
    (compose (if (setting 'signatures)
                 (dynamic-require 'scribble/contract-render (if multi? 'override-render-mixin-multi 'override-render-mixin-single))
                 values)
             package-mixin
             pictures-mixin
             (linking-mixin ask (string->url (or (setting 'redirect) (get-doc-search-url))) folder-of
                            (setting 'installedDocs) (setting 'locksPackages))
             (if multi? html:render-multi-mixin values)
             html:render-mixin))
  (define renderer
    (new (mixins render%)
         [dest-dir (if multi? (setting 'staging) folder)]
         [root-path folder]
         [up-path "../index.html"]
         [search-box? (not (flag? "no-search"))]
         [style-file (and restyle? (scribble-file "manual-style.css"))]
         [extra-files (if restyle? (list (scribble-file "manual-fonts.css")) null)]
         [style-extra-files (if restyle? (list (scribble-file "manual-racket.css")) null)]))
  (when restyle? (send renderer add-extra-script-file (scribble-file "manual-racket.js")))
  (send renderer add-extra-script-file site-script)
  renderer)

(define notes (make-notes))
(define foreign-files null)

;; `raco test` runs a file in its own folder, and `raco setup` renders a manual in its collection's.
(define used-folder? #f)
(define (on-file who path modes)
  (when (and path (relative-path? path) (current-notes) (not (memq who '(simplify-path cleanse-path))))
    (set! used-folder? #t)))

(define (on-effect effect subject)
  (when (eq? effect 'subprocess) (set! used-folder? #t))
  (when (and (eq? effect 'foreign) (path-string? subject) (complete-path? subject))
    (set! foreign-files (cons subject foreign-files))))

;; The system loads a foreign library unseen, so one of the workspace's own is read here.
(define (observation)
  (for ([file foreign-files] #:when (regexp-match? (string-append "^" (regexp-quote (setting 'root)) "/") file))
    (when (file-exists? file) (call-with-input-file* file void)))
  (notes->report always notes))

;; A check that `raco test` would count has to load one of these.
(define (may-have-tests?)
  (parameterize ([current-notes #f])
    (for/or ([log '(rackunit/log raco/testing)])
      (with-handlers ([exn:fail? not]) (module-declared? log #f)))))

(define (find-examples history) (tell 'example history) (receive))
(define (distrust-examples)
  (tell 'distrust #t)
  (leave 1))

;; Made-up names, and the order of some sets and tables, follow from counters that every earlier example has moved.
;; Each run for `--verify` starts them elsewhere, so that a page which shows one is seen not to be reproducible.
(define (move-counters!)
  (for ([_ (random 10000 (make-pseudo-random-generator))])
    (eq-hash-code (gensym))
    (eq-hash-code (generate-temporaries '(name)))))

(define (load-manual)
  (load-document (string->path (setting 'source)) (setting 'library) (string->path (setting 'root)) (setting 'family)))

(define (run-ahead)
  (run-examples-ahead! load-manual
                       #:pages (setting 'staging)
                       #:find find-examples
                       #:claim (lambda (history) (tell 'claim history) (receive))
                       #:report (lambda (examples) (tell 'examples examples 'loading (observation)))
                       #:leave (lambda () (leave 0))))

(define (render)
  (when (setting 'verifies) (move-counters!))
  (define stores-examples?
    (and (setting 'storesExamples)
         (not (store-examples! (setting 'staging) find-examples (lambda () (tell 'effect #t)) distrust-examples))))
  (define-values (doc files-of-parts) (load-manual))
  (define examples (and stores-examples? (finish-examples!)))
  ;; What Scribble reads from here on, such as the bytecode of each documented module, is no example's input.
  (define loading (and examples (observation)))
  (when (and examples (hash-ref examples 'reusedFiles)) (set! used-folder? #t))
  (define renderer (make-renderer))
  (define docs (list doc))
  (define files (list (if (flag? "multi-page") folder (build-path folder "index.html"))))
  (make-directory* folder)
  (define-values (collected repeated)
    (collect-document renderer docs files (lambda (key collected) (send renderer demand key collected))))
  ;; A manual's targets do not depend on other manuals, which is what lets two manuals link to each other.
  (let* ([alone (and (setting 'targets) (send renderer resolve docs files collected))]
         [targets (if alone (exported-targets renderer alone) null)]
         [others (if alone (other-entries renderer alone) null)])
    (tell 'targets targets 'others others 'examples examples 'loading loading 'observation (observation)))
  (receive)
  (send renderer start-linking!)
  (define info (send renderer resolve docs files collected))
  (define-values (links-inside links-outside) (send renderer linked-manuals info))
  (send renderer render docs files info)
  (define (file-of part)
    (and part (hash-ref files-of-parts part (lambda () (file-of (collected-info-parent (part-collected-info part info)))))))
  (define unresolved
    (for/list ([reference (send renderer unresolved-references)])
      (list (format "~s" (car reference)) (or (file-of (cdr reference)) ""))))
  (define main (and (setting 'main) (string->symbol (setting 'main))))
  (define undocumented
    (for/list ([key (if (setting 'checksExports) (send renderer undocumented-exports main info) null)])
      (format "~s" key)))
  (tell 'pages (hasheq 'title (content->string (or (part-title-content doc) "") renderer doc info)
                       'entries (search-entries renderer doc info folder)
                       'unresolved (remove-duplicates unresolved)
                       'undocumented (sort (remove-duplicates undocumented) string<?)
                       'repeated repeated
                       'linksInside links-inside
                       'linksOutside links-outside
                       'unpublished (send renderer unpublished-packages)
                       'ranWithoutTests (if (or used-folder? (may-have-tests?))
                                            null
                                            (sort (hash-values files-of-parts) string<?)))
        'observation (observation)))

;; An example could catch an error, and the manual would go on.
(define (on-exit _)
  (tell 'error "the manual called `exit`")
  (leave 1))

(with-handlers ([(lambda (fault) (not (exn:break? fault)))
                 (lambda (fault) (tell 'error (if (exn? fault) (exn-message fault) (format "raised ~e" fault))))])
  (parameterize ([current-directory (setting 'directory)]
                 [current-input-port (open-input-string "")]
                 [current-output-port (current-error-port)]
                 [current-command-line-arguments (vector)]
                 [exit-handler on-exit]
                 [current-effect-handler on-effect]
                 [current-security-guard (make-security-guard (current-security-guard) on-file void)]
                 [current-notes notes])
    (if (setting 'runsAhead) (run-ahead) (render))))
;; A manual may have left a window or a thread running.
(leave 0)
