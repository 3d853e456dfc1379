import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allowedName } from '../../../tools/sandbox/names.ts';
import { loadWorkspace } from '../src/load-workspace.ts';
import { edgesOf, folderWith, info, load, module, MULTI, rootsOf } from './fixtures.ts';

test('each folder of a collects root is a collection, with or without an info file', async () => {
  const files = {
    'collects/a/sub/info.rkt': info(),
    'collects/b/info.ss': '(module info setup/infotab)',
    'collects/icons/a.png': '',
    'collects/deleted/compiled/main_rkt.zo': '',
    'collects/.hidden/main.rkt': module(),
    'collects/README': '',
    'lib/c/main.rkt': module(),
  };
  expect(rootsOf(await load(files))).toEqual({ a: 'collects/a', b: 'collects/b', icons: 'collects/icons' });
  expect(rootsOf(await load(files, { collects: ['collects', 'lib', 'missing'] }))).toHaveProperty(
    'c',
    'lib/c',
  );
});

test('a package is an outermost folder with an info file', async () => {
  const workspace = await load({
    'x/plain/info.rkt': info(),
    'x/plain/inner/info.rkt': info('(define collection "inner")'),
    'x/tally-lib/info.rkt': info('(define collection "tally")'),
    'x/own/info.rkt': info("(define collection 'use-pkg-name)"),
    'many/info.rkt': MULTI,
    'many/one/main.rkt': module(),
    'many/two/info.rkt': info('(define collection "ignored")'),
    'scripts/loose.rkt': module(),
  });
  expect(rootsOf(workspace)).toEqual({
    plain: 'x/plain',
    tally: 'x/tally-lib',
    own: 'x/own',
    one: 'many/one',
    two: 'many/two',
  });
});

test('a package at the root leaves out node_modules, outputs and the collects root', async () => {
  const workspace = await load(
    {
      'info.rkt': info(),
      'main.rkt': module('(require extra)'),
      'node_modules/x/info.rkt': info(),
      'dist/bin/x.rkt': module(),
      'collects/extra/main.rkt': module('(require checkout/info)'),
    },
    { outputFolders: ['dist/bin'] },
  );
  expect(rootsOf(workspace)).toEqual({ checkout: '.', extra: 'collects/extra' });
  expect(workspace.project('checkout').modules).toEqual(['info.rkt', 'main.rkt']);
  expect(edgesOf(workspace)).toEqual(['checkout -> extra', 'extra -> checkout']);
});

test("beside a root package's collections, a folder with no module is none", async () => {
  const workspace = await load({ 'info.rkt': MULTI, 'tally/main.rkt': module(), 'docs/guide.md': '' });
  expect(rootsOf(workspace)).toEqual({ tally: 'tally' });
});

test('packages that git or Nx ignore are not found', async () => {
  const workspace = await load({
    '.gitignore': 'tmp/\nold-*\n',
    'pkgs/.nxignore': 'draft\n!old-kept\n',
    ...Object.fromEntries(
      ['tmp/a', 'pkgs/draft', 'pkgs/old-gone', 'pkgs/old-kept'].map((root) => [`${root}/info.rkt`, info()]),
    ),
  });
  expect(rootsOf(workspace)).toEqual({ 'old-kept': 'pkgs/old-kept' });
});

test('a path in a spread collection resolves to the folder that holds the file', async () => {
  const workspace = await load({
    'tally-lib/info.rkt': info('(define collection "tally")'),
    'tally-lib/main.rkt': module(),
    'tally-gui/info.rkt': MULTI,
    'tally-gui/tally/gui.rkt': module('(require tally)'),
    'collects/app/main.rkt': module('(require tally/gui)'),
  });
  expect(edgesOf(workspace)).toEqual(['app -> tally-gui/tally', 'tally-gui/tally -> tally-lib/tally']);
});

test('a collection shared with the installation gives edges only for its own files', async () => {
  const workspace = await load({
    'collects/net/gopher.rkt': module(),
    'collects/a/main.rkt': module('(require net/url)'),
    'collects/b/main.rkt': module('(require net/gopher)'),
  });
  expect(edgesOf(workspace)).toEqual(['b -> net']);
  expect(workspace.project('a').external).toContain('net/url.rkt');
  expect(workspace.project('a').absent).toContain('collects/net/url.rkt');
});

test('packages of one name are told apart by their folders', async () => {
  const workspace = await load({ 'v1/tally/info.rkt': info(), 'v2/tally/info.rkt': info() });
  expect(Object.keys(rootsOf(workspace))).toEqual(['v1/tally', 'v2/tally']);
});

test("a name that another Nx project has is left to it, and a collection's own project file names it", async () => {
  const files = {
    ...Object.fromEntries([...'abcdef'].map((name) => [`collects/${name}/main.rkt`, module()])),
    'apps/x/project.json': '{ /* comment */ "name": "a", }',
    'apps/b/project.json': '{}',
    'js/x/package.json': '{ "name": "c" }',
    'collects/d/project.json': '{ "name": "chosen" }',
    'collects/e/project.json': '{ "tags": [] }',
    'collects/f/project.json': 'null {',
  };
  const names = async (more = {}) => Object.keys(rootsOf(await load({ ...files, ...more })));
  expect(await names()).toEqual(['collects/a', 'collects/b', 'c', 'chosen', 'e', 'f']);
  expect(await names({ 'package.json': '{ "workspaces": ["js/*"] }' })).toContain('collects/c');
});

test('odd folder names give distinct names that Nx can take', async () => {
  const odd = ['!not', 'a b', 'a:b', 'a*b', 'a_b', "it's $5", 'żółć', '__proto__'].map(allowedName);
  const workspace = await load(
    Object.fromEntries(
      odd.map((name) => [`collects/${name}/main.rkt`, module('(require (file "../a b/main.rkt"))')]),
    ),
  );
  const names = workspace.projects.map(({ name }) => name);
  expect(workspace.projects.map(({ collection }) => collection)).toEqual(odd.toSorted());
  expect([new Set(names).size, names.filter((name) => /[!:*]/.test(name))]).toEqual([odd.length, []]);
  expect(edgesOf(workspace)).toHaveLength(odd.length - 1);
});

test.each([
  ['(define version "1" "2")', 'collects/bad/info.rkt:2:0'],
  ['(define name', 'collects/bad/info.rkt:2:0'],
  ['(define compile-omit-paths 5)', '`compile-omit-paths` must list'],
  ['(define compile-omit-paths \'("../good"))', '`compile-omit-paths` must list'],
  ["(define compile-include-files 'x)", 'compile-include-files'],
])("%s is its own collection's fault", async (body, message) => {
  const workspace = await load({
    'collects/bad/info.rkt': info(body),
    'collects/bad/main.rkt': module(),
    'collects/good/main.rkt': module('(require bad)'),
  });
  expect(workspace.projects.map(({ errors }) => errors.map((error) => error.message))).toEqual([
    [expect.stringContaining(message)],
    [],
  ]);
  expect(edgesOf(workspace)).toEqual(['good -> bad']);
});

test('a package with a broken info file keeps its collections, and their dependents', async () => {
  const workspace = await load({
    'many/info.rkt': `${MULTI}(define deps`,
    'many/one/main.rkt': module(),
    'tally-lib/info.rkt': info('(define collection "tally") (define deps'),
    'tally-lib/main.rkt': module(),
    'wrong/info.rkt': info('(define collection "a/b")'),
    'collects/app/main.rkt': module('(require one tally)'),
  });
  expect(workspace.projects.map(({ name, errors }) => [name, errors.length])).toEqual([
    ['app', 0],
    ['one', 1],
    ['tally', 1],
    ['wrong', 1],
  ]);
  expect(edgesOf(workspace)).toEqual(['app -> one', 'app -> tally']);
});

test('symbolic links are followed, but not round a loop', async () => {
  const root = folderWith({ 'collects/a/main.rkt': module(), 'elsewhere/b/main.rkt': module() });
  for (const [path, target] of Object.entries({
    'collects/b': '../elsewhere/b',
    'collects/a/self': '.',
    'collects/a/top': '../..',
    'collects/a/knot': 'knot',
    'collects/a/dangling.rkt': 'nothing',
    'collects/a/to-b': '../b',
    'elsewhere/b/to-a': '../../collects/a',
  }))
    symlinkSync(target, join(root, path));
  expect((await loadWorkspace(root)).projects.map(({ modules }) => modules)).toEqual([
    ['collects/a/main.rkt', 'collects/a/to-b/main.rkt'],
    ['collects/b/main.rkt', 'collects/b/to-a/main.rkt'],
  ]);
});

test('a `.ss` file beside its `.rkt` is not compiled, since Racket never loads it', async () => {
  const { projects } = await load({ 'collects/a/main.rkt': module(), 'collects/a/main.ss': module() });
  expect(projects[0].modules).toEqual(['collects/a/main.rkt']);
});
