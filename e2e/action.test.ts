// Every kind of input against every kind of step. Each expression gives 1, and 2 once its input has changed.
import { chmodSync, symlinkSync, utimesSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import type { Workspace } from './harness/index.ts';
import { observe } from './harness/observe.ts';
import { base, computed, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

const at = (path: string) =>
  `(simplify-path (build-path (collection-file-path "info.rkt" "anchor") 'up 'up 'up "${path}") #f)`;
const twoIf = (condition: string) => `(if ${condition} 2 1)`;

const KINDS = {
  file: `(file->value ${at('data/file')})`,
  list: `(length (directory-list ${at('data/list')}))`,
  'tool-folder': `(length (directory-list ${at('data/tools')}))`,
  identity: twoIf(
    `(= (file-or-directory-identity ${at('data/current')}) (file-or-directory-identity ${at('data/v2/inner')}))`,
  ),
  resolved: twoIf(
    `(with-handlers ([exn:fail? not]) (module-path-index-resolve (module-path-index-join (string->symbol "later") #f)))`,
  ),
  kind: twoIf(`(directory-exists? ${at('data/kind')})`),
  size: `(file-size ${at('data/size')})`,
  mode: twoIf(`(bitwise-bit-set? (file-or-directory-permissions ${at('data/mode')} 'bits) 2)`),
  time: `(quotient (file-or-directory-modify-seconds ${at('data/time')}) 1000)`,
  link: `(string->number (path->string (resolve-path ${at('data/link')})))`,
  variable: '(string->number (getenv "NUMBER"))',
  names: twoIf('(member #"SECOND" (environment-variables-names (current-environment-variables)))'),
  program: twoIf('(find-executable-path "optional-tool")'),
  module: `(dynamic-require (string->symbol "plug") 'value)`,
  collection: twoIf('(collection-file-path "flag" "later" #:fail (lambda (_) #f))'),
  beside: `(file->value ${at('../beside/file')})`,
  home: `(file->value (build-path (find-system-path 'home-dir) "file"))`,
  opened: `(begin (close-output-port (open-output-file ${at('data/opened')} #:exists 'update)) (file->value ${at('data/opened')}))`,
  above: `(file->value (build-path ${at('data/current')} 'up "number"))`,
  copied: `(let ([copy (make-temporary-file)]) (delete-file copy) (copy-file ${at('data/mode')} copy)
    (begin0 ${twoIf("(bitwise-bit-set? (file-or-directory-permissions copy 'bits) 2)")} (delete-file copy)))`,
  'own-link': `(let ([link (make-temporary-file)])
    (delete-file link) (make-file-or-directory-link ${at('data/target')} link) (begin0 (file->value link) (delete-file link)))`,
};
const NAMES = Object.keys(KINDS).sort();
const STEPS = ['module', 'test', 'manual', 'installer'] as const;

const filesOf = ([name, expression]: [string, string]) => ({
  [`collects/compiled-with/${name}.rkt`]: computed(expression, 'racket/file'),
  [`collects/tested/${name}.rkt`]: holds(`(= 1 ${expression})`),
  [`collects/shown/${name}.scrbl`]: `#lang scribble/base\n@(require racket/file)\n@(format "value ~a" ${expression})`,
  [`collects/installed/${name}/info.rkt`]: info('(define install-collection "install.rkt")'),
  [`collects/installed/${name}/install.rkt`]: base(`(require racket/file) (provide installer)
    (define (installer top here) (write-to-file ${expression} (build-path here "value") #:exists 'truncate))`),
});

function become(workspace: Workspace, number: number) {
  const text = `${number}`;
  for (const path of ['data', 'collects/later', '../tools']) workspace.remove(path);
  workspace.write({
    ...Object.fromEntries(
      ['data/file', 'data/opened', 'data/target', '../beside/file', '../home/file'].map((file) => [
        file,
        text,
      ]),
    ),
    'data/list/one': '',
    'data/tools/one': '',
    'data/size': 'x'.repeat(number),
    ...Object.fromEntries(
      [1, 2].flatMap((each) =>
        [`data/v${each}/number`, `data/v${each}/inner/file`].map((file) => [file, `${each}`]),
      ),
    ),
    'data/mode': '',
    'data/time': '',
    'collects/plug/main.rkt': base(`(provide value) (define value ${number})`),
    ...(number === 2 && {
      'data/list/two': '',
      'data/tools/node_modules/file': '',
      'data/kind/file': '',
      'collects/later/flag': '',
      'collects/later/main.rkt': base(''),
      '../tools/optional-tool': '',
    }),
  });
  if (number === 2) chmodSync(workspace.path('../tools/optional-tool'), 0o755);
  chmodSync(workspace.path('data/mode'), number === 2 ? 0o644 : 0o640);
  utimesSync(workspace.path('data/time'), 1000 * number, 1000 * number);
  symlinkSync(text, workspace.path('data/link'));
  symlinkSync(`v${number}/inner`, workspace.path('data/current'));
  const PATH = [workspace.env.PATH, workspace.path('../tools')].join(delimiter);
  return { NUMBER: text, PATH, ...(number === 2 && { SECOND: '' }) };
}

/** What each step has done anew, and the values that it has come to. */
async function runAll(workspace: Workspace, env: Record<string, string>) {
  const named = (output: string, pattern: RegExp) =>
    [...output.matchAll(pattern)].map(([, name]) => name).sort();
  const setup = (await workspace.plt(['setup', '-v'], { env })).output;
  const tests = await pltTest(workspace, ['-x', 'tested'], { env });
  const docs = (await workspace.plt(['docs'], { env })).output;
  const { values } = await observe(
    workspace,
    NAMES.map((name) => `compiled-with/${name} value`),
  );
  return {
    done: {
      module: named(setup, /^compiling collects\/compiled-with\/(.*)\.rkt$/gm),
      test: [...tests.passed, ...tests.failed].sort(),
      manual: named(docs, /^rendered dist\/docs\/(.*)\/index\.html/gm),
      installer: named(setup, /^running collects\/installed\/(.*)\/install\.rkt$/gm),
    },
    values: Object.fromEntries(
      NAMES.map((name, index) => [
        name,
        [
          values[index],
          tests.failed.includes(name) ? '2' : '1',
          /value (\d+)/.exec(workspace.read(`dist/docs/${name}/index.html`))?.[1],
          workspace.read(`collects/installed/${name}/value`),
        ],
      ]),
    ),
  };
}

const everyStep = (names: string[]) => Object.fromEntries(STEPS.map((step) => [step, names]));
const everyKind = (value: string) => Object.fromEntries(NAMES.map((name) => [name, STEPS.map(() => value)]));

test(
  'each step is done again when any kind of input changes, and is reused in a clone until then',
  { timeout: 600_000 },
  async () => {
    const origin = await testedWorkspace({
      '.gitignore': 'node_modules\ncompiled/\ndist/\ndata/\nvalue\n',
      'collects/anchor/info.rkt': info(''),
      'collects/shown/info.rkt': info(
        `(define scribblings '(${NAMES.map((name) => `("${name}.scrbl")`).join(' ')}))`,
      ),
      ...Object.assign({}, ...Object.entries(KINDS).map(filesOf)),
    });
    const first = become(origin, 1);
    await origin.commit();
    expect(await runAll(origin, first)).toEqual({ done: everyStep(NAMES), values: everyKind('1') });

    const clone = await origin.clone();
    const same = become(clone, 1);
    clone.write({ 'data/unread': '', 'collects/other/main.rkt': base('') });
    expect(await runAll(clone, same)).toEqual({ done: everyStep([]), values: everyKind('1') });

    expect(await runAll(clone, become(clone, 2))).toEqual({ done: everyStep(NAMES), values: everyKind('2') });
  },
);
