import { symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createWorkspace } from './harness/index.ts';
import { base, info, launcher, THREE_COLLECTIONS } from './harness/sources.ts';

const NO_LOCALE = { LANG: undefined, LC_ALL: undefined };

test('a folder of plain modules locks a package and is compiled and tested, with no locale, under a non-ASCII name and through a link', async () => {
  const workspace = await createWorkspace(
    {
      'area.rkt': base('(require shapes) (provide area) (define (area w h) (+ w h nothing))'),
      '../catalog/pkg/shapes': '#hash((source . "../shapes") (checksum . ""))',
      '../shapes/main.rkt': base('(provide nothing) (define nothing 0)'),
      '.gitignore': 'node_modules\ncompiled/\n',
      'dist/area-test.rkt': base('(require rackunit "../area.rkt") (check-equal? (area 2 3) 6)'),
    },
    { name: 'café', env: NO_LOCALE },
  );
  workspace.env.PLT_CATALOGS = workspace.path('../catalog');
  await workspace.plt(['pkg', 'add', 'shapes']);
  symlinkSync(workspace.root, workspace.path('../link'));
  const throughLink = { cwd: '../link', env: { PWD: workspace.path('../link') }, reject: false };
  const failed = await workspace.nx(['run-many', '-t', 'setup', 'test'], throughLink);
  expect([failed.exitCode, failed.output]).toEqual([1, expect.stringMatching(/actual: +5/)]);
  expect(workspace.exists('compiled/area_rkt.zo')).toBe(true);
  workspace.write('area.rkt', base('(provide area) (define (area w h) (* w h))'));
  expect(await workspace.nx(['run-many', '-t', 'test'], throughLink)).toMatchObject({ exitCode: 0 });
  workspace.write('unfinished.rkt', base('(require "missing.rkt")'));
  expect((await workspace.plt(['test'], throughLink)).output).toContain('3 files: 2 passed, 1 failed');
  const both = await workspace.nx(['run-many', '-t', 'setup', 'test'], throughLink);
  expect(both.output).toContain('3 files: 2 passed, 1 failed');
});

test('odd input fails only its own collection, and destroys nothing that worked', async () => {
  const workspace = await createWorkspace({
    ...THREE_COLLECTIONS,
    'scripts/loose.rkt': base(''),
    [`collects/long/${'x'.repeat(250)}.rkt`]: base(''),
    'collects/tally/compiled/gone_rkt.zo/folder': '',
    ...Object.fromEntries(
      ['one', 'two'].map((name) => [`pkgs/${name}/info.rkt`, info('(define collection "twin")')]),
    ),
    ...Object.fromEntries(['one', 'two'].map((name) => [`pkgs/${name}/main.rkt`, base('')])),
    '../theirs/info.rkt': info(''),
  });
  const misnamed = Buffer.concat([
    Buffer.from(workspace.path('collects/aside')),
    Buffer.from('/café.rkt', 'latin1'),
  ]);
  writeFileSync(misnamed, base(''));
  // A killed Racket leaves this file, under a name of its own choosing.
  workspace.write('collects/tally/compiled/keep', '');
  const killed = '(call-with-atomic-output-file "collects/tally/compiled/x" (lambda _ (exit)))';
  await workspace.run('racket', ['-l', 'racket/base', '-l', 'racket/file', '-e', killed]);
  expect(workspace.list('collects/tally/compiled')).toHaveLength(3);

  const { output } = await workspace.plt(['setup'], { reject: false });
  expect(output).toMatch(/collects\/aside\/caf.\.rkt: its name is not UTF-8/);
  expect(output).toMatch(/setup failed in (aside, long|long, aside)$/);
  expect(output).toContain('warning: pkgs/two/main.rkt is hidden by pkgs/one/main.rkt');
  expect(workspace.list('collects/tally/compiled')).toEqual(['keep', 'main_rkt.dep', 'main_rkt.zo']);
  expect((await workspace.plt(['doctor'], { reject: false })).output).toContain('"folders": ["scripts"]');

  workspace.write('collects/report/info.rkt', info(`${launcher('report')} (define version`));
  for (const file of workspace.list('.setup-plt').filter((name) => name.endsWith('.json')))
    workspace.write(`.setup-plt/${file}`, '{"cut');
  await workspace.plt(['exec', '--', 'true']);
  expect((await workspace.run('dist/bin/report')).stdout).toBe('11');

  await workspace.plt(['pack', '../theirs.plt', 'info.rkt'], { cwd: '../theirs' });
  const refused = await workspace.plt(['setup', '../theirs.plt'], { reject: false });
  expect(refused.output).toContain('would make a package of the folder that holds');
  expect(workspace.exists('info.rkt')).toBe(false);
});

test('a checkout that cannot be written runs what is current, and says what is not', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  await workspace.plt(['setup']);
  // Root writes anywhere, unless it gives that up.
  const unprivileged = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];
  const exec = async () => {
    await workspace.run('chmod', ['-R', 'a-w', '.']);
    const command = [...unprivileged, 'plt', 'exec', '--', 'racket', '-l', 'report'];
    const result = await workspace.run('env', command, {
      env: { PLTUSERHOME: '/nonexistent' },
      reject: false,
    });
    await workspace.run('chmod', ['-R', 'u+w', '.']);
    return result.output;
  };
  expect(await exec()).toBe('11');
  workspace.write('collects/tally/main.rkt', base('(provide start) (define start 20)'));
  expect(await exec()).toContain('collects/tally/main.rkt: its bytecode is out of date');
});

test('after a switch of Racket, a launcher says to set up again, and `plt exec` drops the old bytecode', async () => {
  const workspace = await createWorkspace(THREE_COLLECTIONS);
  await workspace.plt(['setup']);
  // Only one Racket is at hand, so the workspace is made to remember another.
  const version = workspace.read('.setup-plt/addon/racket').split('\n')[1];
  workspace.write('.setup-plt/addon/racket', '/opt/racket\n6.12\n');
  for (const file of workspace.list('.setup-plt/bytecode').map((name) => `.setup-plt/bytecode/${name}`))
    workspace.write(file, workspace.read(file).replaceAll(`Racket ${version} `, 'Racket 6.12 '));
  const { output } = await workspace.run('dist/bin/report', [], { reject: false });
  expect(output).toMatch(/was set up for Racket 6.12.*\n {2}hint: run plt setup again/);
  await workspace.plt(['exec', '--', 'true']);
  expect(workspace.list('collects/tally/compiled')).toEqual([]);
  expect((await workspace.run('dist/bin/report')).stdout).toBe('11');
});
