import { posix } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { createWorkspace, type Workspace } from './harness/index.ts';

const info = (...forms: string[]) => `#lang info\n${forms.join('\n')}\n`;
const scribblings = (entries: string) => info(`(define scribblings '(${entries}))`);
const manual = (...lines: string[]) => `#lang scribble/manual\n${lines.join('\n')}\n`;
const RENDER = ['run-many', '-t', 'docs', '--output-style=static'];
const SITE = 'http://127.0.0.1:9/racket';
const guide = (...sections: string[]) =>
  manual(
    '@(require (for-label racket/base tally))',
    `@title[#:style 'toc]{A <Guide>}`,
    '@section[#:tag "start"]{Starting}',
    'Call @racket[count-up] on a @racket[list], as @other-doc[\'(lib "scribblings/guide/guide.scrbl")] says.',
    'See @racketmodname[racket/list], @racketmodname[tally #:indirect] and @racket[spare].',
    ...sections,
  );

let workspace: Workspace;
const pages = (folder = workspace) => folder.list('dist/docs').filter((file) => file.endsWith('.html'));
const page = (file: string) => workspace.read(`dist/docs/${file}`);
const rendered = (output: string) =>
  [...output.matchAll(/rendered dist\/docs\/(\w+)/g)].map(([, name]) => name).sort();

// The two manuals link to each other. The one for `tally` is in a package that the guide does not depend on.
beforeAll(async () => {
  workspace = await createWorkspace(
    {
      'collects/tally/main.rkt':
        '#lang racket/base\n(provide count-up spare)\n(define count-up length)\n(define spare 1)\n',
      'collects/book/user/info.rkt': scribblings('("guide.scrbl" (multi-page) (tutorial))'),
      'collects/book/user/guide.scrbl': guide(
        '@section[#:tag "more"]{More}',
        '@deftech{twin} @deftech{twin}',
      ),
      'reference/info.rkt': scribblings('("scribblings/main.scrbl" () (library) "tally")'),
      'reference/scribblings/main.scrbl': manual(
        '@(require (for-label racket/base tally))',
        '@title{Tally}',
        '@defmodule[tally]',
        '@defproc[(count-up [items list?]) integer?]{',
        'See @secref["start" #:doc \'(lib "book/user/guide.scrbl")], @secref["nowhere"] and @tech{sprocket}.}',
      ),
    },
    { name: "Ann's manuals", pluginOptions: { docsSite: SITE } },
  );
  await workspace.commit();
});

test('manuals link to each other, to an index and to the site, and broken references are named', async () => {
  const { output } = await workspace.nx(RENDER);
  expect(output).not.toContain('tally:docs');
  expect(output.match(/\S+ warning: .*/g)?.sort()).toEqual([
    'collects/book/user/guide.scrbl:6:78: warning: no manual documents `spare` from tally',
    'collects/book/user/guide.scrbl:8:15: warning: the term "twin" is defined twice',
    expect.stringContaining('reference/scribblings/main.scrbl: warning: 1 undocumented export;'),
    'reference/scribblings/main.scrbl:6:59: warning: no section has the tag "nowhere"',
    'reference/scribblings/main.scrbl:6:82: warning: nothing defines the term "sprocket"',
  ]);
  expect(pages()).toEqual([
    'guide/index.html',
    'guide/more.html',
    'guide/start.html',
    'index.html',
    'tally/index.html',
  ]);
  const links = [...page('guide/start.html').matchAll(/<a href="([^"]*)"[^>]*>(.*?)<\/a>/g)].map(
    ([, address = '', text = '']) => `${text.replace(/<[^>]*>/g, '')} ${decodeURIComponent(address)}`,
  );
  expect(links).toEqual(
    expect.arrayContaining([
      'count-up ../tally/index.html#(def._((lib._tally/main..rkt)._count-up))',
      'tally ../tally/index.html',
      `list ${SITE}/search/index.html?q=list`,
      `racket/list ${SITE}/local-redirect/index.html?tag=(mod-path._.'racket/list.')`,
      `the guide manual ${SITE}/local-redirect/index.html?tag=(part._(.'(lib._scribblings/guide/guide..scrbl).'._.'top.'))`,
    ]),
  );
  expect(page('tally/index.html')).toMatch(/href="\.\.\/guide\/start\.html"[^>]*>Starting</);
  expect(page('index.html')).toMatch(
    /Tutorials.*"guide\/index.html">A &#60;Guide&#62;<.*Miscellaneous.*>Tally</s,
  );
  for (const file of pages()) {
    expect(page(file)).not.toMatch(new RegExp(`${workspace.base}|plt-docs-|file:|badlink`));
    for (const [, link = ''] of page(file).matchAll(/(?:href|src)="([^"#:]+)["#]/g))
      expect(workspace.exists(posix.join('dist/docs', posix.dirname(file), link)), link).toBe(true);
  }
  expect(page('tally/index.html')).toContain('title="Provided from: tally"');
  expect(page('tally/index.html')).not.toContain('RpackageSpec');
  const bytecode = workspace.list().filter((file) => file.endsWith('_scrbl.zo'));
  expect(bytecode.map((file) => file.split('/')[0])).toEqual(['.setup-plt', '.setup-plt']);
  expect(workspace.list('../home').filter((file) => /racket/i.test(file))).toEqual([]);
});

test("the index page has each definition and section, with its place in the manual's pages", () => {
  const data = /<script id="entries"[^>]*>(.*?)<\/script>/.exec(page('index.html'))?.[1] ?? '';
  const entries = JSON.parse(data).flatMap(({ name, entries }: { name: string; entries: string[][] }) =>
    entries.map(([text, kind, modules, file, anchor]) => {
      expect(page(`${name}/${file}`)).toContain(anchor && `name="${anchor}"`);
      return `${kind} ${text} ${name}/${file} ${modules}`.trim();
    }),
  );
  expect(entries).toEqual(
    expect.arrayContaining([
      'definition count-up tally/index.html tally',
      'module tally tally/index.html',
      'section A <Guide> guide/index.html',
      'section Starting guide/start.html',
      'term twin guide/more.html',
    ]),
  );
});

test('a clone gets the same pages and warnings from the store, and --strict fails on them', async () => {
  const clone = await workspace.clone({ shareCache: true });
  const starts = await clone.racketStarts(async () => {
    const { output, exitCode } = await clone.nx([...RENDER, '--strict'], { reject: false });
    expect(exitCode).not.toBe(0);
    expect(output).toContain('no manual documents `spare` from tally');
    expect(output).toContain('guide.scrbl has 2 warnings, and --strict allows none');
  });
  expect(starts.filter((line) => !line.includes('probe'))).toEqual([]);
  expect(pages(clone).map((file) => clone.read(`dist/docs/${file}`))).toEqual(pages().map(page));
});

test('an edit renders only the manuals that it reaches, and what is gone is removed', async () => {
  const watcher = workspace.start('plt', ['docs', '--watch']);
  expect(rendered(await watcher.waitFor(/watching for changes/))).toEqual([]);
  workspace.write('collects/book/user/guide.scrbl', guide('More text.'));
  expect(rendered(await watcher.waitFor(/rendered dist\/docs\/guide/))).toEqual(['guide']);
  expect(rendered((await watcher.stop()).output)).toEqual(['guide']);
  expect(rendered((await workspace.plt(['docs'])).output)).toEqual([]);

  workspace.write({
    'collects/book/user/info.rkt': scribblings('("guide.scrbl" (multi-page) (library) "handbook")'),
    'collects/book/user/guide.scrbl': guide().replace('Starting', 'Beginning'),
    'dist/docs/mine/index.html': 'not a manual',
  });
  expect(rendered((await workspace.plt(['docs'])).output)).toEqual(['handbook', 'tally']);
  expect(pages()).toEqual([
    'handbook/index.html',
    'handbook/start.html',
    'index.html',
    'mine/index.html',
    'tally/index.html',
  ]);
  expect(page('tally/index.html')).toMatch(/href="\.\.\/handbook\/start\.html"[^>]*>Beginning</);
});

test('a manual is found even if nothing in its text says what it documents', async () => {
  workspace.write({
    'collects/annex/info.rkt': scribblings('("annex.scrbl")'),
    'collects/annex/annex.scrbl': manual(
      '@(require (for-label tally))',
      '@(define-syntax-rule (about name) @declare-exporting[name])',
      '@about[tally]',
      '@defthing[spare any]',
    ),
  });
  const { output } = await workspace.plt(['docs', '--strict', 'book']);
  expect(rendered(output)).toEqual(['handbook']);
  expect(page('handbook/start.html')).toMatch(/href="\.\.\/annex\/index\.html#[^"]*spare/);
  workspace.remove('collects/annex');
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

test('each faulty manual fails by itself, with its cause', async () => {
  const faulty = await createWorkspace(
    {
      'collects/good/info.rkt': scribblings('("good.scrbl")'),
      'collects/good/good.scrbl': manual(
        '@title{Good}',
        '@elemref["elsewhere"]{A reference that makes it ask the others}',
      ),
      'collects/typo/info.rkt': scribblings('("typo.scrbl")'),
      'collects/typo/typo.scrbl': manual('@titel{Typo}'),
      'collects/quits/info.rkt': scribblings('("quits.scrbl")'),
      'collects/quits/quits.scrbl': manual('@(displayln "last words")', '@(exit 0)'),
      'collects/absent/info.rkt': scribblings('("absent.scrbl")'),
      'collects/flat/info.rkt': scribblings('"flat.scrbl"'),
      'collects/one/info.rkt': scribblings('("manual.scrbl")'),
      'collects/two/info.rkt': scribblings('("manual.scrbl")'),
    },
    { env: { NX_CACHE_DIRECTORY: workspace.env.NX_CACHE_DIRECTORY } },
  );
  const { output, exitCode } = await faulty.plt(['docs'], { reject: false });
  expect(exitCode).toBe(1);
  expect(output).toContain('collects/typo/typo.scrbl:2:1: titel: unbound identifier');
  expect(output).toMatch(
    /quits\.scrbl: last words.*collects\/quits\/quits\.scrbl: cannot render this manual\n {2}the manual called `exit`/s,
  );
  expect(output).toContain('`scribblings` names collects/absent/absent.scrbl, which does not exist');
  expect(output).toMatch(/collects\/flat\/info\.rkt:2:\d+: `scribblings` must be a list of/);
  expect(output).toContain('a manual is already named `manual`, at collects/one/info.rkt');
  expect(pages(faulty)).toEqual(['good/index.html', 'index.html']);
});
