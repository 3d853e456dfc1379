#lang racket/base
(require rackunit "../channel.rkt")

(test-case "a reply has a marked line of its own"
  (check-equal? (reply->bytes '(done "two\nlines" #"\377")) #"\n#plt (done \"two\\nlines\" #\"\\377\")\n"))

(test-case "the user's settings of the printer do not reach a reply"
  (define shared (list 'quote 'Name))
  (define message (list 'done shared shared #t (hasheq 'a 1)))
  (check-equal? (parameterize ([print-graph #t] [print-pair-curly-braces #t] [print-boolean-long-form #t]
                               [print-reader-abbreviations #t] [print-hash-table #f] [read-case-sensitive #f])
                  (reply->bytes message))
                #"\n#plt (done (quote Name) (quote Name) #t #hasheq((a . 1)))\n"))

(test-case "nor do those of the reader reach a request"
  (check-equal? (parameterize ([read-case-sensitive #f]) (next-request (open-input-string "(run Name)\n"))) '(run Name)))

(test-case "a request is taken with the end of its line, and no more"
  (define in (open-input-string "(first)\n(second)\n"))
  (check-equal? (next-request in) '(first))
  (check-equal? (peek-char in) #\()
  (check-equal? (next-request in) '(second))
  (check-equal? (next-request in) eof))

(test-case "replies can be sent to another port"
  (define port (open-output-bytes))
  (reply-to! port)
  (reply! 'ready 1)
  (check-equal? (get-output-bytes port) #"\n#plt (ready 1)\n"))
