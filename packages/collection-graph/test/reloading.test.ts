import { cpSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadWorkspace, WorkspaceLoader } from '../src/load-workspace.ts';
import { scanModule } from '../src/scan/scan-module.ts';
import { scanOnThreads } from '../src/scan/scan-threads.ts';
import type { Workspace } from '../src/workspace.ts';
import { edgesOf, folderWith, info, module, MULTI, write } from './fixtures.ts';

const FILES = {
  'collects/a/main.rkt': module('(require b)'),
  'collects/b/main.rkt': module('; b'),
  'collects/c/main.rkt': module('; c'),
};

test('after one edit only that file is scanned again, even if its size and time stay', async () => {
  const root = folderWith(FILES);
  expect((await loadWorkspace(root)).scanned).toEqual(Object.keys(FILES));
  expect((await loadWorkspace(root)).scanned).toEqual([]);
  const file = 'collects/a/main.rkt';
  const { atime, mtime } = statSync(join(root, file));
  write(root, { [file]: module('(require c)') });
  utimesSync(join(root, file), atime, mtime);
  const workspace = await loadWorkspace(root);
  expect([workspace.scanned, edgesOf(workspace)]).toEqual([[file], ['a -> c']]);
});

test('a loader gives the same graph again until a file, a folder or an ignore rule changes', async () => {
  const root = folderWith({ ...FILES, '.gitignore': '', 'p/info.rkt': MULTI, 'p/d/main.rkt': module() });
  const loader = new WorkspaceLoader(root);
  const { projects } = await loader.load();
  expect((await loader.load()).projects).toBe(projects);
  const names = async () => (await loader.load()).projects.map(({ name }) => name).join('');
  write(root, { 'p/info.rkt': info() });
  expect(await names()).toBe('abcp');
  write(root, { '.gitignore': 'p' });
  expect(await names()).toBe('abc');
  write(root, { 'collects/e/data': '' });
  expect(await names()).toBe('abce');
});

test.each(['{"build":"sou', '{"build":"source","entries":5}', 'null'])(
  'a damaged cache (%s) costs only time',
  async (text) => {
    const root = folderWith({
      ...FILES,
      '.setup-plt/cache/scans.json': text,
      '.setup-plt/cache/hashes.json': text,
    });
    expect(edgesOf(await loadWorkspace(root))).toEqual(['a -> b']);
  },
);

test('an info file sees the environment of each load', async () => {
  const loader = new WorkspaceLoader(
    folderWith({ 'p/info.rkt': info('(define collection (getenv "NAME"))') }),
  );
  for (const NAME of ['one', 'two'])
    expect((await loader.load({ env: { NAME, PLT_INFO_ALLOW_VARS: 'NAME' } })).projects[0].name).toBe(NAME);
});

test('the graph after edits equals the graph built from nothing', async () => {
  const path = fc
    .tuple(
      fc.constantFrom('collects/a', 'collects/b', 'collects/a/sub', 'pkgs/p', 'pkgs/p/a', 'pkgs/b'),
      fc.constantFrom('main.rkt', 'main.ss', 'x.rkt', 'info.rkt'),
    )
    .map((parts) => parts.join('/'));
  const form = fc.constantFrom(
    '(require a)',
    '(require b/x)',
    '(require p "x.rkt")',
    '(include "../b/x.rkt")',
    '(',
  );
  const infos = [
    info(),
    MULTI,
    info('(define collection "a")'),
    info("(define compile-omit-paths 'all)"),
    info('('),
  ];
  const edit = fc.record({
    path,
    forms: fc.option(fc.array(form, { maxLength: 3 })),
    info: fc.constantFrom(...infos),
  });
  const describe = ({ projects, units }: Workspace) => ({
    projects: projects.map((project) => ({
      ...project,
      infos: project.infos.map(({ directory }) => directory),
      errors: project.errors.map(({ message }) => message),
    })),
    units: units.map(({ name, dependencies }) => [name, dependencies.map((unit) => unit.name)]),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 8, maxLength: 14 }), async (edits) => {
      const root = folderWith(FILES);
      const loader = new WorkspaceLoader(root);
      for (const { path, forms, info } of edits) {
        if (forms) write(root, { [path]: path.endsWith('info.rkt') ? info : module(forms.join('\n')) });
        else rmSync(join(root, path), { force: true });
        const copy = folderWith({});
        cpSync(root, copy, { recursive: true, filter: (source) => !source.endsWith('.setup-plt') });
        const expected = describe(await loadWorkspace(copy));
        expect(describe(await loader.load())).toEqual(expected);
        expect(describe(await loadWorkspace(root))).toEqual(expected);
      }
    }),
    { seed: 2, numRuns: 8 },
  );
});

test('threads give the same scans, in order', async () => {
  const contents = Array.from({ length: 450 }, (_, index) => Buffer.from(module(`(require c${index})`)));
  expect(await scanOnThreads(contents)).toEqual(contents.map(scanModule));
});
