import { posix } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';

const info = (...forms: string[]) => `#lang info\n${forms.join('\n')}\n`;
const scribblings = (entries: string) => info(`(define scribblings '(${entries}))`);
const manual = (...lines: string[]) => `#lang scribble/manual\n${lines.join('\n')}\n`;
const RENDER = ['run-many', '-t', 'docs', '--output-style=static'];
const guide = (...sections: string[]) =>
  manual(
    '@(require (for-label racket/base tally))',
    `@title[#:style 'toc]{A <Guide>}`,
    '@section[#:tag "start"]{Starting}',
    'Call @racket[count-up] on a @racket[list], as @other-doc[\'(lib "scribblings/guide/guide.scrbl")] says.',
    ...sections,
  );

let workspace: Workspace;
const pages = (folder = workspace) => folder.list('dist/docs').filter((file) => file.endsWith('.html'));
const page = (file: string) => workspace.read(`dist/docs/${file}`);

// The two manuals link to each other. The one for `tally` is in a package that the guide does not depend on.
beforeAll(async () => {
  workspace = await createWorkspace(
    {
      'collects/tally/main.rkt': '#lang racket/base\n(provide count-up)\n(define count-up length)\n',
      'collects/book/user/info.rkt': scribblings('("guide.scrbl" (multi-page))'),
      'collects/book/user/guide.scrbl': guide('@section[#:tag "more"]{More}'),
      'reference/info.rkt': scribblings('("scribblings/main.scrbl" () (library) "tally")'),
      'reference/scribblings/main.scrbl': manual(
        '@(require (for-label racket/base tally))',
        '@title{Tally}',
        '@defmodule[tally]',
        '@defproc[(count-up [items list?]) integer?]{',
        'See @secref["start" #:doc \'(lib "book/user/guide.scrbl")] and @secref["nowhere"].}',
      ),
    },
    { name: "Ann's manuals" },
  );
  await workspace.commit();
});

test('manuals link to each other and to an index, and to nothing outside', async () => {
  const { output } = await workspace.nx(RENDER);
  expect(output).not.toContain('tally:docs');
  expect(output).toMatch(/main\.scrbl: warning: no section has the tag .*nowhere/);
  expect(pages()).toEqual([
    'guide/index.html',
    'guide/more.html',
    'guide/start.html',
    'index.html',
    'tally/index.html',
  ]);
  expect(page('guide/start.html')).toMatch(/href="\.\.\/tally\/index\.html#[^"]*count-up/);
  expect(page('guide/start.html')).toContain('the guide manual');
  expect(page('tally/index.html')).toMatch(/href="\.\.\/guide\/start\.html"[^>]*>Starting</);
  expect(page('index.html')).toContain('<a href="guide/index.html">A &#60;Guide&#62;</a>');
  for (const file of pages()) {
    expect(page(file)).not.toMatch(new RegExp(`${workspace.base}|plt-docs-|file:|badlink|x-source-pkg`));
    for (const [, link = ''] of page(file).matchAll(/(?:href|src)="([^"#:]+)["#]/g))
      expect(workspace.exists(posix.join('dist/docs', posix.dirname(file), link)), link).toBe(true);
  }
  expect(workspace.list().filter((file) => file.endsWith('_scrbl.zo'))).toEqual([]);
  expect(workspace.list('../home').filter((file) => /racket/i.test(file))).toEqual([]);
});

test('a run of nothing but hits gives the same pages, and the index', async () => {
  const clone = await workspace.clone({ shareCache: true });
  const starts = await clone.racketStarts(() => clone.nx(RENDER));
  expect(starts.filter((line) => !line.includes('probe'))).toEqual([]);
  expect(pages(clone).map((file) => clone.read(`dist/docs/${file}`))).toEqual(pages().map(page));
});

test('an edit reaches the manuals that link to it, and what is gone is removed', async () => {
  workspace.write({
    'collects/book/user/info.rkt': scribblings('("guide.scrbl" (multi-page) (library) "handbook")'),
    'collects/book/user/guide.scrbl': guide().replace('Starting', 'Beginning'),
    'dist/docs/mine/index.html': 'not a manual',
  });
  await workspace.nx(RENDER);
  expect(pages()).toEqual([
    'handbook/index.html',
    'handbook/start.html',
    'index.html',
    'mine/index.html',
    'tally/index.html',
  ]);
  expect(page('tally/index.html')).toMatch(/href="\.\.\/handbook\/start\.html"[^>]*>Beginning</);
});

test('plt setup --doc-index refreshes the index, but never replaces a page of the user', async () => {
  workspace.write({ 'reference/info.rkt': scribblings('("next.scrbl")') });
  await workspace.plt(['setup', '--only', '--doc-index']);
  expect(workspace.exists('dist/docs/tally')).toBe(false);
  expect(page('index.html')).toMatch(/handbook\/index\.html.*next <small>\(not rendered\)/s);

  workspace.write('dist/docs/index.html', 'my own');
  const { stderr } = await workspace.plt(['setup', '--only', '--doc-index'], { reject: false });
  expect(stderr).toContain('dist/docs/index.html: this page was not made by nx-plugin-plt');
  expect(page('index.html')).toBe('my own');
});

test('each faulty manual fails its own task, with its cause', async () => {
  const faulty = await createWorkspace({
    'collects/good/info.rkt': scribblings('("good.scrbl")'),
    'collects/good/good.scrbl': manual('@title{Good}'),
    'collects/typo/info.rkt': scribblings('("typo.scrbl")'),
    'collects/typo/typo.scrbl': manual('@titel{Typo}'),
    'collects/absent/info.rkt': scribblings('("absent.scrbl")'),
    'collects/flat/info.rkt': scribblings('"flat.scrbl"'),
    'collects/one/info.rkt': scribblings('("manual.scrbl")'),
    'collects/two/info.rkt': scribblings('("manual.scrbl")'),
  });
  const { output, exitCode } = await faulty.nx(RENDER, { reject: false });
  expect(exitCode).not.toBe(0);
  expect(output).toContain('collects/typo/typo.scrbl:2:1: titel: unbound identifier');
  expect(output).toContain('`scribblings` names collects/absent/absent.scrbl, which does not exist');
  expect(output).toMatch(/collects\/flat\/info\.rkt:2:\d+: `scribblings` must be a list of/);
  expect(output).toContain('a manual is already named `manual`, at collects/one/info.rkt');
  expect(pages(faulty)).toEqual(['good/index.html', 'index.html']);
});
