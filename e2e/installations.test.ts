import { join } from 'node:path';
import { expect, test } from 'vitest';
import { minimalRacket } from '../tools/workspaces/in-place-racket.ts';
import { createWorkspace } from './harness/index.ts';
import { base, info, launcher } from './harness/sources.ts';

test('a minimal in-place Racket, with Scribble and rackunit in user scope, builds, tests and renders', async () => {
  const workspace = await createWorkspace(
    {
      'info.rkt': info(`(define collection 'multi)`),
      'kite/info.rkt': info(`${launcher('kite')} (define scribblings '(("kite.scrbl")))`),
      'kite/main.rkt': base('(module+ main (displayln (collection-file-path "main.rkt" "rackunit")))'),
      'kite/check.rkt': base('(module+ test (require rackunit) (check-equal? 1 1))'),
      'kite/kite.scrbl': '#lang scribble/manual\n@title{Kite}\n@defmodule[kite]\n',
      'kite/tail.wing': base(''),
    },
    { name: 'kites', logRacket: false },
  );
  const home = workspace.path('../racket');
  Object.assign(workspace.env, await minimalRacket(home, ['scribble-lib', 'rackunit-lib'], workspace.env));
  // A package of the user's registers a suffix, and the tables of info files are kept elsewhere, where Racket can.
  workspace.write({
    '../racket/etc/config.rktd': `#hash((info-domain-root . "${home}/tables"))`,
    '../wings/info.rkt': info(`(define module-suffixes '(#"wing"))`),
  });
  for (const table of workspace
    .list(home)
    .filter((file) => /(info-|info-domain\/compiled\/)cache\.rktd$/.test(file)))
    workspace.write(join(home, 'tables', home, table), workspace.read(join(home, table)));
  const raco = (...args: string[]) => workspace.run('racket', ['-l-', 'raco', ...args]);
  await raco('link', '../wings');
  await raco('setup', '--avoid-main', '-nxiID', '--no-pkg-deps', 'wings');

  await workspace.nx(['run-many', '-t', 'setup', 'test', 'docs']);
  expect((await workspace.run('dist/bin/kite')).stdout).toContain(`${home}/addon/`);
  expect(workspace.exists('kite/compiled/tail_wing.zo')).toBe(true);
  expect(workspace.read('dist/docs/kite/index.html').replace(/<[^>]*>/g, '')).toMatch(/package: kites/);
  const query = "(for-each displayln (find-relevant-directories '(racket-launcher-names module-suffixes)))";
  const found = await workspace.plt([
    'exec',
    '--',
    'racket',
    '-l',
    'racket/base',
    '-l',
    'setup/getinfo',
    '-e',
    query,
  ]);
  expect(found.stdout.split('\n').map((path) => path.split('/').findLast(Boolean))).toEqual(
    expect.arrayContaining(['kite', 'wings']),
  );
});
