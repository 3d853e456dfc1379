#lang racket/base
;; Starts the user's command. Its words are byte strings, which no locale can spoil.
(require "../channel.rkt")
(provide start-command)

(define no-input (open-no-input))

(define (executable? path)
  (and (file-exists? path) (or (eq? (system-type) 'windows) (memq 'execute (file-or-directory-permissions path)))))

;; `output` and `errors` are ports, or #f for pipes. Gives what `subprocess` does, or four #f if there is no such program.
(define (start-command words output errors)
  (define program (car words))
  (define path
    (cond [(equal? program #"") #f]
          [(regexp-match? #rx#"[/\\]" program) (path->complete-path (bytes->path program))]
          [else (find-executable-path (bytes->path program))]))
  (if (and path (executable? path))
      (apply subprocess output no-input errors path (cdr words))
      (values #f #f #f #f)))
