#lang racket/base
;; Tells a connection to a server that the work started from any other. Only the tracer runs this.
(require "linux.rkt")
(provide own-socket! bound! connected! other-connections socket-path display?)

(define-values (AF_UNSPEC AF_UNIX AF_INET AF_INET6 AF_NETLINK) (values 0 1 2 10 16))

;; As /proc names them, such as "socket:[1234]".
(define own-sockets (make-hash))
;; Ports, and the names of abstract Unix sockets.
(define own-addresses (make-hash))
;; Those that nobody listened on. A test may well knock until its server is up.
(define tried (make-hash))
(define others null)

(define (own-socket! name) (hash-set! own-sockets name #t))

(define (family-of address) (if (< (bytes-length address) 3) AF_UNSPEC (get address 0 2)))

(define (socket-path address)
  (and (= (family-of address) AF_UNIX)
       (not (zero? (bytes-ref address 2)))
       (car (regexp-match #rx#"^[^\0]*" address 2))))

;; An X server of this machine, by a path or by an abstract name. One is taken to be as good as another.
(define (display? address)
  (and (= (family-of address) AF_UNIX) (regexp-match? #px#"^\0?/tmp/[.]X11-unix/X\\d+\0*$" address 2)))

(define (port-of address)
  (define size (cond [(= (family-of address) AF_INET) 8] [(= (family-of address) AF_INET6) 24] [else +inf.0]))
  (and (>= (bytes-length address) size) (integer-bytes->integer address #f #t 2 4)))

;; The loopback addresses, and the unspecified one, which stands for them.
(define (local? address)
  (if (= (family-of address) AF_INET)
      (regexp-match? #rx#"^(\177|\0\0\0\0)" address 4)
      (regexp-match? #px#"^\0{10}(\0{5}[\0\1]|\377\377\177)" address 8)))

;; Gives whether the system has chosen the address. Racket binds the port that it got for IPv4 once more for IPv6.
(define (bound! address)
  (define port (port-of address))
  (hash-set! own-addresses (or port address) #t)
  (if port
      (or (zero? port) (all-own? (servers-on port)))
      (and (memv (family-of address) (list AF_UNSPEC AF_NETLINK)) #t)))

(define (all-own? servers) (and (pair? servers) (andmap (lambda (name) (hash-ref own-sockets name #f)) servers)))

;; The sockets that take connections or datagrams on a port.
(define (servers-on port)
  (for*/list ([table '("tcp" "tcp6" "udp" "udp6")]
              [file (in-value (string-append "/proc/net/" table))]
              #:when (file-exists? file)
              [row (call-with-input-file* file (lambda (in) (server-rows in (regexp-match? #rx"tcp" table))))]
              #:when (= port (string->number (bytes->string/latin-1 (car row)) 16)))
    (bytes-append #"socket:[" (caddr row) #"]")))

;; Each is (PORT STATE INODE). The kernel lists the TCP sockets that listen first, and the rest are many.
(define (server-rows in tcp?)
  (for*/list ([line (in-bytes-lines in)]
              [row (in-value (regexp-match #px#"^ *\\d+: \\w+:(\\w+) \\S+ (\\w+)(?: +\\S+){5} +(\\d+)" line))]
              #:when row
              #:break (and tcp? (not (equal? (caddr row) #"0A")))
              #:when (or tcp? (equal? (caddr row) #"07")))
    (cdr row)))

(define served (make-hasheqv))

;; For any address but a path. Gives whether it stays within the work.
(define (connected! address)
  (define (other! name) (unless (member name others) (set! others (cons name others))) #f)
  (define port (port-of address))
  (cond
    [(memv (family-of address) (list AF_UNSPEC AF_NETLINK)) #t]
    [(= (family-of address) AF_UNIX) (or (hash-ref own-addresses address #f) (other! "a Unix socket"))]
    [(not port) (other! "an address of an unknown kind")]
    ;; The C library connects to port 0, and sends nothing, to learn the route to an address.
    [(or (zero? port) (hash-ref served port #f)) #t]
    [(not (local? address)) (other! "another machine")]
    [else
     (define servers (servers-on port))
     (cond [(null? servers) (hash-set! tried port #t) #f]
           [(all-own? servers) (hash-set! served port #t) #t]
           [else (other! (format "port ~a" port))])]))

;; In words, such as "port 5432".
(define (other-connections)
  (append others
          (for/list ([port (in-hash-keys tried)]
                     #:unless (or (hash-ref own-addresses port #f) (hash-ref served port #f)))
            (format "port ~a" port))))
