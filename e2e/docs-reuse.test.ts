import { beforeAll, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';

const INFO = `#lang info\n(define collection "kite")\n(define scribblings '(("kite.scrbl")))\n`;
const svg = (mark: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"><!--${mark}--></svg>`;
const late = (text: string) => `#lang racket/base\n(provide text)\n(define text "${text}")\n`;
const manual = (...lines: string[]) =>
  [
    '#lang scribble/manual',
    '@(require racket/file (for-label "main.rkt"))',
    '@title{Kite}',
    '@defmodule[kite]',
    '@section[#:tag-prefix "inner" #:tag "tail"]{Tail}',
    '@defthing[lift any]{See @secref["tail" #:tag-prefixes \'("inner")].}',
    ...lines,
  ].join('\n');
const READING = manual(
  '@(file->string (build-path "../.." (string-append "NEWS" ".txt")))',
  '@image["../../assets/logo.svg"]',
  '@(or (getenv (string-upcase "flavour")) "plain")',
  '@(dynamic-require (string->symbol "kite/late") \'text)',
);

let workspace: Workspace;
const page = () => workspace.read('dist/docs/kite/index.html');
const render = async (env = {}) =>
  (await workspace.plt(['docs', '--strict'], { env })).output.split('\n').at(-1);

beforeAll(async () => {
  workspace = await createWorkspace({
    'pkgs/kite-lib/info.rkt': INFO,
    'pkgs/kite-lib/main.rkt': '#lang racket/base\n(provide lift)\n(define lift 1)\n',
    'pkgs/kite-lib/late.rkt': late('late-old'),
    'pkgs/kite-lib/kite.scrbl': READING,
    'NEWS.txt': 'news-old',
    'assets/logo.svg': svg('logo-old'),
  });
});

test('the page is the one that raco setup gives', async () => {
  await render();
  await workspace.commit();
  const peer = await workspace.clone({ name: 'peer' });
  await peer.run('raco', [
    'pkg',
    'install',
    '--user',
    '--batch',
    '--deps',
    'force',
    '--no-setup',
    '--link',
    'pkgs/kite-lib',
  ]);
  await peer.run('raco', ['setup', '--no-pkg-deps', '--avoid-main', '-j', '1', '--pkgs', 'kite-lib']);
  // Its `up` is the reader's own start page, and how it shows `require` depends on what is installed.
  const comparable = (html: string) =>
    html
      .slice(html.indexOf('<body'))
      .replaceAll(' x-source-pkg="kite-lib"', '')
      .replace(/<a href="\.\.\/index\.html"[^>]*>/g, '<a>')
      .replace(/\(<\/span><span class="RktSym">.*?require.*?<span class="stt">/, '');
  expect(comparable(page())).toBe(comparable(peer.read('pkgs/kite-lib/doc/kite/index.html')));
  expect(page()).toContain('raco pkg install kite-lib');
  // With it, the page would ask the public catalog about the package.
  expect(page()).not.toContain('x-source-pkg');
});

test('a manual is rendered again when anything that it read has changed, and only then', async () => {
  workspace.write({ 'README.md': 'unread', 'assets/other.svg': svg('unread') });
  expect(await render()).toBe('reused dist/docs/kite/index.html');
  workspace.write('NEWS.txt', 'news-new');
  await render();
  expect(page()).toContain('news-new');
  workspace.write('assets/logo.svg', svg('logo-new'));
  await render();
  expect(workspace.read('dist/docs/kite/logo.svg')).toContain('logo-new');
  workspace.write('pkgs/kite-lib/late.rkt', late('late-new'));
  await render();
  expect(page()).toContain('late-new');
  await render({ FLAVOUR: 'spicy' });
  expect(page()).toContain('spicy');
  expect(await render()).toBe('reused dist/docs/kite/index.html');
  expect(page()).toContain('plain');
});

test('what a manual prints is shown while it runs, and one whose input changes meanwhile is not stored', async () => {
  workspace.write(
    'pkgs/kite-lib/kite.scrbl',
    manual(
      '@(unless (file-exists? "../../go") (displayln "waiting"))',
      '@(let wait () (unless (file-exists? "../../go") (sleep 0.05) (wait)))',
    ),
  );
  const running = workspace.start('plt', ['docs']);
  await running.waitFor(/kite\.scrbl: waiting/);
  workspace.write('go', '');
  const expected =
    'rendered dist/docs/kite/index.html (not stored, because it used go, which changed while it ran)';
  expect((await running.result).output).toContain(expected);
  expect(await render()).toBe('rendered dist/docs/kite/index.html');
});

test("the renderer's bytecode follows the user's Scribble", async () => {
  const [version] = /\d+(\.\d+)+/.exec((await workspace.run('racket', ['--version'])).stdout) ?? [];
  const folder = `../addon/${version}/collects/scribble`;
  const env = { PLTADDONDIR: workspace.path('../addon') };
  const name = 'module-path-prefix->string';
  const definition = `#lang racket/base\n(provide ${name} (rename-out [not module-path-index->taglet]))\n(define ${name} #f)\n(set! ${name} (lambda (path) (format "~a" path)))\n`;
  workspace.write({
    [`${folder}/tag.rkt`]: definition,
    'pkgs/kite-lib/kite.scrbl': '#lang scribble/base\n@title{Kite}',
  });
  await render(env);
  // The same interface, with the definition in another module.
  workspace.write({
    [`${folder}/moved.rkt`]: definition,
    [`${folder}/tag.rkt`]: `#lang racket/base\n(require "moved.rkt")\n(provide (all-from-out "moved.rkt"))\n`,
  });
  expect(await render(env)).toBe('rendered dist/docs/kite/index.html');
});

test('a manual runs again if a file that it left outside the workspace is gone', async () => {
  const workspace = await createWorkspace({
    'collects/leaver/info.rkt': `#lang info\n(define scribblings '(("leaver.scrbl")))`,
    'collects/leaver/leaver.scrbl': `#lang scribble/base\n@(with-output-to-file "../../../left" #:exists 'truncate newline)`,
  });
  await workspace.plt(['docs']);
  expect((await workspace.plt(['docs'])).stdout).toMatch(/^reused /m);
  workspace.remove('../left');
  await workspace.plt(['docs']);
  expect(workspace.exists('../left')).toBe(true);
});
