export type Kind = 'library' | 'program';

const GREETING = `(define (greeting who)
  (string-append "Hello, " who "!"))

(module+ test
  (require rackunit)
  (check-equal? (greeting "world") "Hello, world!"))
`;

/** The files of a new collection. `name` must be a valid collection name, which needs no escapes in a string. */
export function scaffold(name: string, kind: Kind): Record<string, string> {
  const info = `#lang info\n\n(define name "${name}")\n`;
  const library = `#lang racket/base\n\n(provide greeting)\n\n${GREETING}`;
  if (kind === 'library') return { 'info.rkt': info, 'main.rkt': library };
  return {
    'info.rkt': `${info}(define racket-launcher-names '("${name}"))
(define racket-launcher-libraries '("main.rkt"))
`,
    'main.rkt': `${library}
(module+ main
  (require racket/cmdline)
  (command-line
   #:program "${name}"
   #:args ([who "world"])
   (displayln (greeting who))))
`,
  };
}
