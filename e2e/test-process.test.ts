// The process that runs a test file: what counts as a pass, where a fork will not do, and what a run leaves behind.
import { readdirSync, statSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PATIENTLY, processesOf } from './harness/processes.ts';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

const RUNS = '.setup-plt/racket/runs';
const foreign = (name: string, type: string) => `(get-ffi-obj "${name}" #f (_fun ${type}))`;
const inCollection = (files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`collects/c/${name}`, text]));

test('a pass needs a whole report', async () => {
  const workspace = await testedWorkspace(
    inCollection({
      'stubs.rkt': base('(require rackunit/log) (exit-handler void) (exit 3) (test-log! #t) (test-log! #f)'),
      'swallows.rkt': base('(exit-handler void) (error "wrong")'),
      'leaks.rkt': base(`(define ports (for/list ([i 2000]) (open-input-file "leaks.rkt")))`),
      'silent.rkt': base(`(require ffi/unsafe) (${foreign('_exit', '_int -> _void')} 0)`),
      // No file can grow, as on a full disk.
      'full.rkt': base(`(require ffi/unsafe)
        (void (${foreign('signal', '_int _intptr -> _intptr')} 25 1)
              (${foreign('setrlimit', '_int _bytes -> _int')} 1 (make-bytes 16 0)))`),
      'flushes.rkt': base('(void (plumber-add-flush! (current-plumber) (lambda (handle) (error "late"))))'),
      'fine.rkt': base('(require rackunit/log) (exit-handler void) (test-log! #t)'),
    }),
  );
  const { output, exitCode } = await workspace.run('sh', ['-c', 'ulimit -n 1024 && exec plt test -j 1'], {
    reject: false,
  });
  expect(
    [...output.matchAll(/^(?:pass|FAIL) collects\/c\/(.*), [\d.]+ s\)$/gm)].map(([, line]) => line).sort(),
  ).toEqual([
    'fine.rkt (1 test',
    'flushes.rkt (an error ended it, though its exit code is 0',
    'full.rkt (its process left no whole report',
    'leaks.rkt (exit code 1',
    'silent.rkt (its process left no whole report',
    'stubs.rkt (1 of 2 failed',
    'swallows.rkt (an error ended it, though its exit code is 0',
  ]);
  expect(exitCode).toBe(1);
});

test('a failure in a fork is confirmed in a new process, which finds nothing that the fork has left', async () => {
  const isFork = "(module-declared? ''plt-fork-server)";
  const snapshot = (path: string) =>
    base(
      `(require racket/file) (unless (file-exists? ${path}) (display-to-file "" ${path}) (error "no snapshot yet"))`,
    );
  const workspace = await testedWorkspace(
    inCollection({
      'disputed.rkt': holds(`(not ${isFork})`),
      'starts-here.rkt': holds("(equal? (find-system-path 'orig-dir) (current-directory))"),
      'snapshot.rkt': snapshot('"snapshot.txt"'),
      'temporary.rkt': snapshot(`(build-path (find-system-path 'temp-dir) "snapshot")`),
      // Its failure in the fork leaves a file that the new process would find.
      'random.rkt': holds(`(let ([found (directory-list (find-system-path 'temp-dir))])
        (make-temporary-file "random~a") (ormap (lambda (name) (regexp-match? "^random" name)) found))`),
      'reloads.rkt': holds(
        `(= 1 (length (dynamic-rerequire (path->complete-path "table.rkt") #:verbosity 'none)))`,
        'racket/rerequire',
      ),
      'table.rkt': base('(provide size) (define size 1)'),
      'table.in': base('(provide size) (define size 2)'),
      'writes-table.rkt': holds(
        `(and (system "cp table.in table.rkt && rm compiled/table_rkt.zo") (= 2 (dynamic-require "table.rkt" 'size)))`,
        'racket/system',
      ),
    }),
  );
  workspace.write('../tmp/.keep', '');
  const options = { env: { TMPDIR: workspace.path('../tmp') } };
  const { output, passed, failed } = await pltTest(
    workspace,
    ['-j', '1', '--junit', '../report.xml'],
    options,
  );
  expect([[...new Set(passed)], failed], output).toEqual([
    expect.arrayContaining(['disputed', 'reloads', 'writes-table']),
    expect.arrayContaining(['random', 'snapshot', 'temporary']),
  ]);
  expect(output.match(/^.*\nwarning: .*/gm)).toEqual([
    expect.stringMatching(/^pass collects\/c\/disputed.rkt/),
  ]);
  expect(workspace.read('../report.xml')).toContain('either the test is flaky');
  expect((await pltTest(workspace, ['collects/c/disputed.rkt'], options)).passed).toEqual(['disputed']);
});

test("an installed package is not instantiated ahead for its folders' names", async () => {
  const uses = (imports: string) =>
    base(`(require kit/data/formats ${imports}) (void (hash-ref formats 'csv))`);
  const workspace = await testedWorkspace({
    '../pkgs/links.rktd': '(("kit" "kit"))',
    '../pkgs/kit/info.rkt': info('(define collection "kit")'),
    '../pkgs/kit/data/formats.rkt': base('(provide formats) (define formats (make-hash))'),
    '../pkgs/kit/data/csv.rkt': base(`(require "formats.rkt") (hash-set! formats 'csv 1)`),
    ...inCollection({ 'a.rkt': uses('kit/data/csv'), 'b.rkt': uses('kit/data/csv'), 'forgot.rkt': uses('') }),
  });
  const configure = `(define pkgs (vector-ref (current-command-line-arguments) 0))
    (write (hash-set* (call-with-input-file (build-path (find-config-dir) "config.rktd") read)
                      'pkgs-search-dirs (list #f pkgs) 'links-search-files (list #f (string-append pkgs "/links.rktd"))))`;
  const config = await workspace.run('racket', [
    '-l',
    'racket/base',
    '-l',
    'setup/dirs',
    '-e',
    configure,
    workspace.path('../pkgs'),
  ]);
  workspace.write('../etc/config.rktd', config.stdout);
  const options = { env: { PLTCONFIGDIR: workspace.path('../etc') } };
  await workspace.run('raco', ['make', '../pkgs/kit/data/csv.rkt'], options);
  expect(await pltTest(workspace, ['-j', '1'], options)).toMatchObject({
    passed: ['a', 'b'],
    failed: ['forgot'],
  });
});

test('a run that is killed leaves no process and no file, and output on disk is bounded', async () => {
  const workspace = await testedWorkspace(
    inCollection({
      'loud.rkt': base(`(require racket/system ffi/unsafe)
        (displayln "first words")
        (for ([i 50]) (write-bytes (make-bytes 1000000 10)))
        (when (getenv "STUCK")
          (subprocess-group-enabled #t)
          (process* "/bin/sh" "-c" "sleep 600; true" (current-directory))
          (call-with-output-file "../../../begun" void)
          (${foreign('sleep', '_int -> _int')} 600))
        (sleep 0.2)
        (displayln "last words")`),
    }),
  );
  const run = workspace.start('plt', ['test'], { env: { STUCK: '1' } });
  await expect.poll(() => workspace.exists('../begun'), PATIENTLY).toBe(true);
  const outputs = () => workspace.list(RUNS).filter((file) => file.endsWith('.output'));
  await expect
    .poll(() => statSync(workspace.path(`${RUNS}/${outputs()[0]}`)).size, PATIENTLY)
    .toBeLessThanOrEqual(16 * 2 ** 20);
  await run.stop('SIGKILL');
  await expect.poll(() => processesOf(workspace), PATIENTLY).toEqual([]);
  expect(readdirSync(workspace.path(RUNS))).toEqual([]);

  // A power cut leaves the run's files, and can leave our own programs empty or cut short.
  workspace.write(`${RUNS}/4194305-gone/1.output`, 'old');
  for (const [index, file] of workspace
    .list('.setup-plt/racket')
    .filter((each) => /\.(zo|rktl)$/.test(each))
    .entries())
    truncateSync(workspace.path(`.setup-plt/racket/${file}`), index % 2 === 0 ? 0 : 100);
  workspace.write('collects/c/new.rkt', base(''));
  const { stdout, passed } = await pltTest(workspace);
  expect(passed).toEqual(['loud', 'new']);
  expect(stdout.replace(/\n+/g, '\n')).toMatch(/^first words\n\[\d+ bytes left out\]\nlast words$/m);
  expect(readdirSync(workspace.path(RUNS))).toEqual([]);

  workspace.write('collects/c/new.rkt', base('(unbound)'));
  const broken = await pltTest(workspace, ['-x']);
  expect([broken.exitCode, ...broken.stdout.split('\n').slice(-2)]).toEqual([
    1,
    'setup failed, so 1 file could not run',
    expect.stringMatching(/^\d files?: /),
  ]);
});

test("a test's `eval` has no more names when our own programs have just been compiled", async () => {
  const workspace = await testedWorkspace(
    inCollection({ 't.rkt': holds("(eval 'symbol->immutable-string)") }),
  );
  const { output } = await pltTest(workspace, [], { env: { PLT_STORE: workspace.path('../empty') } });
  expect(output).toContain('symbol->immutable-string: undefined');
});

test('a module that setup omits is loaded from its source, in a fork too, and its pass is reused', async () => {
  const original = "(syntax-original? #'x)";
  const workspace = await testedWorkspace(
    inCollection({
      'info.rkt': info("(define compile-omit-paths 'all)"),
      'in-fork.rkt': holds(`(and ${original} (module-declared? ''plt-fork-server))`, 'rackunit'),
      'runs-alone.rkt': holds(`(and (system "true") ${original})`, 'rackunit racket/system'),
      'compiled-only.rkt': holds(`(not ${original})`),
      'effect.rkt': holds(
        '(not (getenv "MODE"))',
        '(for-syntax racket/base)) (begin-for-syntax (putenv "MODE" "on")',
      ),
    }),
  );
  await workspace.commit();
  const first = await pltTest(workspace, ['-x', '-j', '1']);
  expect(first, first.output).toMatchObject({
    passed: ['in-fork', 'runs-alone'],
    failed: ['compiled-only', 'effect'],
  });
  expect((await pltTest(await workspace.clone(), ['-x'])).output).not.toContain('in-fork');
});
