// The files of a new collection or package. Each `name` must be a valid collection name, which needs no escapes.

export type ScaffoldKind = 'library' | 'program';

const LIBRARY = `#lang racket/base

(provide greeting)

(define (greeting who)
  (string-append "Hello, " who "!"))

(module+ test
  (require rackunit)
  (check-equal? (greeting "world") "Hello, world!"))
`;

export function collectionFiles(name: string, kind: ScaffoldKind): Record<string, string> {
  return {
    'info.rkt': `#lang info\n\n(define name "${name}")\n${launcherFields(name, kind)}`,
    'main.rkt': mainModule(name, kind),
  };
}

export function packageFiles(name: string, kind: ScaffoldKind): Record<string, string> {
  return {
    'info.rkt': `#lang info

(define collection "${name}")
(define version "0.1")
(define deps '("base"))
(define build-deps '("racket-doc" "rackunit-lib" "scribble-lib"))
(define scribblings '(("scribblings/${name}.scrbl" ())))
${launcherFields(name, kind)}`,
    'main.rkt': mainModule(name, kind),
    [`scribblings/${name}.scrbl`]: manual(name, kind),
  };
}

function launcherFields(name: string, kind: ScaffoldKind): string {
  if (kind === 'library') return '';
  return `(define racket-launcher-names '("${name}"))
(define racket-launcher-libraries '("main.rkt"))
`;
}

function mainModule(name: string, kind: ScaffoldKind): string {
  if (kind === 'library') return LIBRARY;
  return `${LIBRARY}
(module+ main
  (require racket/cmdline)
  (command-line
   #:program "${name}"
   #:args ([who "world"])
   (displayln (greeting who))))
`;
}

function manual(name: string, kind: ScaffoldKind): string {
  const usage = kind === 'program' ? `The command @exec{${name} WHO} prints a greeting.\n\n` : '';
  return `#lang scribble/manual
@(require (for-label racket/base ${name}))

@title{${name}}

${usage}@defmodule[${name}]

@defproc[(greeting [who string?]) string?]{
  Returns a greeting for @racket[who].
}
`;
}
