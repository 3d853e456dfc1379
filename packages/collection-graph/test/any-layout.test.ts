import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadWorkspace } from '../src/load-workspace.ts';
import { edgesOf, folderWith, info, load, module, MULTI, rootsOf } from './fixtures.ts';

function git(cwd: string, ...args: string[]) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' };
  execFileSync('git', [...identity, ...args], { cwd, env, stdio: 'ignore' });
}

function repositoryWith(files) {
  const root = folderWith(files);
  git(root, 'init');
  git(root, 'add', '.');
  git(root, 'commit', '-m', 'Start');
  return root;
}

test('with modules and no collection, the root is a project, and compiles only what is a module', async () => {
  const workspace = await load({
    '.gitignore': 'build/\n',
    'area.rkt': `#!/usr/bin/env racket\n;; Areas.\n#| More. |#\n${module()}`,
    'dist/shapes.rkt': module(),
    'week 1/loaded.scm': '(define x 1)',
    'build/copy.rkt': module(),
  });
  expect(workspace.projects).toMatchObject([
    { name: 'checkout', root: '.', plain: true, modules: ['area.rkt', 'dist/shapes.rkt'] },
  ]);
  expect(workspace.findLibrary('checkout/area.rkt')).toBeUndefined();
  expect((await load({ 'queries/highlights.scm': '(comment) @comment' })).projects).toEqual([]);
});

test('beside packages, plain folders are projects only on request, and the others are named', async () => {
  const files = {
    'tally/info.rkt': info(),
    'tally/main.rkt': module('(require "../shared/used.rkt")'),
    'shared/used.rkt': module(),
    'apps/a/main.rkt': module('(require tally "../b/main.rkt")'),
    'apps/b/main.rkt': module(),
    'apps/tally/main.rkt': module(),
    'top.rkt': module(),
  };
  expect((await load(files)).uncovered).toEqual([
    'top.rkt',
    'apps/a/main.rkt',
    'apps/b/main.rkt',
    'apps/tally/main.rkt',
  ]);
  const some = await load(files, { folders: ['apps/*', 'tally', 'missing'] });
  expect(rootsOf(some)).toEqual({ tally: 'tally', a: 'apps/a', b: 'apps/b', 'apps/tally': 'apps/tally' });
  expect([edgesOf(some), some.uncovered]).toEqual([['a -> b', 'a -> tally'], ['top.rkt']]);
  expect((await load(files, { folders: ['.', 'apps'] })).project('checkout')).toMatchObject({
    modules: ['shared/used.rkt', 'top.rkt'],
    foreign: ['apps', 'tally'],
  });
});

test("a suffix that any package registers is compiled everywhere, and Racket's are asked for only if needed", async () => {
  let asked = 0;
  const options = { installedSuffixes: async () => (asked++, ['rhm']) };
  const files = {
    'collects/lang/info.rkt': info('(define module-suffixes \'(#"kite"))'),
    'collects/app/main.KITE': module('(require lang/info)'),
    'collects/app/guide.scrbl': '#lang scribble/base',
  };
  const workspace = await load(files, options);
  expect([workspace.project('app'), asked]).toMatchObject([
    { modules: ['collects/app/main.KITE'], compileDependencies: ['lang'] },
    0,
  ]);
  const more = await load(
    { ...files, 'collects/app/a.rhm': '#lang rhombus', 'collects/app/b.pm': module() },
    options,
  );
  expect(more.project('app').modules).toEqual(['collects/app/a.rhm', 'collects/app/main.KITE']);
});

test('a test or a script gives edges whatever its suffix', async () => {
  const workspace = await load({
    ...Object.fromEntries([...'abcd'].map((name) => [`collects/${name}/main.rkt`, module()])),
    'collects/spec/info.rkt': info('(define test-include-paths \'("listed.md"))'),
    'collects/spec/top.check': module('(require a)'),
    'collects/spec/listed.md': module('(require b)'),
    'collects/spec/run': `#!/usr/bin/env racket\n${module('(require c)')}`,
    'collects/spec/notes.txt': '(require d)',
  });
  expect(workspace.project('spec')).toMatchObject({ dependencies: ['a', 'b', 'c'], compileDependencies: [] });
});

test("a package at the root has its repository's name, in clones and worktrees too", async () => {
  const root = repositoryWith({ 'info.rkt': MULTI, 'kite/main.rkt': module() });
  const nameIn = async (folder: string, options = {}) =>
    (await loadWorkspace(join(root, folder), options)).projects[0].package.name;
  git(root, 'clone', '.', '../clone');
  git(root, 'worktree', 'add', '../branch');
  expect(await Promise.all(['.', '../clone', '../branch'].map((folder) => nameIn(folder)))).toEqual(
    Array(3).fill('checkout'),
  );
  git(root, 'remote', 'add', 'origin', 'git@example.invalid:kites.git');
  expect([await nameIn('.'), await nameIn('.', { packageName: 'kite-lib' })]).toEqual(['kites', 'kite-lib']);
});

test.each([
  ['packages', { 'zone/info.rkt': info(), 'zone/main.rkt': module() }],
  ['a package at the root', { 'info.rkt': info(), 'main.rkt': module() }],
  ['collections at the root', { 'info.rkt': MULTI, 'zone/main.rkt': module() }],
  ['plain modules', { 'main.rkt': module() }],
])('a nested worktree is no part of a workspace of %s', async (_layout, files) => {
  const root = repositoryWith(files);
  const contents = async () => (await loadWorkspace(root)).projects.map(({ name, files }) => [name, files]);
  const before = await contents();
  git(root, 'worktree', 'add', 'worktrees/try');
  expect(await contents()).toEqual(before);
});

test('two copies of a module bring a warning, and fail whoever asks for it by its collection', async () => {
  const copy = (folder: string) => ({
    [`${folder}/info.rkt`]: info('(define collection "zone")'),
    [`${folder}/main.rkt`]: module(),
  });
  const { projects } = await load({
    ...copy('new'),
    ...copy('old'),
    'collects/show/main.rkt': module('(require zone)'),
  });
  expect(
    projects.map(({ errors, warnings }) => [...errors, ...warnings].map(({ reason }) => reason)),
  ).toEqual([
    ['the workspace has two copies of zone/main.rkt: new/main.rkt and old/main.rkt'],
    [],
    ['old/main.rkt is hidden by new/main.rkt'],
  ]);
  expect(projects.map(({ errors }) => errors.length)).toEqual([1, 0, 0]);
});

test('each real folder is read once, however many links lead to it', async () => {
  const names = Array.from({ length: 12 }, (_, index) => `d${index}`);
  const files = names.map((name) => `collects/a/${name}/m.rkt`);
  const root = folderWith({
    ...Object.fromEntries(files.map((file) => [file, module()])),
    'collects/a/info.rkt': info('(define compile-inputs \'("d0"))'),
  });
  for (const from of names)
    for (const to of names)
      if (from !== to) symlinkSync(`../${to}`, join(root, `collects/a/${from}/to-${to}`));
  expect((await loadWorkspace(root)).projects[0].modules).toEqual([...files, 'collects/a/info.rkt'].sort());
});

test('a folder that cannot be opened is reported, and fails only a collection that it is the top of', async () => {
  const root = folderWith({ 'collects/a/main.rkt': module() });
  for (const parent of ['collects', 'collects/a'])
    mkdirSync(Buffer.concat([Buffer.from(join(root, parent)), Buffer.from('/café', 'latin1')]));
  const fault = [{ reason: expect.stringContaining('not UTF-8') }];
  expect((await loadWorkspace(root)).projects).toMatchObject([
    { errors: [], warnings: fault },
    { errors: fault, warnings: [] },
  ]);
});
