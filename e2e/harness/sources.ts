import type { Files } from './folder.ts';

export const base = (body: string) => `#lang racket/base\n${body}\n`;
export const info = (body: string) => `#lang info\n${body}\n`;

/** A module whose `value` is worked out while it compiles. */
export const computed = (expression: string, requires = '') =>
  base(`(require (for-syntax racket/base ${requires})) (provide value)
(define-syntax (now form) (datum->syntax #'here (list 'quote ${expression})))
(define value (now))`);

export const launcher = (name: string, library = 'main.rkt') =>
  `(define racket-launcher-names '("${name}")) (define racket-launcher-libraries '("${library}"))`;

/** `report` requires `tally`, and inlines its constant. `aside` has nothing to do with either. */
export const THREE_COLLECTIONS: Files = {
  'collects/tally/main.rkt': base('(provide start) (define start 10)'),
  'collects/report/info.rkt': info(launcher('report')),
  'collects/report/main.rkt': base(
    '(require tally) (provide value) (define value (+ start 1)) (module+ main (displayln value))',
  ),
  'collects/aside/main.rkt': base('(provide value) (define value 0)'),
};
