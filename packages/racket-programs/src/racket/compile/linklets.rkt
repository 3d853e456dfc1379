#lang racket/base
;; Looks into compiled modules. Each submodule is a bundle, with a linklet of code for each phase: its body at 0, and its
;; macros at 1.
;;
;; This knows how Racket CS lays out a linklet and a module's namespace, so import-uses.rkt tries it out.
(require ffi/unsafe/vm
         (only-in '#%linklet linklet? compile-linklet eval-linklet instance-data variable-reference->instance
                  linklet-bundle? linklet-bundle->hash hash->linklet-bundle
                  linklet-directory? linklet-directory->hash hash->linklet-directory)
         (only-in '#%unsafe unsafe-struct*-ref))
(provide bundles-of map-bundles is-machine-code? machine-code-of watched-linklet watch-macros! declaration-of link->list)

;; Bundles

;; A list of pairs: the names that lead to a submodule, and its bundle's table.
(define (bundles-of code [place null])
  (if (linklet-bundle? code)
      (list (cons place (linklet-bundle->hash code)))
      (apply append (hash-map (linklet-directory->hash code)
                              (lambda (name inner) (bundles-of inner (if name (append place (list name)) place)))
                              #t))))

;; Gives anything but bytecode that was read from a file back as it is.
(define (map-bundles code change)
  (cond [(linklet-bundle? code) (hash->linklet-bundle (change (linklet-bundle->hash code)))]
        [(linklet-directory? code)
         (hash->linklet-directory
          (for/hasheq ([(name inner) (linklet-directory->hash code)]) (values name (map-bundles inner change))))]
        [else code]))

;; Records

(define-syntax-rule (define-chez id ...) (begin (define id (with-handlers ([exn:fail? not]) (vm-eval '($primitive id)))) ...))
(define-chez record? record-rtd record-constructor record-type-field-names record-type-field-indices)

(define (fields-of record)
  (define fields ((or record-type-field-indices record-type-field-names) (record-rtd record)))
  (for/list ([index (vector-length fields)]) (unsafe-struct*-ref record index)))

(define makers (make-weak-hasheq))
(define (record-like record fields)
  (define type (record-rtd record))
  (apply (hash-ref! makers type (lambda () (record-constructor type))) fields))

(define (field linklet wanted)
  (for/first ([name (record-type-field-names (record-rtd linklet))] [value (fields-of linklet)] #:when (eq? name wanted))
    value))

(define (with-fields linklet changes)
  (record-like linklet (for/list ([name (record-type-field-names (record-rtd linklet))] [value (fields-of linklet)])
                         (hash-ref changes name (lambda () value)))))

;; Linklets

(define (is-machine-code? part) (and (linklet? part) (bytes? (field part 'code))))
(define (machine-code-of linklet) (field linklet 'code))

;; What the optimizer may take from a linklet, by the names of its variables: a constant, a small function's body, or the
;; shape of a structure. Newer Rackets have such a table for each machine. Racket unpacks it as it compiles an import.
(define (knowledge-of linklet)
  (unless (hash? (field linklet 'exports-info))
    (compile-linklet '(linklet ((x)) () x) 'unpack (vector 'key) (lambda (key) (values linklet #f)) '(quick)))
  (field linklet 'exports-info))

;; A table that tells of each key that is asked for.
(define (watched-table table on-key)
  (chaperone-hash table
                  (lambda (_ key) (on-key key) (values key (lambda (_ key value) value)))
                  (lambda (_ key value) (values key value))
                  (lambda (_ key) key)
                  (lambda (_ key) key)))

;; A copy of the linklet that calls `on-run` with each instance that it is about to fill, and `on-name` as the optimizer
;; asks about any name. Its code and its knowledge are unpacked when they are first needed, as Racket's are.
(define (watched-linklet linklet on-run on-name)
  (define code #f)
  (define (run self . arguments)
    (unless code (set! code (field (eval-linklet (with-fields linklet #hasheq((preparation . faslable-strict)))) 'code)))
    (on-run (variable-reference->instance self #t))
    (apply code self arguments))
  (define knowledge (make-hasheq))
  (define (ask name)
    (define known (hash-ref (knowledge-of linklet) name #f))
    (unless (hash? known) (on-name name))
    (when known (hash-set! knowledge name (if (hash? known) (watched-table known on-name) known))))
  (with-fields linklet (hasheq 'code run 'preparation 'callable 'exports-info (watched-table knowledge ask))))

;; The instance of a linklet of macros belongs to a namespace, which has it in a record beside the table of those macros.
(define (watch-macros! instance on-name)
  (define (holds-instance? value) (and (record? value) (eq? (unsafe-struct*-ref value 0) instance)))
  (or (for*/first ([by-phase (fields-of (instance-data instance))]
                   #:when (and (box? by-phase) (hash? (unbox by-phase)))
                   [(phase definitions) (unbox by-phase)]
                   #:when (and (fixnum? phase) (holds-instance? definitions)))
        (define macros (watched-table (unsafe-struct*-ref definitions 1) on-name))
        (set-box! by-phase (hash-set (unbox by-phase) phase (record-like definitions (list instance macros)))))
      (error "the table of a module's macros was not found")))

;; Declarations

;; The instance with a bundle's `phase-to-link-modules` and `portal-stxes`.
(define (declaration-of bundle)
  (define found #f)
  (define watched (watched-linklet (hash-ref bundle 'decl) (lambda (instance) (set! found instance)) void))
  (module-compiled-imports (hash->linklet-bundle (hash-set bundle 'decl watched)))
  found)

;; A module path index and a phase.
(define link->list fields-of)
