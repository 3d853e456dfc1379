import { beforeAll, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';

const lines = (...all: string[]) => `${all.join('\n')}\n`;
const info = (name: string, ...more: string[]) =>
  lines('#lang info', `(define collection "${name}")`, `(define scribblings '(("${name}.scrbl")))`, ...more);
const manual = (...body: string[]) => lines('#lang scribble/manual', ...body);
const SITE = 'http://127.0.0.1:9/racket';
const PAN = `'(lib "pan/pan.scrbl")`;
const ladle = (...body: string[]) =>
  manual(
    '@(require (for-label ladle ladle/lang))',
    '@title{Ladle}',
    '@defmodule[ladle]',
    '@defstruct*[bowl ([size any])]',
    ...body,
    '@include-section["uses.scrbl"]',
  );
const SCOOP = '@defthing[scoop any]';
const LANGUAGE = manual('@title{Language}', '@defmodulelang[ladle/lang]');

let workspace: Workspace;
const docs = (...flags: string[]) => workspace.plt(['docs', ...flags], { reject: false });
const warnings = ({ output }: { output: string }) => output.match(/^\S+ warning: .*/gm) ?? [];

beforeAll(async () => {
  workspace = await createWorkspace(
    {
      'ladle/info.rkt': info('ladle'),
      'ladle/main.rkt': lines(
        '#lang racket/base',
        '(require "private/inner.rkt")',
        '(define scoop 1)',
        '(struct bowl (size))',
        '(provide scoop (struct-out bowl)',
        '         drip)',
      ),
      'ladle/private/inner.rkt': lines(
        '#lang racket/base',
        '(provide drip hidden)',
        '(define-values (drip hidden) (values 1 2))',
      ),
      'ladle/lang.rkt': lines(
        '#lang racket/base',
        '(require ladle)',
        '(provide car if scoop stir)',
        '(define-syntax-rule (stir) 1)',
      ),
      'ladle/ladle.scrbl': ladle(SCOOP),
      'ladle/uses.scrbl': LANGUAGE,
    },
    { pluginOptions: { docsSite: SITE } },
  );
});

test('undocumented exports are counted, and are named and fail --strict once a collection says which it allows', async () => {
  const drip = 'ladle/main.rkt:6:9: warning: no manual documents the export `drip` from ladle';
  const lenient = await docs('--strict');
  expect([lenient.exitCode, warnings(lenient)]).toEqual([
    0,
    [
      "ladle/ladle.scrbl: warning: 2 undocumented exports; to list and check them, add (define undocumented-exports '()) to ladle/info.rkt",
    ],
  ]);

  workspace.write('ladle/info.rkt', info('ladle', "(define undocumented-exports '(stir))"));
  const strict = await docs('--strict');
  expect([strict.exitCode, warnings(strict)]).toEqual([1, [drip]]);
  expect(strict.output).toContain('reused dist/docs/ladle/index.html');

  workspace.write('ladle/info.rkt', info('ladle', '(define undocumented-exports "stir")'));
  expect((await docs()).stderr).toMatch(/info\.rkt:4:\d+: `undocumented-exports` must be a list of symbols/);
});

test('a main module is public without a defmodule, and a new export is seen though the manual is the same', async () => {
  const module = (names: string) => lines('#lang racket/base', `(provide ${names})`, '(define whisk 1)');
  workspace.write({
    'ladle/info.rkt': info('ladle', "(define undocumented-exports 'all)"),
    'fork/info.rkt': info('fork', "(define undocumented-exports '())"),
    'fork/fork.scrbl': manual('@title{Fork}'),
    'fork/main.rkt': module(''),
  });
  expect(warnings(await docs())).toEqual([]);
  workspace.write('fork/main.rkt', module('whisk'));
  expect(warnings(await docs())).toEqual([
    'fork/main.rkt:2:9: warning: no manual documents the export `whisk` from fork',
  ]);
  workspace.remove('fork');
});

test('a warning has the line of its form, in the included file that has it', async () => {
  const uses = (comment: string) =>
    manual(
      '@(require (for-label ladle) "shared.rkt")',
      '@title{Uses}',
      comment,
      'A drip is no @racket[scoop], and "nowhere" is no tag.',
      '@section[#:tag "twice"]{One}',
      '@tech{Wooden',
      'spoons} and @secref["nowhere"] and @racketblock[(list',
      '  drip drip)]',
      '@section[#:tag "twice"]{Two}',
      '@seclink["nowhere"]{Again}, and @(handle).',
      '@secref["top" #:doc \'(lib "scribblings/guide/guide.scrbl")] @other-doc[\'(lib "ladle/gone.scrbl")]',
    );
  workspace.write({
    'ladle/shared.rkt': lines(
      '#lang racket/base',
      '(require scribble/manual)',
      '(provide handle)',
      '(define (handle) (elemref "handle" "this"))',
    ),
    'ladle/ladle.scrbl': ladle(SCOOP, 'Also @racket[drip].'),
    'ladle/uses.scrbl': uses('@; @secref["nowhere"]'),
  });
  const expected = (shift: number) => [
    'ladle/ladle.scrbl:7:13: warning: no manual documents `drip` from ladle',
    'ladle/shared.rkt:4:17: warning: no element has the tag "handle"',
    `ladle/uses.scrbl:${7 + shift}:0: warning: nothing defines the term "wooden spoon"`,
    `ladle/uses.scrbl:${8 + shift}:12: warning: no section has the tag "nowhere"`,
    `ladle/uses.scrbl:${9 + shift}:2: warning: no manual documents \`drip\` from ladle`,
    `ladle/uses.scrbl:${10 + shift}:0: warning: the section tag "twice" is defined twice`,
    `ladle/uses.scrbl:${11 + shift}:0: warning: no section has the tag "nowhere"`,
    `ladle/uses.scrbl:${12 + shift}:60: warning: no section has the tag "top" in ladle/gone.scrbl`,
  ];
  expect(warnings(await docs())).toEqual(expected(0));
  workspace.write('ladle/uses.scrbl', uses('@;{ @racket[drip]\n}'));
  expect(warnings(await docs())).toEqual(expected(1));
});

test('a test that asks setup/xref sees the manuals as they are now, without plt docs', async () => {
  const asks = (how: string) =>
    lines(
      '#lang racket/base',
      '(require scribble/xref)',
      how,
      '(define xref (load-collections-xref))',
      "(define tag (xref-binding->definition-tag xref '(ladle scoop) #f))",
      '(unless tag (error "scoop is undocumented"))',
      '(unless (member tag (map entry-tag (xref-index xref))) (error "scoop is not in the index"))',
    );
  workspace.write({
    'ladle/ladle.scrbl': ladle(SCOOP),
    'ladle/uses.scrbl': LANGUAGE,
    'checks/info.rkt': lines('#lang info', '(define collection "checks")'),
    'checks/plain.rkt': asks('(require setup/xref)'),
    // The scan cannot tell that this one asks.
    'checks/hidden.rkt': asks(
      '(define load-collections-xref (dynamic-require (string->symbol "setup/xref") \'load-collections-xref))',
    ),
  });
  await workspace.commit();
  const clone = await workspace.clone({ shareCache: true });
  const run = (folder: Workspace, file: string) =>
    folder.plt(['test', `checks/${file}.rkt`], { reject: false });
  expect(await run(clone, 'plain')).toMatchObject({ exitCode: 0 });
  expect(await run(workspace, 'hidden')).toMatchObject({ exitCode: 0 });
  expect((await workspace.plt(['why', 'checks/plain.rkt'])).output).toContain('its pass would be reused');
  expect((await run(clone, 'hidden')).output).toContain('1 reused');

  for (const [folder, file] of [
    [clone, 'plain'],
    [workspace, 'hidden'],
  ] as const) {
    folder.write('ladle/ladle.scrbl', ladle());
    const { exitCode, output } = await run(folder, file);
    expect([exitCode, output]).toEqual([1, expect.stringContaining('scoop is undocumented')]);
  }
  // With nothing stored, the first run finds the index of a manual that has since changed.
  workspace.write('ladle/ladle.scrbl', ladle(SCOOP));
  await workspace.plt(['docs']);
  await workspace.plt(['exec', '--', 'racket', 'checks/plain.rkt']);
  workspace.write({ 'ladle/ladle.scrbl': ladle(), 'checks/new.rkt': workspace.read('checks/hidden.rkt') });
  expect((await run(workspace, 'new')).output).toContain('scoop is undocumented');
});

test('with installed documentation, outside links are exact and have their titles', async () => {
  workspace.write({
    '../pan/info.rkt': info('pan'),
    '../pan/main.rkt': lines(
      '#lang racket/base',
      '(provide fry burn)',
      '(define-values (fry burn) (values 1 2))',
    ),
    '../pan/pan.scrbl': manual(
      '@(require (for-label pan))',
      '@title{The Pan}',
      '@defmodule[pan]',
      '@section[#:tag "heat"]{Getting It Hot}',
      '@defthing[fry any]',
    ),
    'ladle/uses.scrbl': manual(
      '@(require (for-label pan))',
      '@title{Uses}',
      `@racket[fry], @racket[burn], @secref["heat" #:doc ${PAN}] and @secref["cold" #:doc ${PAN}].`,
    ),
  });
  const install = ['--user', '--batch', '--deps', 'force', '--no-setup', '--link', workspace.path('../pan')];
  await workspace.run('raco', ['pkg', 'install', ...install]);
  await workspace.run('raco', ['setup', '--no-pkg-deps', '--avoid-main', '-j', '1', '--pkgs', 'pan']);
  // A Racket whose documentation is what `raco setup` has just made.
  const configure = `(define (at . parts) (simplify-path (apply build-path (current-directory) 'up parts)))
    (make-directory (at "etc"))
    (write-to-file (hash-set (file->value (build-path (find-config-dir) "config.rktd")) 'doc-dir (path->string (at "pan" "doc")))
                   (at "etc" "config.rktd"))
    (copy-file (build-path (find-user-doc-dir) "docindex.sqlite") (at "index"))`;
  await workspace.run('racket', [
    '-l',
    'racket/base',
    '-l',
    'racket/file',
    '-l',
    'setup/dirs',
    '-e',
    configure,
  ]);
  const render = async () => {
    const env = { PLTCONFIGDIR: workspace.path('../etc'), PLT_TRACE: '0' };
    const { output } = await workspace.plt(['docs', '--strict'], { env });
    const links = workspace
      .read('dist/docs/ladle/index.html')
      .matchAll(/<a href="(http[^"]*)"[^>]*>(.*?)<\/a>/g);
    return [
      output.split('\n').at(-1),
      ...[...links].map(([, address = '', text]) => `${text} ${decodeURIComponent(address)}`),
    ];
  };
  expect(await render()).toContain(`fry ${SITE}/search/index.html?q=fry`);

  await workspace.run('cp', ['../index', '../pan/doc/docindex.sqlite']);
  expect(await render()).toEqual(
    expect.arrayContaining([
      'rendered dist/docs/ladle/index.html',
      `fry ${SITE}/pan/index.html#(def._((lib._pan/main..rkt)._fry))`,
      `Getting It Hot ${SITE}/pan/index.html#(part._heat)`,
      `burn ${SITE}/search/index.html?q=burn`,
      expect.stringMatching(/cold\S+ in the pan manual .*local-redirect/),
    ]),
  );
  expect(await render()).toContain('reused dist/docs/ladle/index.html');

  // Only a link leads to that package now, and the installed documentation tells whose manual it is.
  workspace.write('ladle/uses.scrbl', manual('@title{Uses}', `@secref["heat" #:doc ${PAN}]`));
  const env = { PLTCONFIGDIR: workspace.path('../etc'), PLT_TRACE: '0' };
  const { output } = await workspace.plt(['setup', '--check-pkg-deps', 'ladle'], { env, reject: false });
  expect(output).toContain('of `ladle` on `pan` for build\n  ladle/uses.scrbl:3:0: links to pan/pan.scrbl');
});
