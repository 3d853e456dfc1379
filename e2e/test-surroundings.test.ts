// What a test finds around it is what it finds under `raco test`, and no file goes untested in silence.
import { expect, test } from 'vitest';
import { processesOf } from './harness/processes.ts';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, ranIn, shell, testedWorkspace } from './harness/test-runs.ts';

test('a process that a file leaves serves the later files, and ends with the run', async () => {
  const helper = 'sh -c "while sleep 0.1 && echo alive; do :; done" "$PWD"';
  const workspace = await testedWorkspace({
    'collects/t/0-tidy.rkt': shell('true'),
    'collects/t/1-start.rkt': shell(`${helper} & echo $! > helper.pid`),
    'collects/t/2-use.rkt': shell('sleep 0.3; grep -q "^State:.[RSD]" /proc/$(cat helper.pid)/status'),
    'collects/t/3-daemon.rkt': shell('setsid sleep 1 > /dev/null 2>&1 &'),
    'collects/t/4-tidy.rkt': shell('true'),
  });
  const { passed } = await pltTest(workspace);
  expect(passed).toEqual(['0-tidy', '1-start', '2-use', '3-daemon', '4-tidy', '4-tidy']);
  const { output, exitCode } = await pltTest(workspace, ['-v']);
  expect(exitCode, output).toBe(0);
  for (const name of ['1-start', '3-daemon'])
    expect(output).toMatch(new RegExp(`${name}.rkt .*it left a process running`));
  expect(output).not.toContain('0-tidy');
  expect(output).toContain('4-tidy.rkt runs again, since an earlier file has left a process running');
  expect(output).not.toMatch(/4-tidy.rkt .*it left a process/);
  await expect.poll(() => processesOf(workspace), { timeout: 20_000 }).toEqual([]);
});

test('opening stderr again loses nothing that was written before', async () => {
  const reopens = (code: string) => base(`(require racket/system) (eprintf "deprecated\\n") ${code}`);
  const workspace = await testedWorkspace({
    'collects/t/by-racket.rkt': reopens(`(call-with-output-file "/dev/stderr" void #:exists 'truncate)`),
    'collects/t/by-shell.rkt': reopens('(void (system "true > /dev/stderr"))'),
  });
  const { failed, output } = await pltTest(workspace, ['--drdr']);
  expect(failed).toEqual(['by-racket', 'by-shell']);
  expect(output.match(/it wrote to stderr, .*\ndeprecated$/gm)).toHaveLength(2);
});

test("a walk of the workspace does not meet the build's own folders, and its pass is reused", async () => {
  const workspace = await testedWorkspace({
    'info.rkt': info('(define collection "pond")'),
    'walk.rkt': holds(`(for/and ([path (in-directory #f (lambda (folder)
      (not (regexp-match? #rx"node_modules|[.]git" folder))))]) (not (regexp-match? #rx"setup-plt" path)))`),
  });
  expect((await pltTest(workspace, ['walk.rkt'])).passed).toEqual(['walk']);
  // It has a `test` submodule, so -x makes no difference to it.
  expect((await pltTest(workspace, ['-x', 'walk.rkt'])).last).toContain('1 passed, 0 failed, 1 reused');
});

test('a file without a result fails, and --process takes no pass from a fork', async () => {
  // The shared store remembers by its name that a file runs alone, so no other test has these names.
  const workspace = await testedWorkspace({
    'collects/forked/a.rkt': holds("(module-declared? ''plt-fork-server)"),
    'collects/forked/b.rkt': holds('#t'),
    'collects/forked/gives-up.rkt': base("((dynamic-require ''plt-report 'give-up!) 'alone)"),
  });
  const first = await pltTest(workspace, ['-j', '1']);
  expect(first).toMatchObject({ passed: ['a', 'b'], failed: ['gives-up'], exitCode: 1 });
  expect(first.output).toContain('collects/forked/gives-up.rkt:1:0: its run ended without a result');
  expect((await pltTest(workspace, ['collects/forked/a.rkt', '--', '--process'])).failed).toEqual(['a']);
});

test('-x names the files with rackunit that it leaves out, and a job without tests says so', async () => {
  const workspace = await testedWorkspace({
    'collects/t/checks.rkt': base('(require rackunit) (check-equal? 1 2)'),
    'collects/t/plain.rkt': base(''),
  });
  const warning = '-x left out 1 file with rackunit and no `test` submodule: collects/t/checks.rkt\n';
  const { output } = await pltTest(workspace, ['-x']);
  expect(output).toContain(`warning: ${warning}`);
  expect(output).toContain('no test was run\n0 files');
  const report = (await workspace.plt(['ci', '-x'])).stdout;
  expect(report).toContain(`Warnings\n  ${warning}`);
  expect(report).toContain('\n  no test was run\n');

  workspace.write('collects/t/plain.rkt', holds('#t', '(only-in "checks.rkt")'));
  expect((await workspace.plt(['ci', '-x'], { reject: false })).stdout).not.toContain('Warnings');
});

test('a manual that the job has rendered runs as a test only if it has tests of its own', async () => {
  const manual = (body: string) => `#lang scribble/base\n${body}\n`;
  const workspace = await testedWorkspace({
    'collects/t/info.rkt': info(`(define scribblings '(("plain.scrbl") ("checks.scrbl")))`),
    'collects/t/plain.scrbl': manual('@include-section["part.scrbl"]\n@include-section["tested.scrbl"]'),
    'collects/t/part.scrbl': manual('@title{Part}'),
    'collects/t/tested.scrbl': manual('@title{Tested}\n@(module test racket/base)'),
    'collects/t/checks.scrbl': manual('@(require rackunit/log)\n@(test-log! #f)'),
  });
  const { stdout } = await workspace.plt(['ci', '-v'], { reject: false });
  expect(ranIn(stdout), stdout).toMatchObject({ passed: ['info', 'tested'], failed: ['checks'] });
  expect(ranIn((await workspace.plt(['ci', '-v', '--no-docs'], { reject: false })).stdout).passed).toEqual([
    'part',
    'plain',
  ]);

  workspace.write('collects/t/part.scrbl', manual('@title{Part}\n@(eprintf "part runs\\n")'));
  const { output } = await workspace.nx(['run-many', '-t', 'test', 'docs', '--output-style=static'], {
    reject: false,
  });
  expect(output).toMatch(/\ntest files +2 reused, 1 failed\nmanuals +1 rendered, 1 reused\n/);
  expect(output).not.toContain('pass collects/t/part.scrbl');
});
