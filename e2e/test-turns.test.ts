// Files that share something have the verdicts of `raco test`'s order.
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
