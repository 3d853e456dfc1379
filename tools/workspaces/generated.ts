const MODULES = 10;
const CHAINS = 4;

/**
 * The files of a workspace of `count` collections (20 or more) of ten modules each. Two fifths form four deep
 * chains; two fifths fan out from `hub` and into `sink`; one fifth are a single cycle.
 */
export function generateCollections(count: number): Record<string, string> {
  const depth = Math.floor((count * 2) / 5 / CHAINS);
  const cycle = range(Math.floor(count / 5));
  const fan = range(count - depth * CHAINS - cycle.length - 2).map((index) => `fan-${index}`);
  const collections = [
    ...range(CHAINS).flatMap((chain) =>
      range(depth).map((link) =>
        collection(`chain-${chain}-${link}`, link > 0 ? [`chain-${chain}-${link - 1}`] : []),
      ),
    ),
    collection('hub', []),
    ...fan.map((name) => collection(name, ['hub'])),
    collection('sink', fan),
    // Collections may form a cycle but modules may not, so each one requires the next one's first module.
    ...cycle.map((index) => collection(`cycle-${index}`, [`cycle-${(index + 1) % cycle.length}/part-0`])),
  ];
  return Object.fromEntries(collections.flat());
}

function collection(name: string, requires: string[]): [file: string, content: string][] {
  const parts = range(MODULES - 1).map((index) => `part-${index}`);
  return [
    [`collects/${name}/info.rkt`, `#lang info\n(define name "${name}")\n`],
    ...parts.map((part, index): [string, string] => [
      `collects/${name}/${part}.rkt`,
      module(index > 0 ? [`"part-${(index - 1) >> 1}.rkt"`] : []),
    ]),
    [`collects/${name}/main.rkt`, module([...parts.map((part) => `"${part}.rkt"`), ...requires])],
  ];
}

function module(requires: string[]): string {
  return [
    '#lang racket/base',
    ...requires.map((path, index) => `(require (only-in ${path} [weight weight-${index}]))`),
    '(provide weight)',
    `(define (weight) (+ 1${requires.map((_, index) => ` (weight-${index})`).join('')}))`,
    '',
  ].join('\n');
}

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}
