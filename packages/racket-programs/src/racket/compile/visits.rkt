#lang racket/base
;; To compile a module, Racket visits all modules beneath it: it runs the code that defines their macros. This finds the
;; forms of a visit that may do more than that. Only a compilation that uses one of the macros can tell what the others are.
;;
;; It reads the expression that Chez Scheme was given. Any form that it does not know may have an effect.
(require ffi/unsafe/vm)
(provide import effects-of)

;; The functions of Racket's own collections that only make a macro's value from their arguments.
(define CONSTRUCTORS
  '(make-rename-transformer make-set!-transformer make-struct-info make-checked-struct-info make-struct-field-info
    make-self-ctor-checked-struct-info make-self-ctor-struct-info make-keyword-syntax make-match-expander
    make-generic-info make-define-log create-sequence-transformer wrap-parameter-value
    make-provide/contract-transformer make-provide/contract-arrow-transformer
    make-internal-contracted-id-transformer make-external-contracted-id-transformer
    make-contract-out-redirect-struct-info make-contract-out-redirect/field-struct-info
    make-applicable-contract-out-redirect-struct-info make-applicable-contract-out-redirect/field-struct-info))
(define PRIMITIVES '(values void list list* cons vector make-hasheq unsafe-struct))

(define annotation? (with-handlers ([exn:fail? not]) (vm-primitive 'annotation?)))
(define annotation-expression (and annotation? (vm-primitive 'annotation-expression)))
(define (bare form) (if (annotation? form) (bare (annotation-expression form)) form))
(define (parts-of form)
  (define pair (bare form))
  (if (pair? pair) (cons (bare (car pair)) (parts-of (cdr pair))) null))

;; `imports` has, for each variable that the linklet imports, its name, its module, and whether that is Racket's own. The
;; first two give a syntax literal, and define a macro.
(struct import (name module is-rackets?))

;; The forms that may have an effect, as data. #f if one of them uses a syntax literal.
(define (effects-of expression imports)
  (define top (parts-of expression))
  (define parameters (cdr (parts-of (cadr top))))
  (define-values (get-literal set-macro) (values (car parameters) (cadr parameters)))
  (define imported (for/hasheq ([parameter parameters] [each imports]) (values parameter each)))
  (define (only-makes-value? function)
    (define known (hash-ref imported function #f))
    (or (eq? function get-literal) (eq? function set-macro) (memq function PRIMITIVES)
        (and known (import-is-rackets? known) (memq (import-name known) CONSTRUCTORS))))
  (define effects (filter (lambda (form) (not (inert? form only-makes-value?))) (cddr top)))
  (and (= (length parameters) (length imports)) (not (mentions? effects get-literal)) (as-data effects imported)))

(define (inert? form only-makes-value?)
  (define (all-inert? forms) (andmap (lambda (each) (inert? each only-makes-value?)) forms))
  (define (call-inert? procedure)
    (define parts (parts-of procedure))
    (case (and (pair? parts) (car parts))
      [(lambda) (all-inert? (cddr parts))]
      ;; The last clause reports a wrong number of values, which would have stopped the module's own compilation.
      [(case-lambda) (and (= (length parts) 3) (all-inert? (cdr (parts-of (cadr parts)))))]
      [else #f]))
  (define parts (parts-of form))
  (or (null? parts)
      (case (car parts)
        [(quote lambda case-lambda) #t]
        [(|#%name|) (all-inert? (cddr parts))]
        [(begin if) (all-inert? (cdr parts))]
        [(let) (and (not (symbol? (cadr parts)))
                    (all-inert? (map (lambda (binding) (cadr (parts-of binding))) (parts-of (cadr parts))))
                    (all-inert? (cddr parts)))]
        [(call-with-module-prompt call-with-values) (andmap call-inert? (cdr parts))]
        [(|#%app| |#%app/value|) (and (only-makes-value? (cadr parts)) (all-inert? (cddr parts)))]
        [else (and (only-makes-value? (car parts)) (all-inert? (cdr parts)))])))

(define (mentions? form variable)
  (or (eq? (bare form) variable) (ormap (lambda (part) (mentions? part variable)) (parts-of form))))

;; Without source positions, and with numbers for local variables, whose names have a counter.
(define (as-data forms imported)
  (define locals (make-hasheq))
  (let convert ([form forms])
    (define value (bare form))
    (define known (hash-ref imported value #f))
    (cond [known (vector (import-name known) (import-module known))]
          [(and (pair? value) (eq? (bare (car value)) 'quote)) (list 'quote (stripped (cadr (parts-of value))))]
          [(pair? value) (cons (convert (car value)) (convert (cdr value)))]
          [(and (symbol? value) (not (symbol-interned? value))) (box (hash-ref! locals value (hash-count locals)))]
          [else value])))

(define (stripped form)
  (define value (bare form))
  (if (pair? value) (cons (stripped (car value)) (stripped (cdr value))) value))
