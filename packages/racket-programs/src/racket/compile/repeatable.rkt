#lang racket/base
;; Keeps what a process did earlier out of the bytecode that it makes. Macros would put it there in two ways: by the
;; numbers in `gensym`'s names, and by the order of a mutable `hasheq`, which follows from the addresses of its keys.
;;
;; This replaces primitives and knows how Racket CS lays out a hash table, so it tries itself out. Without it a module
;; works the same, but its bytes may differ from one compilation to the next.
(require ffi/unsafe/vm
         (only-in '#%unsafe unsafe-struct*-ref unsafe-struct*-set!)
         "../observe.rkt")
(provide make-repeatable! start-names!)

;; Names

(define last-number (make-parameter #f))

;; Call it in the thread that compiles. Each module counts from a number of its own, since a macro may intern such a name.
(define (start-names! module-name)
  (last-number (box (* 1000 (+ 1000 (integer-bytes->integer (sha1-bytes module-name) #f #f 0 2))))))

;; Only the module's own work is counted. What the worker has to load for it depends on what it has loaded before.
(define ((counting standard) [base "g"])
  (define counter (and (current-notes) (or (string? base) (symbol? base)) (last-number)))
  (cond [counter
         (define number (unbox counter))
         (if (box-cas! counter number (add1 number))
             (string->uninterned-symbol
              (string-append (if (symbol? base) (symbol->string base) base) (number->string number)))
             ((counting standard) base))]
        [else (standard base)]))

;; Tables

;; A mutable table is a lock, the vector of its entries that iteration goes through, whether that vector may lack some,
;; and Chez Scheme's own table.
(define-values (ENTRIES INCOMPLETE? INNER) (values 1 2 3))
(define (has-known-layout? table)
  (equal? '(lock cells retry? ht)
          ((vm-eval '(lambda (record)
                       (let names ([type (record-rtd record)])
                         (if type (append (names (record-type-parent type)) (vector->list (record-type-field-names type))) '()))))
           table)))

(define entries-of #f)
(define first-position #f)

(define (immediate? key) (or (fixnum? key) (char? key) (boolean? key) (null? key) (void? key)))
(define (hashed-by-content? key)
  (cond [(symbol? key) (symbol-interned? key)]
        [(pair? key) (and (hashed-by-content? (car key)) (hashed-by-content? (cdr key)))]
        [else (or (immediate? key) (number? key) (string? key) (bytes? key) (path? key) (keyword? key))]))

;; An iteration may be under way, so entries that already have a position keep it. Says whether the order is settled.
(define (sort-entries! table)
  (define old (vector->list (or (unsafe-struct*-ref table ENTRIES) (vector))))
  (define placed (for/hasheq ([entry (in-list old)]) (values (car entry) #t)))
  (define new
    (for/list ([entry (in-vector (entries-of (unsafe-struct*-ref table INNER)))] #:unless (hash-ref placed (car entry) #f))
      entry))
  (cond [(andmap (lambda (entry) (symbol? (car entry))) new)
         (define sorted (sort new symbol<? #:key car))
         (unsafe-struct*-set! table ENTRIES (list->vector (append old sorted)))
         (unsafe-struct*-set! table INCOMPLETE? #f)
         (or (null? sorted) (for/and ([a (in-list sorted)] [b (in-list (cdr sorted))]) (symbol<? (car a) (car b))))]
        [else (andmap (lambda (entry) (immediate? (car entry))) new)]))

(define (settle-order! table)
  (cond [(and (not (hash-equal? table)) (not (immutable? table)))
         (or (and (unsafe-struct*-ref table ENTRIES) (not (unsafe-struct*-ref table INCOMPLETE?))) (sort-entries! table))]
        [else
         (define key (let ([position (first-position table)]) (and position (hash-iterate-key table position #f))))
         (and (hashed-by-content? key) (or (hash-equal? table) (symbol? key) (number? key) (immediate? key)))]))

(define (before-iterating table)
  (define notes (and (hash? table) (not (impersonator? table)) (> (hash-count table) 1) (current-notes)))
  (when (and notes (not (settle-order! table))) (note! notes 'unordered #"")))

(define ((starting standard) table)
  (before-iterating table)
  (standard table))
(define ((visiting standard) table visit [sorted? #f])
  (unless sorted? (before-iterating table))
  (standard table visit sorted?))

(define (works?)
  (define names '(a b c d e f g h))
  (define table (make-hasheq (map list names)))
  (parameterize ([current-notes (make-notes)] [last-number (box 7)])
    (and (equal? (symbol->string (gensym)) "g7")
         (equal? (for/list ([name (in-hash-keys table)]) name) names))))

;; Says whether it works on this Racket.
(define (make-repeatable!)
  (with-handlers ([exn:fail? not])
    (and (has-known-layout? (make-hasheq))
         (begin
           (set! entries-of (vm-primitive 'hashtable-cells))
           (set! first-position (vm-primitive 'hash-iterate-first))
           (wrap-primitives! (hasheq 'gensym counting 'hash-map visiting 'hash-for-each visiting
                                     'hash-iterate-first starting 'unsafe-mutable-hash-iterate-first starting
                                     'unsafe-immutable-hash-iterate-first starting))
           (works?)))))
