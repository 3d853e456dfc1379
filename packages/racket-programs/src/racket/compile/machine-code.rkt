#lang racket/base
;; Reuses the machine code in a module's earlier bytecode. The module is still expanded anew. But a quarter of the time
;; goes into Chez Scheme's compiler, and where that is given the same expression as before, it gives the same code.
;;
;; An index says where in a `.zo` file each expression's code is: (HASH-OF-THE-FILE (KEY START SIZE LITERALS) ...).
;; Racket keeps some objects of an expression out of its code, and LITERALS are their numbers in the expression.
;;
;; This replaces the primitive through which Racket CS calls that compiler, so it tries itself out. Without it, all code
;; is compiled anew.
(require ffi/unsafe/vm
         racket/fasl
         (only-in '#%linklet compile-linklet hash->linklet-bundle)
         (only-in '#%unsafe unsafe-undefined))
(provide reuse-machine-code! start-machine-code! machine-code-index expression-of)

;; Keys

(define-syntax-rule (define-chez id ...) (begin (define id (with-handlers ([exn:fail? not]) (vm-primitive 'id))) ...))
(define-chez annotation? annotation-expression annotation-source source-object-sfd source-object-bfp source-object-efp
  source-object-line source-object-column source-file-descriptor-path put-bytevector open-bytevector-output-port)

(define SETTINGS
  '(optimize-level debug-level fasl-compressed compile-procedure-realm generate-inspector-information
    generate-procedure-source-information generate-interrupt-trap enable-type-recovery))
(define CONSTANTS (list null #t #f (void) eof unsafe-undefined))

;; Gives the key, or #f if the value holds an object of a kind that is not listed here. Also gives a table of its objects'
;; numbers, and a vector of the objects.
(define (key-of value)
  (define numbers (make-hasheq))
  (define objects null)
  (define buffer (make-bytes 4096))
  (define end 0)
  (define known? #t)
  (define (make-room! size)
    (when (> (+ end size) (bytes-length buffer)) (set! buffer (bytes-append buffer (make-bytes (+ end size))))))
  (define (number! number)
    (make-room! 4)
    (integer->integer-bytes (or number -1) 4 #t #f buffer end)
    (set! end (+ end 4)))
  (define (bytes! tag content)
    (number! tag)
    (number! (bytes-length content))
    (make-room! (bytes-length content))
    (bytes-copy! buffer end content)
    (set! end (+ end (bytes-length content))))
  (define (text! tag text) (bytes! tag (string->bytes/utf-8 text)))
  (let walk ([v value])
    (define (parts! tag . parts) (number! tag) (number! (length parts)) (for-each walk parts))
    (cond
      [(annotation? v)
       (define place (annotation-source v))
       (number! 0)
       (for-each number! (list (source-object-bfp place) (source-object-efp place)
                               (source-object-line place) (source-object-column place)))
       (walk (source-file-descriptor-path (source-object-sfd place)))
       (walk (annotation-expression v))]
      [(hash-ref numbers v #f) => (lambda (number) (number! 1) (number! number))]
      [else
       (hash-set! numbers v (hash-count numbers))
       (set! objects (cons v objects))
       (cond [(pair? v) (number! 2) (walk (car v)) (walk (cdr v))]
             [(symbol? v) (text! (cond [(symbol-interned? v) 3] [(symbol-unreadable? v) 4] [else 5]) (symbol->string v))]
             [(memq v CONSTANTS) => (lambda (rest) (number! 6) (number! (length rest)))]
             [(flonum? v) (bytes! 7 (real->floating-point-bytes v 8))]
             [(number? v) (text! 8 (number->string v))]
             [(char? v) (text! 9 (string v))]
             [(keyword? v) (text! 10 (keyword->string v))]
             [(string? v) (text! (if (immutable? v) 11 12) v)]
             [(bytes? v) (bytes! (if (immutable? v) 13 14) v)]
             ;; A path is always kept out of the code, so another checkout's may stand for it.
             [(path? v) (number! 15)]
             [(impersonator? v) (set! known? #f)]
             [(vector? v) (apply parts! (if (immutable? v) 16 17) (vector->list v))]
             [(box? v) (parts! (if (immutable? v) 18 19) (unbox v))]
             [(srcloc? v) (apply parts! 20 (vector->list (struct->vector v)))]
             [(prefab-struct-key v) => (lambda (key) (apply parts! 21 key (vector->list (struct->vector v))))]
             [(or (regexp? v) (byte-regexp? v)) (parts! (if (or (pregexp? v) (byte-pregexp? v)) 22 23) (object-name v))]
             [(and (hash? v) (immutable? v))
              (apply parts! (cond [(hash-eq? v) 24] [(hash-eqv? v) 25] [(hash-equal? v) 26] [else 27]) (hash-map v cons #t))]
             [else (set! known? #f)])]))
  (values (and known? (sha1-bytes buffer 0 end)) numbers (list->vector (reverse objects))))

;; Compiling

(struct piece (code literals))
;; Two tables give the piece for a key. `sources` pairs each piece of code, or #f where that was not seen, with its expression.
(struct pieces (earlier used [sources #:mutable]))
(define (make-pieces earlier [used (make-hash)]) (pieces earlier used null))
(define current-pieces (make-parameter #f))

(define ((reusing standard settings) expressions port . options)
  (define all (current-pieces))
  (define literal? (for/first ([option (in-list options)] #:when (procedure? option)) option))
  (define (options-with procedure) (for/list ([option (in-list options)]) (if (procedure? option) procedure option)))
  (define-values (key numbers objects)
    (if (and all literal?) (key-of (list (settings) (options-with #t) expressions)) (values #f #f #f)))
  (define (reuse earlier)
    (for ([number (in-list (piece-literals earlier))]) (literal? (vector-ref objects number)))
    earlier)
  (define (compile-anew)
    (define literals null)
    (define (noting object) (and (literal? object) (set! literals (cons (hash-ref numbers object #f) literals)) #t))
    (define-values (code-port get-code) (open-bytevector-output-port))
    (apply standard expressions code-port (options-with noting))
    (piece (get-code) (reverse literals)))
  (define (note-source! code) (set-pieces-sources! all (cons (cons code (car expressions)) (pieces-sources all))))
  (cond [key (define made (cond [(hash-ref (pieces-earlier all) key #f) => reuse] [else (compile-anew)]))
             (when (andmap values (piece-literals made)) (hash-set! (pieces-used all) key made))
             (note-source! (piece-code made))
             (put-bytevector port (piece-code made))]
        [else (when all (note-source! #f))
              (apply standard expressions port options)]))

;; The expression, with Chez Scheme's annotations, that this thread has compiled to that code. #f if there may be
;; several, as there are when they differ only in literals that are kept out of the code.
(define (expression-of code)
  (define sources (if (current-pieces) (pieces-sources (current-pieces)) null))
  (define fitting (filter (lambda (source) (member (car source) (list code #f))) sources))
  (and (= (length fitting) 1) (caar fitting) (cdar fitting)))

;; Indexes

;; Call it in the thread that compiles. `earlier` is #f, or a file with an index and then the bytecode that it is for.
(define (start-machine-code! earlier)
  (when in-use?
    (current-pieces (make-pieces (or (and earlier (read-pieces earlier)) (hash))))))

(define (read-pieces file)
  (with-handlers ([exn:fail? not])
    (define-values (index bytecode)
      (call-with-input-file* file (lambda (in) (values (fasl->s-exp in) (read-bytes (file-size file) in)))))
    (for/hash ([entry (if (equal? (car index) (sha1-bytes bytecode)) (cdr index) null)])
      (define-values (key start size literals) (apply values entry))
      (values key (piece (subbytes bytecode start (+ start size)) literals)))))

;; The index, as bytes, of the file that this thread has compiled to, or #f. Each piece of code stands in it as it is.
(define (machine-code-index file)
  (cond
    [(and (current-pieces) (file-exists? file))
     (define bytecode (call-with-input-file* file (lambda (in) (read-bytes (file-size file) in))))
     (define (head bytes start) (subbytes bytes start (min (bytes-length bytes) (+ start 64))))
     (define starts (make-hash))
     (for ([place (regexp-match-positions* #rx#"chez" bytecode)])
       (define start (max 0 (- (car place) 4)))
       (hash-update! starts (head bytecode start) (lambda (others) (cons start others)) null))
     (define (entry-of key made)
       (define-values (code size) (values (piece-code made) (bytes-length (piece-code made))))
       (for/first ([start (hash-ref starts (head code 0) null)]
                   #:when (equal? code (subbytes bytecode start (min (bytes-length bytecode) (+ start size)))))
         (list key start size (piece-literals made))))
     (s-exp->fasl (cons (sha1-bytes bytecode) (filter values (hash-map (pieces-used (current-pieces)) entry-of #t))))]
    [else #f]))

;; Trying it out

(define (works?)
  (define (compiled text)
    (define out (open-output-bytes))
    (write (hash->linklet-bundle (hasheq 0 (compile-linklet `(linklet () () (cons ,text '#:word))))) out)
    (get-output-bytes out))
  (define plain (map compiled '("one" "two")))
  (define table (make-hash))
  (and (parameterize ([current-pieces (make-pieces (hash) table)]) (equal? (compiled "one") (car plain)))
       (= (hash-count table) 1)
       (parameterize ([current-pieces (make-pieces table)]) (equal? (map compiled '("one" "two")) plain))))

(define in-use? #f)

;; Says whether it works on this Racket.
(define (reuse-machine-code!)
  (with-handlers ([exn:fail? not])
    (define settings (let ([all (map vm-primitive SETTINGS)]) (lambda () (map (lambda (setting) (setting)) all))))
    ((vm-eval '($primitive $set-top-level-value!)) 'compile-to-port (reusing (vm-primitive 'compile-to-port) settings))
    (set! in-use? (works?))
    in-use?))
