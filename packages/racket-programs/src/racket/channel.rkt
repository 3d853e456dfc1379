#lang racket/base
;; How every program talks with the engine. process/messages.ts is the other side.
;;
;; A message is a list (KIND FIELD ...) on a line of its own, as `write` gives it. Requests come on standard input, and
;; replies go to standard output. Other code may print there too, so a reply's line starts with `#plt `. A program whose
;; standard streams are the user's has a file or another descriptor in their place.
(provide next-request request-waiting? end-with-engine! reply! reply->bytes reply-to! open-no-input)

(define standard-input (current-input-port))
(define from-engine standard-input)
(define to-engine (current-output-port))

;; Gives `eof` once the engine has gone.
(define (next-request [in from-engine])
  (define request (call-with-default-reading-parameterization (lambda () (read in))))
  (unless (eof-object? request) (read-bytes-line in))
  request)

(define (request-waiting?) (or (byte-ready? standard-input) (byte-ready? from-engine)))

;; From now on a thread watches the input, so that this process ends with the engine even inside an endless loop.
(define (end-with-engine!)
  (define-values (relayed relay) (make-pipe))
  (set! from-engine relayed)
  (void (thread (lambda ()
                  (for ([line (in-bytes-lines standard-input)]) (write-bytes (bytes-append line #"\n") relay))
                  (exit 1)))))

;; The user's code may have set any of the printer's parameters, and may have left a line open.
(define (reply->bytes message)
  (define text (open-output-bytes))
  (write-string "\n#plt " text)
  (parameterize ([print-graph #f] [print-pair-curly-braces #f] [print-boolean-long-form #f] [print-hash-table #t]
                 [print-reader-abbreviations #f] [read-case-sensitive #t] [read-accept-bar-quote #t])
    (write message text))
  (newline text)
  (get-output-bytes text))

(define (reply! . message)
  (write-bytes (reply->bytes message) to-engine)
  (flush-output to-engine))

(define (reply-to! port) (set! to-engine port))

;; For the user's code and its subprocesses, which must not read the engine's requests.
(define (open-no-input) (open-input-file (if (eq? (system-type) 'windows) "NUL" "/dev/null")))
