// What a failure says of itself, and the ways to choose tests.
import { closeSync, openSync, writeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { base } from './harness/sources.ts';
import { holds, pltTest, ranIn, testedWorkspace } from './harness/test-runs.ts';

test('a failure shows its source, and a second run with errortrace has no effect and no say', async () => {
  const workspace = await testedWorkspace({
    'collects/c/lib.rkt': base('(provide head)\n(define (head x) (+ 1 (car x)))'),
    'collects/c/checks.rkt': base(`(require rackunit racket/list "lib.rkt")
(define rows (for/list ([i 24]) (format "row ~a" i)))
(test-case "rows" (check-equal? (list-set rows 10 "odd") rows))
(test-case "heads" (check-equal? (list (head 5)) 1))`),
    'collects/c/writes.rkt': base(`(require racket/file "lib.rkt")
(display-to-file "x" "../../../count" #:exists 'append) (head 6)`),
    'collects/c/differs.rkt': base(`(if (module-declared? 'errortrace/errortrace-key)
  (close-output-port (open-output-file "../../../second")) (error "first run only"))`),
    'collects/c/exits.rkt': base('(require rackunit) (check-true #f) (exit 0)'),
  });
  const run = async (...args: string[]) => (await workspace.plt(['test', ...args], { reject: false })).output;
  const output = await run('--junit', '../report.xml');
  expect(output).toContain(`location:   collects/c/checks.rkt:4:18
  4 | (test-case "rows" (check-equal? (list-set rows 10 "odd") rows))
    |                   ${'^'.repeat(44)}
- expected
+ actual

  ... 8 equal lines
    "row 8"
    "row 9"
-   "row 10"
+   "odd"
`);
  expect(output).toContain(`  given: 5
  at collects/c/lib.rkt:3:22
  3 | (define (head x) (+ 1 (car x)))
    |                       ^^^^^^^
  from collects/c/checks.rkt:5:33: (list (head 5))
---`);
  expect(output).toContain(
    'rerun: plt test --case rows collects/c/checks.rkt\n  rerun: plt test --case heads collects/c/checks.rkt\n',
  );
  expect(output).toMatch(/given: 6\n( +(context|.*collects\/c\/).*\n)* {2}hint: .* add --errortrace\n/);
  expect([workspace.read('../count'), workspace.exists('../second')]).toEqual(['x', false]);
  expect(output).toMatch(/^5 files: 2 passed, 3 failed/m);
  expect(output).not.toContain('pass collects/c/lib.rkt');
  expect(workspace.list('collects').filter((file) => file.includes('errortrace'))).toEqual([]);
  expect(workspace.read('../report.xml')).toMatch(/actual:\n[^]*"row 23"\)\nexpected:\n/);

  expect(output).toContain('warning: it passed, though it printed FAILURE');
  expect(await run('-q', 'collects/c/exits.rkt')).toMatch(
    /^warning: collects\/c\/exits.rkt: it passed, though it printed FAILURE[^]* 1 reused/,
  );

  workspace.write('collects/c/lib.rkt', base('(define (head x) (kar x))'));
  expect(await run()).toContain('  in: kar\n  2 | (define (head x) (kar x))\n    |                   ^^^\n');
});

test("a line, a suite or a nested case is chosen, and a part's pass never stands for the file", async () => {
  const file = 'collects/c/cases.rkt';
  const workspace = await testedWorkspace({
    [file]: base(`(require rackunit rackunit/text-ui)
(define (say word) (printf "ran ~a\\n" word))
(test-case "outer" (check-true #t)
  (test-case "empty" (say 'one))
  (test-case "empty too" (say 'two)))
(test-case (format "computed") (test-case "empty" (say 'three)) (test-case "deep" (say 'four)))
(test-case "bad" (say 'bad) (fail))
(define-test-suite sums (test-case "adds" (say 'five)) (check-not-false (say 'six)))
(run-tests (test-suite "all" sums (make-test-suite "made" (list (delay-test (test-case "late" (say 'seven)))))))`),
    'collects/c/good.rkt': holds('#t'),
    'collects/c/worse.rkt': base('(exit 1)'),
  });
  const ran = async (...args: string[]) => {
    const { output, exitCode } = await pltTest(workspace, args);
    return [exitCode, ...[...output.matchAll(/^ran (.*)/gm)].map(([, word]) => word)].join(' ');
  };
  expect(await pltTest(workspace, ['--failed'])).toMatchObject({ exitCode: 0, order: [] });
  const bailed = await pltTest(workspace, ['--bail', '-j', '1']);
  expect(bailed).toMatchObject({ exitCode: 1, order: ['cases'] });
  expect(bailed.output).toContain('stopped at the first failure, so 2 files did not run');

  expect(await ran(`${file}:5`)).toBe('0 one');
  expect(await ran(`${file}:4:2`, `${file}:9`)).toBe('0 one two five');
  expect(await ran(file, '--case', 'deep|sums|made')).toBe('0 four five six seven');
  expect(await ran(`${file}:3`)).toBe('1 one two three four bad five six seven');
  expect((await pltTest(workspace, [`${file}:99`])).stderr).toContain('has 10 lines, so there is no line 99');

  expect(await ran(`${file}:6`)).toBe('0 two');
  expect(await ran(file, '-x')).toBe('0');
  expect(await pltTest(workspace, ['--failed'])).toMatchObject({ exitCode: 1, order: ['cases'] });
  workspace.write(file, base('(displayln "mended")'));
  const quiet = await pltTest(workspace, ['-q']);
  expect([quiet.order, quiet.output.includes('mended')]).toEqual([['worse'], false]);
  expect((await pltTest(workspace, ['--failed', '--list', '--no-cache'])).stdout).toBe(
    'collects/c/worse.rkt',
  );
});

test('in a terminal, a watch has keys for all files, for those that failed, and to quit', async () => {
  const workspace = await testedWorkspace({
    'collects/c/bad.rkt': holds('#f'),
    'collects/c/good.rkt': holds('#t'),
  });
  await workspace.run('mkfifo', ['../keys']);
  const keys = openSync(workspace.path('../keys'), 'r+');
  const command = 'plt test --watch -v';
  const script = process.platform === 'linux' ? `-qec '${command}' /dev/null` : `-q /dev/null ${command}`;
  const watch = workspace.start('sh', ['-c', `cat ../keys | script ${script}`], { env: { TERM: 'dumb' } });
  const round = async () => (await watch.waitFor(/q to quit/)).replaceAll('\r', '');
  await round();
  writeSync(keys, 'f');
  expect(await round()).toMatch(/^FAIL collects\/c\/bad.rkt[^]*^1 file: 0 passed, 1 failed, 0 reused/m);
  writeSync(keys, 'a');
  expect(await round()).toMatch(/^FAIL collects\/c\/bad.rkt[^]*^2 files: 1 passed, 1 failed, 1 reused/m);
  writeSync(keys, 'f');
  await round();
  workspace.write({ 'collects/c/good.rkt': holds('(not #t)'), 'collects/c/bad.rkt': holds('#t') });
  expect(ranIn(await round())).toMatchObject({ order: ['bad', 'good'], failed: ['good'] });
  writeSync(keys, 'q');
  closeSync(keys);
  expect((await watch.result).exitCode).toBe(0);
});
