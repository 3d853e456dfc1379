// Files that share something have the verdicts of `raco test`'s order.
import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

test('a temporary file with a fixed name, and a write by a C function, are seen by later files only', async () => {
  const cache = `(build-path (find-system-path 'temp-dir) "cache")`;
  const workspace = await testedWorkspace({
    'collects/t/a-before.rkt': holds(`(and (system "true") (file-exists? ${cache}))`, 'racket/system'),
    'collects/t/b-leaves.rkt': holds(`(display-to-file "" ${cache})`),
    'collects/t/c-after.rkt': holds(`(not (file-exists? ${cache}))`),
    'collects/t/d-unlinks.rkt': holds(
      '(begin (sleep 1) ((get-ffi-obj "unlink" #f (_fun _path -> _int)) (path->complete-path "data")))',
      'ffi/unsafe',
    ),
    'collects/t/e-after.rkt': holds('(file-exists? "data")'),
    'collects/t/data': '',
    '../tmp/keep': '',
  });
  const { failed, output } = await pltTest(workspace, ['-j', '5'], {
    env: { TMPDIR: workspace.path('../tmp') },
  });
  expect(failed, output).toEqual(['a-before', 'c-after', 'e-after']);
});

test('under Nx too, the order of collections is not that of their dependencies', async () => {
  const workspace = await testedWorkspace({
    'collects/app/reads.rkt': holds('(= 2 (file->value "../base/data"))', 'base'),
    'collects/base/main.rkt': holds(`(display-to-file 2 "data" #:exists 'truncate)`),
    'collects/base/data': '1',
  });
  const { output } = await workspace.nx(['run-many', '-t', 'test'], { reject: false });
  expect(output).toMatch(/\ntest files +1 run, 1 failed\n/);
});

test('files with temporary files of their own run side by side where TMPDIR is behind a link, as on macOS', async () => {
  // Racket makes the name from the time, so two files with one template could want the same.
  const meets = (name: string) =>
    holds(`(let ([own (make-temporary-file "meet-${name}~a")])
    (for/or ([_ 1000])
      (sleep 0.1)
      (<= 2 (for/sum ([name (directory-list (find-system-path 'temp-dir))]) (if (regexp-match? #rx"^meet" name) 1 0)))))`);
  const workspace = await testedWorkspace({
    // The shared store remembers by its name that a file runs alone, so no other test has these names.
    'collects/meeting/a.rkt': meets('a'),
    'collects/meeting/b.rkt': meets('b'),
    '../private/var/T/keep': '',
  });
  symlinkSync('private/var', workspace.path('../var'));
  const { failed, output } = await pltTest(workspace, ['-j', '2'], {
    env: { TMPDIR: workspace.path('../var/T') },
  });
  expect(failed, output).toEqual([]);
});
