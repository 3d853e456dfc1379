// `raco test` is the oracle: for which files run, for each one's counts, and for the totals.
import { beforeAll, describe, expect, test } from 'vitest';
import { findRacketInstallation } from '../tools/workspaces/racket-installation.ts';
import { copyPackages } from '../tools/workspaces/real-packages.ts';
import type { Workspace } from './harness/index.ts';
import { PATIENTLY, processesOf } from './harness/processes.ts';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

const NEVER = base('(error "this must not run")');
const checks = (body: string) => base(`(module+ test\n  (require rackunit)\n  ${body})`);

/** For each file that has counted something: whether it failed, and how many tests it had. */
async function expectAsRaco(workspace: Workspace, flags: string[], folder: string) {
  const ours = await pltTest(workspace, [...flags, '-j', '1', '--junit', '../report.xml']);
  const raco = await workspace.plt(['exec', '--', 'raco', 'test', ...flags, '--table', folder], {
    reject: false,
  });
  const cases = [
    ...workspace.read('../report.xml').matchAll(/<testcase .*file="(.*)" assertions="(\d+)".*\n(.*)/g),
  ];
  const rows = [...raco.stdout.matchAll(/^ *(\d*) +(\d+) (pkgs\/.*)$/gm)];
  const announced = [...raco.stdout.matchAll(/raco test: [^"\n]*"(pkgs\/.*?)"/gm)].map(([, file]) => file);
  expect(cases.map(([, file, total, next]) => [file, next.includes('<failure'), total]).sort()).toEqual(
    rows
      .filter(([, , , file]) => announced.includes(file))
      .map(([, failed, total, file]) => [file, failed !== '', total])
      .sort(),
  );
  const totals = /^(\d+\/\d+ test failures|\d+ tests? passed)$/gm;
  expect(ours.stdout.match(totals)?.at(-1)).toBe(raco.output.match(totals)?.at(-1));
  expect(ours.exitCode).toBe(raco.exitCode);
  return ours;
}

test('files, arguments, endings and counts are those of raco test', async () => {
  const workspace = await testedWorkspace({
    'pkgs/p/info.rkt': info(`(define collection 'multi)
      (define test-omit-paths '("kite/demo.rkt" #rx"info[.]rkt$"))`),
    'pkgs/p/loose.rkt': checks('(check-true #t)'),
    'pkgs/p/kite/info.rkt': info(`(define compile-omit-paths '("broken.rkt"))
      (define test-omit-paths '("slow" #rx"draft"))
      (define test-include-paths '("top.check"))
      (define test-command-line-arguments '(("sub/words.txt" ("a b" "\\"c"))))`),
    'pkgs/p/kite/demo.rkt': NEVER,
    'pkgs/p/kite/a-draft.rkt': NEVER,
    'pkgs/p/kite/.hidden.rkt': NEVER,
    'pkgs/p/kite/slow/one.rkt': NEVER,
    'pkgs/p/kite/all/info.rkt': info("(define test-omit-paths 'all)"),
    'pkgs/p/kite/all/one.rkt': NEVER,
    'pkgs/p/kite/top.check': base('(error "included")'),
    'pkgs/p/kite/sub/words.txt': holds(
      `(and (equal? (current-command-line-arguments) #("a b" "\\"c")) (file-exists? "words.txt"))`,
    ),
    'pkgs/p/kite/counts.rkt': checks(
      '(check-true #t) (check-equal? "<&\\u1]]>" 2) (display "\\u1</failure>")',
    ),
    'pkgs/p/kite/exits-well.rkt': checks('(check-true #f) (exit 0)'),
    'pkgs/p/kite/exits-badly.rkt': base('(module+ test (thread-wait (thread (lambda () (exit 3)))))'),
    'pkgs/p/kite/crashes.rkt': base(
      `(require ffi/unsafe) (module+ test ((get-ffi-obj "abort" #f (_fun -> _void))))`,
    ),
    'pkgs/p/kite/raises.rkt': checks("(check-true #t) (raise 'anything)"),
    'pkgs/p/kite/leaves-thread.rkt': base(
      '(void (thread (lambda () (let loop () (loop))))) (eprintf "noise\\n")',
    ),
    'pkgs/p/kite/evaluates.rkt': holds("(= 3 (eval '(+ 1 2)))"),
    // The first `eval` runs the compile-time code of the libraries, some of which reads files.
    'pkgs/p/kite/visits.rkt': base(`(require rackunit/log)
      (define (refuse who path modes) (when (memq 'read modes) (error "refused")))
      (test-log! #t)
      (parameterize ([current-security-guard (make-security-guard (current-security-guard) refuse void)])
        (with-handlers ([exn:fail? (lambda (_) (test-log! #t))]) (eval '(void))))`),
    'pkgs/p/kite/configured.rkt': base(`(module configure-runtime racket/base (print-box #f))
      (module+ test (when (print-box) (error "not configured")))`),
  });
  const { output, failed, last } = await expectAsRaco(workspace, [], 'pkgs/p');
  // `raco test .` would enter these, and must not run our programs.
  const own = await workspace.run('raco', ['test', '.setup-plt/racket', 'node_modules/nx-plugin-plt/dist']);
  expect(own.output).toBe('');
  expect(failed).toEqual(['counts', 'crashes', 'exits-badly', 'raises', 'top']);
  expect(last).toMatch(/^12 files: 7 passed, 5 failed, 0 reused/);
  expect(output).toContain(
    'pkgs/p/kite/counts.rkt:4:18: 1 of 2 failed\n  rerun: plt test pkgs/p/kite/counts.rkt\n',
  );
  expect(output).toContain('ended by SIGABRT');

  const texts = `(define top (document-element (read-xml (open-input-file "../report.xml"))))
    (display (regexp-match? #rx"</failure>" (apply string-append (filter string? (flatten (xml->xexpr top))))))`;
  expect(
    (await workspace.run('racket', ['-l', 'racket/base', '-l', 'racket/list', '-l', 'xml', '-e', texts]))
      .stdout,
  ).toBe('#t');

  workspace.write('pkgs/p/kite/broken.rkt', base('(module+ test\n  (unbound))'));
  const named = await pltTest(workspace, ['broken.rkt', 'demo.rkt'], { cwd: 'pkgs/p/kite' });
  expect(named.failed).toEqual(['broken', 'demo']);
  expect(named.output).toMatch(/^pkgs\/p\/kite\/broken.rkt:3:3: exit code 1$/m);
});

test('an installed package gets the counts that raco test gives it', async () => {
  const workspace = await testedWorkspace({});
  copyPackages(await findRacketInstallation(workspace.env), ['profile-lib'], workspace.root);
  expect((await expectAsRaco(workspace, ['-x'], 'pkgs')).passed.length).toBeGreaterThan(2);
});

describe('each file behaves as in a process of its own', () => {
  let workspace: Workspace;
  const selfish = base(`(require rackunit "state.rkt")
    (module+ test
      (check-equal? (list (unbox seen) (getenv "SPOILT") (print-graph) (read-line)) (list null #f #f eof))
      (check-equal? (path->string home) (path->string (current-directory)))
      (set-box! seen '(1)) (putenv "SPOILT" "1") (print-graph #t)
      (printf "random ~a\\n" (random 1000000000)))`);

  beforeAll(async () => {
    workspace = await testedWorkspace(
      {
        'collects/own/state.rkt': base(
          '(provide seen home) (define seen (box null)) (define home (current-directory))',
        ),
        'collects/own/one.rkt': selfish,
        'collects/own/two.rkt': selfish,
        'collects/own/plugin.rkt': base(`(require "state.rkt") (set-box! seen '(plugin)) (module+ test)`),
        'collects/own/peeks.rkt': holds("(not (module-declared? 'own/plugin))"),
        'collects/own/place.rkt':
          base(`(require racket/place) (provide go) (define (go channel) (place-channel-put channel 7))
          (module+ test (unless (= 7 (place-channel-get (dynamic-place 'own/place 'go))) (error "no answer")))`),
        'collects/stuck/info.rkt': info(`(define test-timeouts '(("patient.rkt" 60)))`),
        'collects/stuck/patient.rkt': base('(module+ test (sleep 1.2))'),
        'collects/stuck/configured.rkt': base(
          `(module test racket/base (sleep 1.2) (module config info (define timeout 60)))`,
        ),
        'collects/stuck/forever.rkt': base(`(require racket/system)
          (module+ test
            (subprocess-group-enabled #t)
            (void (process* "/bin/sh" "-c" "sleep 600; true" (current-directory)))
            (call-with-output-file "../../../begun" void #:exists 'truncate)
            (displayln "waiting") (sync never-evt))`),
        'collects/oops/info.rkt': info('(define compile-omit-paths (list "crash.rkt"))'),
        'collects/oops/main.rkt': base('(provide f)\n(define (f x) (+ 1 (car x)))'),
        'collects/oops/crash.rkt': base('(require oops) (module+ slow (f (current-command-line-arguments)))'),
      },
      "it's a folder",
    );
  });

  test.for([{ flags: [] }, { flags: ['--', '--process'] }])(
    'state, parameters, variables and seeds are its own $flags',
    async ({ flags }) => {
      const { output, passed } = await pltTest(workspace, ['-x', '-j', '1', '--no-cache', 'own', ...flags]);
      expect(passed, output).toEqual(['one', 'peeks', 'place', 'plugin', 'two']);
      expect(new Set(output.match(/^random \d+$/gm)).size).toBe(2);
    },
  );

  test('a library that the files share does its work once for each, and no more', async () => {
    const shared = await testedWorkspace({
      'collects/s/prints.rkt': base(
        `(displayln "loaded") (void (putenv "LOADS" (format "~a+" (or (getenv "LOADS") ""))))`,
      ),
      'collects/s/writes.rkt': base(
        `(require racket/file) (display-to-file "x" (getenv "LOG") #:exists 'append)`,
      ),
      'collects/s/spins.rkt': base('(void (thread (lambda () (let loop () (sleep 0.01) (loop)))))'),
      'collects/s/registers.rkt': base(`(require ffi/unsafe ffi/unsafe/global)
        (when (register-process-global #"once" (cast 1 _intptr _pointer)) (error "instantiated twice"))`),
      ...Object.fromEntries(
        ['a', 'b', 'c'].map((name) => [
          `collects/s/${name}.rkt`,
          holds(
            '(equal? (getenv "LOADS") "+")',
            `s/prints s/writes s/registers ${name === 'a' ? '' : 's/spins'}`,
          ),
        ]),
      ),
    });
    for (const files of ['ab', 'abc']) {
      const targets = [...files].map((name) => `collects/s/${name}.rkt`);
      const env = { LOG: shared.path(`../${files}.log`) };
      const { output, passed } = await pltTest(shared, ['-j', '1', '--no-cache', ...targets], { env });
      expect(passed.join(''), output).toBe(files);
      expect(output.match(/^loaded$/gm)).toHaveLength(files.length);
      expect(shared.read(`../${files}.log`)).toHaveLength(files.length);
    }
  });

  test("a timeout ends a file and all that it started, unless the file's own is longer", async () => {
    const { output, passed, exitCode } = await pltTest(workspace, ['-x', '--timeout', '1', 'stuck']);
    expect(output).toMatch(/^FAIL collects\/stuck\/forever.rkt \(timed out after 1 s.*\nwaiting$/m);
    expect([passed, exitCode]).toEqual([['configured', 'patient'], 2]);
    await expect.poll(() => processesOf(workspace), PATIENTLY).toEqual([]);
  });

  test('Ctrl-C leaves no process behind', async () => {
    workspace.remove('../begun');
    const run = workspace.start('plt', ['test', 'collects/stuck/forever.rkt']);
    await expect.poll(() => workspace.exists('../begun'), PATIENTLY).toBe(true);
    expect((await run.stop()).exitCode).not.toBe(0);
    await expect.poll(() => processesOf(workspace), PATIENTLY).toEqual([]);
  });

  test('errortrace names the expression, and the command for a rerun keeps the flags', async () => {
    const flags = ['--errortrace', 'collects/oops/crash.rkt', '--', '-s', 'slow', '++arg', 'a b'];
    const { output } = await pltTest(workspace, flags);
    expect(output).toMatch(
      /given: '#\("a b"\)\n *errortrace\.\.\.:\n *collects\/oops\/main.rkt:3:19: \(car x\)/,
    );
    expect(output).toContain("rerun: plt test --errortrace collects/oops/crash.rkt -- -s slow ++arg 'a b'");
    expect(workspace.list('collects/oops').filter((file) => /compiled\/crash/.test(file))).toEqual([]);
  });

  test.for([
    [['nowhere'], 'there is no collection `nowhere`'],
    [['own/none.rkt'], 'there is no file or folder own/none.rkt'],
    [['-j', '0'], 'a whole number from 1 up, but it is 0'],
    [['--timeout', 'soon'], 'a number of seconds above 0, but it is soon'],
  ] as const)('%s is refused', async ([args, message]) => {
    expect(await pltTest(workspace, [...args])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(message),
    });
  });
});

test('no file can tell that a library was instantiated before its fork', async () => {
  const uses = base(`(require json racket/engine racket/contract)
    (printf "random ~s\\n" (for/list ([_ 8]) (contract-random-generate integer?)))`);
  const workspace = await testedWorkspace({
    'collects/t/info.rkt': info(`(define test-omit-paths '("logger.rkt"))`),
    'collects/t/uses1.rkt': uses,
    'collects/t/uses2.rkt': uses,
    'collects/t/enters.rkt': base("(require (for-syntax json)) (void (module->namespace 'json))"),
    'collects/t/api.rkt': base(''),
    'collects/t/uses-api.rkt': base('(require "api.rkt")'),
    'collects/t/exports.rkt': base(
      '(require racket/runtime-path) (define-runtime-module-path-index api "api.rkt") (module->exports api)',
    ),
    'collects/t/logger.rkt': base(`(provide heard) (current-logger (make-logger))
      (define heard (make-log-receiver (current-logger) 'debug 'racket/engine))`),
    'collects/t/logs.rkt': base(`(require "logger.rkt" racket/engine)
      (void (engine-run 100 (engine void))) (when (sync/timeout 0 heard) (error "it has logged"))`),
  });
  const { failed, output } = await pltTest(workspace, ['-j', '1']);
  expect(failed, output).toEqual(['enters', 'exports', 'logs']);
  expect(output).not.toContain('A forked one');
  expect(new Set(output.match(/^random .*/gm)).size).toBe(2);
  // They were forked, so the libraries were shared.
  expect(workspace.read('.setup-plt/cache/tests.json')).not.toMatch(/uses\d\.rkt",\{[^}]*"plain"/);
});
