import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startPlanetServer } from '../packages/planet-client/test/planet-server.ts';
import { createWorkspace, type Files, type Workspace } from './harness/index.ts';
import { info } from './harness/sources.ts';

const says = (word: string) => `(module main '#%kernel (display "${word} "))`;
const command = (name: string, module: string) => `(define raco-commands '(("${name}" ${module} "" #f)))`;

/** The packages are in a catalog beside the workspace. */
async function adopted(files: Files, packages: Record<string, Files>) {
  const workspace = await createWorkspace(files, { logRacket: false });
  for (const [name, content] of Object.entries(packages))
    workspace.write({
      ...Object.fromEntries(
        Object.entries({ 'info.rkt': info(''), ...content }).map(([file, text]) => [
          `../sources/${name}/${file}`,
          text,
        ]),
      ),
      [`../catalog/pkg/${name}`]: `#hash((name . "${name}") (source . "${workspace.path(`../sources/${name}`)}") (checksum . "1"))`,
    });
  Object.assign(workspace.env, {
    PLT_CATALOGS: workspace.path('../catalog'),
    PLTADDONDIR: workspace.path('../addon'),
  });
  return workspace;
}

const install = (workspace: Workspace, name: string) => [
  ...['raco', 'pkg', 'install', '--no-setup', '--deps', 'force', '--copy'],
  workspace.path(`../sources/${name}`),
];

/** What plain Racket prints, outside the workspace. */
async function plain(workspace: Workspace, ...libraries: string[]) {
  const args = ['-n', ...libraries.flatMap((library) => ['-l', library])];
  const { stdout, stderr } = await workspace.run('racket', args, { cwd: '..', reject: false });
  return `${stdout}${/collection not found/.test(stderr) ? 'missing' : stderr}`.trim();
}

test('plt link follows the lock, asks before it hides, copes with other checkouts, and is undone whole', async () => {
  const planet = await startPlanetServer();
  onTestFinished(() => planet.stop());
  planet.publish('ann/old.plt:1:0', { 'main.rkt': says('old') });
  const workspace = await adopted(
    {
      'info.rkt': info(
        `(define collection "heron") (define deps '("reed")) (define copy-shared-files '("nest.txt")) ${command('heron', 'heron/main')}`,
      ),
      'main.rkt': says('heron'),
      'aged.rkt': `(module aged '#%kernel (#%require (planet "main.rkt" ("ann" "old.plt" 1 0))))`,
      'nest.txt': 'twigs',
    },
    { reed: { 'main.rkt': says('installed-reed') }, rush: { 'main.rkt': says('installed-rush') } },
  );
  const [raco, ...args] = install(workspace, 'reed');
  await workspace.run(raco, [...args, workspace.path('../sources/rush')]);
  const users = () => workspace.list('../addon').map((file) => [file, workspace.read(`../addon/${file}`)]);
  const before = users();
  workspace.write({ '../sources/reed/main.rkt': says('reed'), '../sources/rush/main.rkt': says('rush') });
  await workspace.plt(['pkg', 'lock']);
  await workspace.plt(['planet', 'lock'], { env: { PLTPLANETURL: planet.url } });

  const refused = await workspace.plt(['link'], { reject: false, env: { PLTPLANETURL: planet.url } });
  expect([refused.exitCode, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/would hide the installed package reed\n.*--force/),
  ]);
  expect(users()).toEqual(before);
  const { stdout } = await workspace.plt(['link', '--force']);
  expect(stdout).toContain(`linked heron (${workspace.root})\n`);
  expect(stdout).toContain('hid the installed package reed\n');
  expect(await plain(workspace, 'heron', 'reed', 'heron/aged')).toBe('heron reed old');
  const where = ['-I', 'racket/base', '-e', '(display (collection-file-path "main.rkt" "heron"))'];
  expect((await workspace.run('racket', where, { cwd: '..' })).stdout).toBe(workspace.path('main.rkt'));
  expect((await workspace.run('raco', ['heron'], { cwd: '..' })).stdout.trim()).toBe('heron');
  expect(users()).toContainEqual([expect.stringMatching(/share\/nest.txt$/), 'twigs']);

  const added = await workspace.plt(['pkg', 'add', 'rush'], { env: { PLTPLANETURL: planet.url } });
  expect(added.stderr).toMatch(/plain Racket sees the installed package rush.*\n.*plt link --force/);
  expect(await plain(workspace, 'rush')).toBe('installed-rush');
  await workspace.plt(['link', '--force']);
  await workspace.plt(['pkg', 'remove', 'reed']);
  expect(await plain(workspace, 'reed', 'rush')).toBe('installed-reed rush');

  const env = { PLTADDONDIR: workspace.env.PLTADDONDIR };
  const second = await createWorkspace({ 'collects/other/main.rkt': says('other') }, { env });
  const unseen = await second.plt(['exec', 'racket', '-n', '-l', 'heron'], { reject: false });
  expect(unseen.stderr).toMatch(/collection not found/);
  await second.plt(['link']);
  expect(await plain(workspace, 'heron', 'other')).toBe('heron other');
  second.write('collects/heron/main.rkt', says('second-heron'));
  expect((await second.plt(['link'])).output).toContain(
    `unlinked ${workspace.root}, which has some of the same`,
  );
  expect(await plain(workspace, 'heron', 'rush')).toBe('second-heron installed-rush');

  rmSync(second.root, { recursive: true });
  await workspace.run('raco', ['setup', '--avoid-main', '-DnxiI', '--no-pkg-deps', 'rush']);
  expect((await workspace.plt(['unlink'], { cwd: '../sources' })).stdout).toContain(
    `unlinked ${second.root}, which is gone\nlinked ${workspace.root} again`,
  );
  expect(workspace.exists('../sources/.setup-plt')).toBe(false);
  expect(await plain(workspace, 'heron', 'other')).toBe('heron missing');

  expect((await workspace.plt(['unlink'])).stdout).toContain('restored the installed package rush');
  expect(users()).toEqual(expect.arrayContaining(before));
  expect(users().filter(([, text]) => /heron|plt-links|twigs|old\.plt/.test(text))).toEqual([]);
  expect(await plain(workspace, 'rush', 'heron')).toBe('installed-rush missing');
});

test("raco skips what the plugin brings, and what it installs in the workspace's environment stays", async () => {
  const failing = `(module check '#%kernel (error "it ran"))`;
  const workspace = await adopted(
    {
      'info.rkt': info(`(define collection "heron") (define deps '("reed"))`),
      'main.rkt': says('heron'),
      'node_modules/grammar/highlights.scm': '(not a module',
      '.nx/cache/1/check.rkt': failing,
      'dist/exe/heron/lib/check.rkt': failing,
    },
    { reed: { 'check.rkt': failing }, late: { 'main.rkt': says('late') } },
  );
  await workspace.plt(['pkg', 'lock']);
  await workspace.plt(['setup']);
  const { stdout } = await workspace.run('raco', ['test', '.']);
  expect(stdout.match(/"[^"]*"/g)).toEqual(['"./info.rkt"', '"./main.rkt"']);

  await workspace.plt(['exec', ...install(workspace, 'late')]);
  workspace.write('user.rkt', `(module user '#%kernel (#%require late))`);
  expect((await workspace.plt(['setup'])).stderr).toMatch(/keeps what was installed .*: late\n/);
  const used = await workspace.plt(['exec', 'racket', '-n', '-l', 'heron/user']);
  expect([used.stdout.trim(), used.stderr]).toEqual(['late', '']);
  await workspace.plt(['exec', 'raco', 'pkg', 'remove', '--no-setup', 'late']);
  const { output } = await workspace.plt(['setup'], { reject: false });
  expect(output).toMatch(/user\.rkt.*late/s);
});

test("after plt link, an editor finds a definition's page and signature, until plt unlink", async () => {
  const manual = (definition: string) =>
    `#lang scribble/manual\n@(require (for-label lake))\n@title{Lake}\n@defmodule[lake]\n${definition}\n`;
  const workspace = await adopted(
    {
      'info.rkt': info(`(define collection "lake") (define scribblings '(("lake.scrbl")))`),
      'main.rkt': '#lang racket/base\n(provide depth width)\n(define-values (depth width) (values 1 2))\n',
      'lake.scrbl': manual('@defproc[(depth [spot symbol?]) real?]'),
    },
    {},
  );
  const ask = `(define xref (load-collections-xref))
    (for* ([name '(depth width)] [tag (in-value (xref-binding->definition-tag xref (list 'lake name) #f))] #:when tag)
      (define-values (page anchor) (xref-tag->path+anchor xref tag))
      (printf "~a ~a\n" page (cadr (fetch-blueboxes-strs tag))))`;
  const libraries = ['racket/base', 'setup/xref', 'scribble/xref', 'scribble/blueboxes'].flatMap((each) => [
    '-l',
    each,
  ]);
  const help = async (question = ask) =>
    (await workspace.run('racket', [...libraries, '-e', question], { cwd: '..' })).stdout.replaceAll(
      '\u00a0',
      ' ',
    );
  const page = workspace.path('dist/docs/lake/index.html');

  await workspace.plt(['link']);
  expect(await help()).toBe(`${page} (depth spot) -> real?`);
  workspace.write('lake.scrbl', manual('@defthing[width real?]'));
  await workspace.plt(['docs']);
  expect(await help()).toBe(`${page} width : real?`);

  await workspace.plt(['unlink']);
  expect(
    await help(
      `(let-values ([(page anchor) (xref-tag->path+anchor (load-collections-xref) '(mod-path "lake"))]) (write page))`,
    ),
  ).toBe('#f');
  expect(workspace.list('../addon').filter((file) => file.includes('plt-link'))).toEqual([]);
});

test('plt link --locked-docs gives an editor the help of locked packages, and later commands keep it', async () => {
  const documented = (name: string, definitions: string, more = ''): Files => ({
    'info.rkt': info(`(define collection "${name}") (define scribblings '(("${name}.scrbl"))) ${more}`),
    'main.rkt': '#lang racket/base\n(provide weight)\n(define weight 1)\n',
    [`${name}.scrbl`]: `#lang scribble/manual\n@(require (for-label ${name}))\n@title{T}\n@defmodule[${name}]\n${definitions}\n`,
  });
  const workspace = await adopted(documented('forge', '', `(define deps '("ore" "slag"))`), {
    ore: documented('ore', '@defthing[weight real?]'),
    slag: documented('slag', '@(require absent/library)'),
  });
  const ask = `(require setup/xref scribble/xref scribble/blueboxes)
    (define xref (load-collections-xref))
    (define tag (xref-binding->definition-tag xref '(ore weight) #f))
    (when tag (printf "~a ~a" (let-values ([(page _) (xref-tag->path+anchor xref tag)]) page) (cadr (fetch-blueboxes-strs tag))))`;
  const help = async () =>
    (await workspace.run('racket', ['-l', 'racket/base', '-e', ask], { cwd: '..' })).stdout.replaceAll(
      '\u00a0',
      ' ',
    );
  const page = '.setup-plt/locked-docs/ore/index.html';

  await workspace.plt(['pkg', 'lock']);
  const { output } = await workspace.plt(['link', '--locked-docs']);
  expect(output).toMatch(/warning: editors lack the help of slag: .*absent.*the help of 1 manual of locked/s);
  await workspace.plt(['docs']);
  expect(await help()).toBe(`${workspace.path(page)} weight : real?`);
  expect(workspace.read(page)).toContain('weight');
  expect(workspace.exists('dist/docs/ore')).toBe(false);
  await workspace.plt(['unlink']);
  expect(workspace.list('../addon').filter((file) => file.includes('plt-link'))).toEqual([]);
});
