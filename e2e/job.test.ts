// `plt ci`, and the report with which it and `nx run-many` end.
import { mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { CacheServer } from '../tools/sandbox/cache-server.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import { processesOf } from './harness/processes.ts';
import { RACKET_LOG_VARIABLE } from './harness/racket-log.ts';
import { base, computed, info } from './harness/sources.ts';
import { holds, ranIn } from './harness/test-runs.ts';

const JOB = ['run-many', '-t', 'setup', 'check-deps', 'test', 'docs', '-x'];
const passes = base('(module+ test (require rackunit/log) (test-log! #t))');
const manual = (body: string) => `#lang scribble/base\n@title{A manual}\n${body}\n`;
const ci = (workspace: Workspace, flags: string[] = [], env = {}) =>
  workspace.plt(['ci', '-x', ...flags], { reject: false, env });

/** The lines that GitHub would take for commands. */
const commandsIn = (log: string) =>
  log.replace(/^::stop-commands::(.*)\n[^]*?^::\1::\n/gm, '').match(/^\s*::.*/gm) ?? [];

/** Without its times. */
const reportIn = (workspace: Workspace) =>
  workspace
    .read('.setup-plt/report.txt')
    .replace(/^slowest.*\n( {3,}\d.*\n)*/m, '')
    .replace(/ in [\d.]+ s/, '');

test('one report has every fault and the totals, from `plt ci` and from Nx, in a log and in a terminal', async () => {
  const declares = `(define deps '("base" "data-lib")) (define build-deps '("testing-util-lib"))`;
  const workspace = await createWorkspace({
    'auk/info.rkt': info(declares),
    'auk/main.rkt': passes,
    'ibis/info.rkt': info(
      `(define deps '("base" "testing-util-lib" "scribble-lib")) (define scribblings '(("ibis.scrbl")))`,
    ),
    'ibis/main.rkt': passes,
    'ibis/ibis.scrbl': manual(
      '@elem[@(begin (display-to-file "made" "made.txt" #:exists \'replace) "")]',
    ).replace('@title', '@(require racket/file)\n@title'),
    // As after `raco setup`, it finds what the manual has written.
    'ibis/reader.rkt': holds('(file-exists? "made.txt")'),
  });
  const first = await ci(workspace);
  expect(first.exitCode, first.output).toBe(0);
  expect(first.stdout).toMatch(/\nPassed in [\d.]+ s, with \d warnings?$/);
  expect(reportIn(workspace)).toMatch(
    /auk\/info.rkt:2:0: unused dependency of `auk` on `data-lib`\n[^]*modules +6 compiled\npackages +2 checked\ntest files +3 run\nmanuals +1 rendered\ntests +2 tests passed\n +auk +1 test passed\n +ibis +1 test passed\n/,
  );
  await ci(workspace);
  const idle = reportIn(workspace);
  expect(idle).toMatch(/modules +6 reused\npackages +2 checked\ntest files +3 reused\nmanuals +1 reused\n/);

  const { stdout } = await workspace.nx(JOB);
  expect(reportIn(workspace)).toBe(idle);
  expect(stdout.split(workspace.read('.setup-plt/report.txt').trimEnd())).toEqual([expect.any(String), '']);
  const command = `nx ${JOB.join(' ')}`;
  const terminal = await workspace.run('script', ['-qec', command, '/dev/null'], {
    env: { NX_DAEMON: 'true' },
  });
  expect(terminal.stdout.match(/^test files +3 reused/gm)).toHaveLength(1);
  await workspace.stopDaemon();

  workspace.write({
    'pkgs.lock.json': '{ "version": 1, "distribution": [], "packages": {} }',
    'auk/broken.rkt': base('(oops)'),
    'auk/failing, 100%.rkt': base(
      '(module+ test (display "::error::mine\\n") (error "```\\n::warning::too"))',
    ),
    'ibis/undeclared.rkt': base('(require rackunit)\n(module+ test (test-case "sums" (check-equal? 1 2)))'),
    'ibis/ibis.scrbl': manual('@(error "no pages")'),
  });
  const github = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: workspace.base,
    GITHUB_STEP_SUMMARY: workspace.path('../summary'),
  };
  const failed = await ci(workspace, ['--junit', '../junit.xml'], github);
  expect(failed.exitCode).toBe(1);
  for (const fault of [
    'pkgs.lock.json is out of date',
    'auk/broken.rkt:2:1: oops: unbound identifier',
    'undeclared dependency of `ibis` on `rackunit-lib`',
    'no pages',
    'ibis/undeclared.rkt:3:32: sums: check-equal?',
    'auk/failing, 100%.rkt:2:42: exit code 1',
  ])
    expect(reportIn(workspace)).toContain(fault);
  expect(reportIn(workspace)).toMatch(
    /packages +1 failed, 1 skipped\ntest files +3 reused, 2 failed, 1 skipped\n/,
  );
  expect(workspace.read('../junit.xml')).toContain('auk/broken.rkt');
  const commands = commandsIn(failed.stdout);
  expect(commands.filter((line) => /^\s*::\w+::(mine|too)/.test(line))).toEqual([]);
  expect(commands).toContainEqual(expect.stringMatching(/^::error file=workspace\/ibis\/ibis.scrbl::/));
  expect(commands).toContainEqual(
    expect.stringMatching(/^::error file=workspace\/ibis\/undeclared.rkt,line=3,col=33::/),
  );
  expect(commands).toContainEqual(
    expect.stringMatching(/^::error file=workspace\/auk\/failing%2C 100%25.rkt,line=2,col=43::.*%0A/),
  );
  expect(workspace.read('../summary')).toMatch(/^```text\nWarnings\n[^]*\nFailed in .*\n```\n$/m);

  workspace.remove('pkgs.lock.json');
  workspace.write('auk/project.json', '{ "targets": { "lint": { "command": "exit 1" } } }');
  const { output } = await workspace.nx([...JOB.slice(0, -1), 'lint', '-x'], { reject: false });
  expect(output).toMatch(
    /\nFailures\n[^]*oops: unbound[^]*the task auk:lint failed[^]*tasks +\d+ skipped\n[^]*Failed in/,
  );
  workspace.remove('auk/broken.rkt');
  const log = (await workspace.nx(['test', 'auk', '-x'], { reject: false, env: github })).output;
  expect(log).toContain('::error::mine');
  expect(commandsIn(log).filter((line) => /::(mine|too)/.test(line))).toEqual([]);
});

test("an omitted module without bytecode is no failure, and a package's own info file is reused in a clone", async () => {
  const origin = await createWorkspace({
    'kite-lib/info.rkt': info(`(define collection 'multi) (define deps '("base"))`),
    'kite-lib/kite/info.rkt': info(`(define compile-omit-paths '("unwritable.rkt"))`),
    'kite-lib/kite/unwritable.rkt': computed('(lambda () 1)'),
  });
  await origin.commit();
  const first = await ci(origin);
  expect(first.exitCode, first.output).toBe(0);
  expect((await ci(await origin.clone({ shareCache: true }))).output).toMatch(/\nmodules +2 reused\n/);
});

test('--verify finds no difference in a new package, whose manual a warm worker has compiled', async () => {
  const workspace = await createWorkspace({});
  await workspace.run('raco', ['pkg', 'new', 'kite']);
  workspace.write('.github/workflows/ci.yml', workspace.read('kite/.github/workflows/ci.yml'));
  expect((await workspace.plt(['init', '--workflow'])).output).toContain('ci.yml runs `raco test` too');
  await ci(workspace, ['-j', '1']);
  expect((await ci(workspace, ['--verify'])).output).toMatch(/verified 3 modules.*: no difference/);
});

test('shards cover each file once, and a later run reuses all that they have stored', async () => {
  const server = await CacheServer.start();
  onTestFinished(() => server.stop());
  const names = ['a', 'b', 'c', 'd', 'e'];
  const first = await createWorkspace(
    {
      ...Object.fromEntries(names.map((name) => [`collects/kite/${name}.rkt`, passes])),
      'collects/kite/info.rkt': info(`(define scribblings '(("one.scrbl") ("two.scrbl")))`),
      'collects/kite/one.scrbl': manual(''),
      'collects/kite/two.scrbl': manual(''),
    },
    { env: server.env },
  );
  await first.commit();
  const [second, third] = [await first.clone(), await first.clone()];
  const one = (await ci(first, ['--shard', '1/2'])).stdout;
  const { stdout: two } = await second.nx([...JOB, '--shard', '2/2', '--output-style=static']);
  const parts = [one, two].map((output) => ranIn(output).passed);
  expect(parts.flat().sort()).toEqual(names);
  expect(parts).not.toContainEqual([]);
  expect(`${one}\n${two}`.match(/^rendered \S+/gm)?.sort()).toEqual(
    ['one', 'two'].map((name) => `rendered dist/docs/${name}/index.html`),
  );
  await ci(third);
  expect(reportIn(third)).toMatch(/^modules +8 reused\ntest files +5 reused\nmanuals +2 reused\n/);

  server.forgetRequests();
  third.write('collects/kite/f.rkt', passes);
  expect((await ci(third, ['--skip-remote-cache', '--no-docs'])).stdout).toMatch(
    /test files +1 run, 5 reused\ntests/,
  );
  expect(server.requests).toEqual([]);
  expect((await ci(third, ['--shard', '3/2'])).stderr).toContain('with I from 1 to N, but it is 3/2');
});

/** A module that compiles only once each of these expressions has been true. `started` counts our Racket programs. */
const awaiting = (...conditions: string[]) =>
  base(`(require (for-syntax racket/base racket/file))
(begin-for-syntax
  (define (await ready?) (unless (for/or ([_ 1200]) (sleep 0.1) (ready?)) (error "nothing started early")))
  (define (started program)
    (length (regexp-match* (string-append program "-[0-9a-f]+[.]rktl") (file->string (getenv "${RACKET_LOG_VARIABLE}")))))
  (define (running-tests) (with-handlers ([exn:fail? list])
    (find-files (lambda (path) (regexp-match? #rx"request$" path)) (build-path (getenv "ROOT") ".setup-plt/racket/runs"))))
  (unless (getenv "IN_TEST") ${conditions.map((condition) => `(await (lambda () ${condition}))`).join(' ')}))`);

const job = (workspace: Workspace, env = {}) => ci(workspace, ['-j', '2'], { ROOT: workspace.root, ...env });

test('a test starts while other modules compile, and a pass on their stale bytecode counts for nothing', async () => {
  const workspace = await createWorkspace({
    'collects/kite/one.rkt': base('(provide one) (define one 1)'),
    'collects/kite/slow.rkt': base(''),
    'collects/kite/late.rkt': base('(require "one.rkt" "slow.rkt") (provide value) (define value (+ one 0))'),
    'collects/kite/check.rkt': holds(
      `(and (putenv "IN_TEST" "1") (= 1 (dynamic-require (string-append "late" ".rkt") 'value)))`,
    ),
  });
  await workspace.plt(['setup']);
  workspace.write({
    'collects/kite/one.rkt': base('(provide one) (define one 2)'),
    'collects/kite/slow.rkt': awaiting('(> (started "test-process") 0)', '(null? (running-tests))'),
  });
  expect((await job(workspace)).output).toMatch(/modules +3 compiled, 1 reused\ntest files +1 failed\n/);

  // This one is still running when the build ends. It runs once, and is not called reused.
  for (const path of ['../racket.log', 'collects/kite/check.rkt']) workspace.remove(path);
  workspace.write({
    'collects/kite/long.rkt': holds('(void (sleep 2))'),
    'collects/kite/slow.rkt': awaiting('(pair? (running-tests))'),
  });
  expect((await job(workspace)).output).toMatch(/\ntest files +1 run\n[^]*Passed/);
  expect(workspace.read('../racket.log').match(/test-process-\w+\.rktl/g)).toHaveLength(1);
  expect(await processesOf(workspace)).toEqual([]);
});

test('what a test leaves and prints is whole, though it has started during the build', async () => {
  const workspace = await createWorkspace({
    'collects/lark/leaves.rkt': holds('(begin (displayln (make-temporary-file "left~a")) #t)', 'racket/file'),
    'collects/lark/prints.rkt': holds('(begin (printf "~a-data\\n" (getenv "ROOT")) #t)'),
    'collects/lark/slow.rkt': awaiting('(> (started "test-process") 1)', '(null? (running-tests))'),
  });
  const TMPDIR = mkdtempSync(join(inject('scratch'), 't-'));
  const { output } = await job(workspace, { TMPDIR });
  expect(output).toMatch(/\ntest files +2 run\n/);
  expect(output).toContain(`${workspace.root}-data`);
  expect(readdirSync(TMPDIR)).toContain(/left\d+/.exec(output)?.[0]);
});

test('a broken module stops the same work under every front', async () => {
  const targets = {
    prepare: { command: 'touch prepared', dependsOn: ['setup'] },
    test: { dependsOn: ['prepare', '...'] },
  };
  const workspace = await createWorkspace({
    'collects/wren/info.rkt': info(`(define scribblings '(("wren.scrbl")))`),
    'collects/wren/wren.scrbl': manual(''),
    'collects/wren/broken.rkt': base('(oops)'),
    'collects/wren/user.rkt': base('(require "broken.rkt") (module+ test)'),
    'collects/wren/good.rkt': base('(provide one) (define one 1) (module+ test)'),
    'collects/lark/failing.rkt': holds('(= one 2)', 'wren/good'),
  });
  const failing = { reject: false };
  const files = /\ntest files +1 (run|reused), 1 failed, 2 skipped\nmanuals +1 (rendered|reused)\n/;
  const nx = await workspace.nx(JOB, failing);
  expect([nx.exitCode, reportIn(workspace)]).toEqual([1, expect.stringMatching(files)]);
  expect(nx.output).toMatch(/lark:test, which Nx skips after the failure, fails:\n[^]*FAIL/);
  expect([(await ci(workspace)).exitCode, reportIn(workspace)]).toEqual([1, expect.stringMatching(files)]);
  const tested = await workspace.plt(['test', '-x', '--no-cache'], failing);
  expect(tested.exitCode).toBe(1);
  expect(tested.stdout).toMatch(/setup failed, so 2 files could not run\n[^]*2 files: /);
  const rendered = await workspace.plt(['docs'], failing);
  expect([rendered.exitCode, rendered.stdout]).toEqual([
    1,
    expect.stringContaining('dist/docs/wren/index.html'),
  ]);

  expect((await workspace.nx([...JOB, '--nx-bail'], failing)).output).not.toContain('which Nx skips');
  workspace.write('collects/lark/project.json', JSON.stringify({ targets }));
  const { output } = await workspace.nx(JOB, failing);
  expect(output.match(/\S+:test(?=, which Nx skips)/g), "no task of the user's is left out").toEqual([
    'wren:test',
  ]);
});
