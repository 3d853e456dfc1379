import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadWorkspace } from '../src/load-workspace.ts';
import { folderWith, info, MULTI } from './fixtures.ts';

const MODULES = `main.rkt a.ss b.scm UPPER.RKT notes.txt manual.scrbl .hidden.rkt .dot/a.rkt CVS/a.rkt
  doc/a.rkt doc.rkt sub/doc/a.rkt scribblings/a.rkt sub/scribblings/deep/a.rkt gone.rkt old-gone.rkt tests/a.rkt
  tests/deep/a.rkt sub/gone.rkt sub/named.rkt sub/slash/a.rkt sub/x.draft.rkt sub/deep/y.draft.rkt top-only.rkt
  sub/top-only.rkt sub/own.rkt sub/deep/own.rkt sub/deep/rx.rkt deep/rx.rkt extra.rktl included.rkt tests/wanted.rkt
  none/a.rkt none/wanted.rktl none/deep/a.rkt with.rkt/a.rkt`.split(/\s+/);

test('the modules to compile are those that `raco setup --no-docs` compiles', async () => {
  const modules = [...MODULES.map((file) => `tricky/${file}`), 'doc/a.rkt', 'bare/sub/a.rkt'];
  const root = folderWith({
    ...Object.fromEntries(modules.map((file) => [`pkg/${file}`, "(module m '#%kernel)"])),
    'pkg/info.rkt': `${MULTI}(define compile-omit-paths '("bare"))`,
    'pkg/tricky/info.rkt': info(`
      (define compile-omit-paths
        (list "gone.rkt" "tests" (build-path "sub" "named.rkt") "./sub/slash/" "included.rkt" #rx"[.]draft[.]" #px"^top-\\\\w+"))
      (define compile-omit-files '("old-gone.rkt"))
      (define compile-include-files '("extra.rktl" "included.rkt" "tests/wanted.rkt"))
      (define scribblings '(("manual.scrbl")))`),
    'pkg/tricky/sub/info.ss': info(`(define compile-omit-paths '("own.rkt" #rx"^deep/rx"))`),
    'pkg/tricky/tests/info.rkt': info(`(define compile-include-files '("a.rkt"))`),
    'pkg/tricky/none/info.rkt': info(
      `(define compile-omit-paths 'all) (define compile-include-files '("wanted.rktl"))`,
    ),
  });
  const { projects } = await loadWorkspace(root);

  const home = join(root, '..');
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    PLTUSERHOME: home,
    PLTADDONDIR: join(home, 'addon'),
    PLTPLANETURL: 'http://127.0.0.1:9/',
  };
  const raco = (...args: string[]) => execFileSync('raco', args, { env, stdio: 'pipe' });
  raco('link', '--user', '--root', join(root, 'pkg'));
  raco(
    'setup',
    '--avoid-main',
    '--no-docs',
    '--no-launcher',
    '--no-install',
    '--no-post-install',
    '--no-info-domain',
    '--no-foreign-libs',
    '--no-pkg-deps',
    '-j',
    '2',
    '--only',
    'tricky',
    'bare',
    'doc',
  );
  const compiled = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.zo'))
    .map((file) => file.replace(/compiled\/(.*)_(\w+)\.zo$/, '$1.$2'));
  expect(compiled).toContain('pkg/tricky/main.rkt');
  expect(projects.flatMap((project) => project.modules).sort()).toEqual(compiled.sort());
});
