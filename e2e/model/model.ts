// A generated workspace, described so that what a clean build gives can be worked out without building it.
import type { Files } from '../harness/index.ts';

/** `installed`: in a file that an installer writes. `written`: in one that the module's own macro writes. */
export const ORIGINS = [
  'source',
  'included',
  'variable',
  'outside',
  'beside',
  'linked',
  'installed',
  'written',
] as const;

const IN_CHECKOUT = `(lambda parts (apply build-path (collection-file-path "info.rkt" "prepared") 'up 'up 'up parts))`;

/** Its pre-installer copies `given/` to `made/`. */
const PREPARED: Files = {
  'collects/prepared/info.rkt': '#lang info\n(define pre-install-collection "prepare.rkt")',
  'collects/prepared/prepare.rkt': `#lang racket/base
(provide pre-installer)
(define (pre-installer top)
  (define (at . parts) (simplify-path (apply ${IN_CHECKOUT} parts) #f))
  (unless (directory-exists? (at "made")) (make-directory (at "made")))
  (for ([name (directory-list (at "given"))]) (copy-file (at "given" name) (at "made" name) #t)))`,
};

export interface Module {
  /** A module requires only those with a lower id. Collections still form cycles. */
  id: number;
  collection: string;
  /** From the collection's folder. What is in `drafts/` is compiled only if something requires it. */
  path: string;
  constant: number;
  /** Where its constant stands. No scan can tell the name of the variable, or of the file that a macro reads. */
  origin: (typeof ORIGINS)[number];
  /** Every other one changes the `main` submodule. The rest change the source without changing the bytecode. */
  remark: number;
  malformed: boolean;
  requires: { id: number; file: string; relative: boolean }[];
}

export interface Model {
  modules: Module[];
  /** For each collection that has a launcher, its name. */
  launchers: Record<string, string>;
}

export const fileOf = ({ collection, path }: Module) => `collects/${collection}/${path}`;

const collectionsOf = ({ modules }: Model) => [...new Set(modules.map(({ collection }) => collection))];

/** The module that a require leads to, unless that has been deleted or renamed. */
function targetOf({ modules }: Model, { id, file }: Module['requires'][number]) {
  return modules.find((module) => module.id === id && fileOf(module) === file);
}

export function filesOf(model: Model): Files {
  const files: Files = { ...PREPARED };
  for (const collection of collectionsOf(model)) {
    const launcher = model.launchers[collection];
    files[`collects/${collection}/info.rkt`] = [
      `#lang info\n(define compile-omit-paths '("drafts"))\n(define compile-depends '("prepared"))`,
      launcher
        ? `(define racket-launcher-names '("${launcher}")) (define racket-launcher-flags '(("-n")))`
        : '',
    ].join('\n');
  }
  for (const module of model.modules) {
    files[fileOf(module)] = sourceOf(module);
    if (module.origin === 'included')
      files[`${fileOf(module)}d`] = `(define constant${module.id} ${module.constant})\n`;
  }
  return files;
}

/** What a build reads besides the committed files. Nx's daemon drops variables with such names. */
export function surroundingsOf({ modules }: Model) {
  const from = (origin: Module['origin'], prefix: string): Record<string, string> =>
    Object.fromEntries(
      modules
        .filter((each) => each.origin === origin)
        .map(({ id, constant }) => [prefix + id, `${constant}`]),
    );
  return {
    variables: from('variable', 'BUILD_CONSTANT'),
    files: from('outside', 'constant'),
    nearby: {
      ...from('beside', '../beside/constant'),
      ...from('installed', 'given/constant'),
      'given/always': '',
    },
    links: from('linked', 'links/constant'),
  };
}

function definitionOf({ id, origin, path, constant }: Module) {
  if (origin === 'source') return `(define constant${id} ${constant})`;
  if (origin === 'included') return `(include "${path.split('/').at(-1)}d")`;
  const name = `(format "constant~a" ${id})`;
  const near = (folder: string) => `(simplify-path (${IN_CHECKOUT} ${folder} ${name}) #f)`;
  const read = (path: string) => `(call-with-input-file ${path} read)`;
  const values = {
    variable: `(string->number (getenv (format "BUILD_CONSTANT~a" ${id})))`,
    outside: read(`(build-path (getenv "OUTSIDE") ${name})`),
    beside: read(near(`'up "beside"`)),
    linked: read(near('"links"')),
    installed: read(near('"made"')),
    written: `(begin (with-output-to-file ${near('"written"')} #:exists 'truncate (lambda () (write ${constant})))
      '${read(near('"written"'))})`,
  };
  return `(define-syntax (found form) (datum->syntax form ${values[origin]})) (define constant${id} (found))`;
}

/** Only some modules have a contract, which is slow to compile. Only some dependents require a `main`. */
const hasContract = (id: number) => id % 4 === 1;
const requiresMain = (id: number, other: number) => (id + other) % 3 === 0;
const inMain = ({ remark }: Module) => Math.ceil(remark / 2);

/** The body of a function, the order of a structure's fields and a contract follow the constant, if it is in the source. */
function partsOf({ id, origin, constant }: Module) {
  const number = origin === 'source' ? constant : 10;
  const fields = number % 2 === 0 ? 'left right' : 'right left';
  const fits = `fits${id}`;
  const provided = hasContract(id)
    ? `(require racket/contract/base) (provide (contract-out [${fits} (-> (</c ${number}) any)]))`
    : `(provide ${fits})`;
  return {
    source: `(provide body${id} (struct-out pair${id})) ${provided}
(define (body${id} n) (* n ${number})) (struct pair${id} (${fields})) (define (${fits} n) 1)`,
    value: 2 * number + (number % 2) + Number(!hasContract(id) || 50 < number),
  };
}

const useOfParts = (id: number) =>
  `(body${id} 2) (pair${id}-left (pair${id} 0 1)) (with-handlers ([exn:fail? (lambda (_) 0)]) (fits${id} 50))`;

/** A dependent takes in a module's constant by inlining, and its macro's number by expansion. */
function sourceOf(module: Module) {
  const { id, requires } = module;
  const up = '../'.repeat(module.path.split('/').length);
  const paths = requires.map(({ id: other, file, relative }) => {
    const path = file.replace('collects/', '');
    const written = relative ? `"${up}${path}"` : `(lib "${path}")`;
    return requiresMain(id, other) ? `${written} (submod ${written} main)` : written;
  });
  const uses = requires
    .map(
      ({ id: other }) =>
        `constant${other} (macro${other}) ${useOfParts(other)} ${requiresMain(id, other) ? `in-main${other}` : ''}`,
    )
    .join(' ');
  return `#lang racket/base
(require racket/include (for-syntax racket/base) ${paths.join(' ')})
(provide constant${id} macro${id} value${id})
${definitionOf(module)}
${partsOf(module).source}
(define-syntax (macro${id} form) #'(+ ${100 * id} constant${id} ${requires.map((other) => `(macro${other.id})`).join(' ')}))
(define value${id} (+ constant${id} ${uses}))${module.malformed ? ' (unbound)' : ''}
(module+ main (provide in-main${id}) (define in-main${id} ${inMain(module)}))
;; ${module.remark}
`;
}

/** What the module's `value` is, or undefined if it cannot be compiled. */
export function valueOf(model: Model, module: Module): number | undefined {
  const macro = (each: Module | undefined): number =>
    !each || each.malformed
      ? NaN
      : each.requires.reduce(
          (sum, other) => sum + macro(targetOf(model, other)),
          100 * each.id + each.constant,
        );
  const takenFrom = (each: Module | undefined): number =>
    each ? each.constant + partsOf(each).value + (requiresMain(module.id, each.id) ? inMain(each) : 0) : NaN;
  const constants = module.requires.reduce((sum, other) => sum + takenFrom(targetOf(model, other)), 0);
  const value = macro(module) - 100 * module.id + constants;
  return Number.isNaN(value) ? undefined : value;
}

export function compiledModules(model: Model): Module[] {
  const compiled = new Set(model.modules.filter(({ path }) => !path.startsWith('drafts/')));
  for (const module of compiled) {
    for (const target of module.requires.flatMap((other) => targetOf(model, other) ?? []))
      compiled.add(target);
  }
  return [...compiled];
}

export function builds(model: Model): boolean {
  return compiledModules(model).every((module) => valueOf(model, module) !== undefined);
}

/** The bytecode and launchers of a clean build. */
export function outputsOf(model: Model): string[] {
  const sources = [
    ...Object.keys(PREPARED),
    ...compiledModules(model).map(fileOf),
    ...collectionsOf(model).map((name) => `collects/${name}/info.rkt`),
  ];
  return [
    ...sources.flatMap((file) =>
      ['zo', 'dep'].map((suffix) => file.replace(/([^/]+)\.(\w+)$/, `compiled/$1_$2.${suffix}`)),
    ),
    ...collectionsOf(model)
      .flatMap((name) => model.launchers[name] || [])
      .flatMap((name) => [`dist/bin/${name}`, `dist/bin/${name}.cmd`]),
  ].sort();
}
