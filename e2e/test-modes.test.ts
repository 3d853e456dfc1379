// --drdr, --case and --list, and the failing checks in a JUnit report.
import { expect, test } from 'vitest';
import { base, info } from './harness/sources.ts';
import { holds, pltTest, testedWorkspace } from './harness/test-runs.ts';

const warns = (text: string, more = '') => base(`(module+ test (eprintf "${text}") ${more})`);

test('--drdr gives the verdicts of raco test --drdr, and shares no pass with a plain run', async () => {
  const workspace = await testedWorkspace({
    'collects/c/info.rkt': info(`(define test-omit-paths '("info.rkt"))
      (define test-ignore-stderrs '((all "^any") ("excused.rkt" #rx"^known")))`),
    'collects/c/warns.rkt': warns('known'),
    'collects/c/excused.rkt': warns('known'),
    'collects/c/by-folder.rkt': warns('anything'),
    'collects/c/by-config.rkt': warns('own', '(module config info (define ignore-stderr #px"o\\\\wn"))'),
    'collects/c/prints.rkt': holds('(display "chatter")'),
    'collects/c/home.rkt': holds(`(let ([home (find-system-path 'home-dir)])
      (and (null? (directory-list home)) (equal? home (path->directory-path (find-system-path 'temp-dir)))
           (display-to-file 1 (build-path home "left"))))`),
  });
  workspace.write('../tmp/.keep', '');
  const options = { env: { TMPDIR: workspace.path('../tmp') } };
  expect((await pltTest(workspace, ['collects/c/warns.rkt'], options)).passed).toEqual(['warns']);

  const ours = await pltTest(workspace, ['--drdr', '-j', '1', '--junit', '../report.xml'], options);
  expect(ours, ours.output).toMatchObject({
    failed: ['warns'],
    passed: ['by-config', 'by-folder', 'excused', 'home', 'prints'],
  });
  expect(ours.output).toContain('rerun: plt test --drdr collects/c/warns.rkt');
  expect(ours.output).not.toContain('chatter');
  expect(workspace.read('../report.xml')).toContain('message="it wrote to stderr"');
  expect(workspace.list('../tmp').filter((name) => name.startsWith('plt-home'))).toEqual([]);
  const raco = await workspace.plt(['exec', '--', 'raco', 'test', '--drdr', 'collects/c'], { reject: false });
  expect(raco.stdout.match(/^ *\d+ +\d+ collects.*/gm)).toEqual(['1 1 collects/c/warns.rkt']);
  expect(ours.exitCode).toBe(raco.exitCode);

  expect(await pltTest(workspace, ['--', '--drdr'], options)).toMatchObject({
    failed: ['warns'],
    passed: [],
  });
  workspace.write(
    'collects/c/info.rkt',
    info(`(define test-omit-paths '("info.rkt" "warns.rkt")) (define test-ignore-stderrs '((all "^any")))`),
  );
  expect(await pltTest(workspace, ['--drdr'], options)).toMatchObject({ failed: ['excused'], passed: [] });
});

test('--case runs only what matches, --list names what would run, and JUnit has each failing check', async () => {
  const workspace = await testedWorkspace({
    'collects/c/other.rkt': holds('#t'),
    'collects/c/cases.rkt': base(`(require rackunit rackunit/text-ui)
(define-syntax-rule (named name body ...) (test-case name (printf "ran ~a\\n" name) body ...))
(check-equal? 1 2)
(named "good (one)" (named "inner"))
(named "bad" (check-true #f))
(test-case "raises" (error "boom"))
(run-tests (test-suite "suite" (fail) (test-suite "deep" (named "good two") (named "worse" (fail)))))`),
  });
  const list = async (...flags: string[]) =>
    (await pltTest(workspace, ['--list', ...flags])).stdout.split('\n');
  const ran = async (pattern: string) => {
    const { output, exitCode } = await pltTest(workspace, ['--case', pattern, '-j', '1']);
    return [exitCode, ...[...output.matchAll(/^ran (.*)/gm)].map(([, name]) => name)];
  };
  expect(await ran('^good')).toEqual([0, 'good (one)', 'inner', 'good two']);
  expect(await ran('d (one')).toEqual([0, 'good (one)', 'inner']);
  expect(await ran('worse')).toEqual([1, 'worse']);
  expect(await ran('nothing')).toEqual([1]);
  expect(await list()).toEqual(['collects/c/cases.rkt', 'collects/c/other.rkt']);
  expect(await list('-x')).toEqual(['collects/c/other.rkt']);

  expect(await pltTest(workspace, ['--junit', '../report.xml'])).toMatchObject({
    failed: ['cases'],
    passed: ['other'],
  });
  const report = workspace.read('../report.xml');
  expect(
    [
      ...report.matchAll(
        /<testcase classname="collects\/c\/cases.rkt" name="(.*) \(.*\)" file="collects\/c\/cases.rkt" line="(\d+)"/g,
      ),
    ].map(([, name, line]) => `${line} ${name}`),
  ).toEqual([
    '4 check-equal?',
    '6 bad',
    '7 raises',
    '8 suite &gt; Unnamed test',
    expect.stringMatching(/^8 .* worse$/),
  ]);
  expect(report).toContain('<testsuites tests="7" failures="6"');
  expect(await list()).toEqual(['collects/c/cases.rkt']);
  expect(await list('--no-cache')).toHaveLength(2);
});
