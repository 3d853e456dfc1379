import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import {
  failure,
  guardedText,
  notice,
  printed,
  publishReport,
  Summary,
  warning,
  type Event,
} from '../src/index.ts';
import { junitOf } from '../src/views/junit.ts';
import { failed, manual, passed, skipped, step, tests } from './samples.ts';

const root = mkdtempSync(join(tmpdir(), 'report-'));
writeFileSync(join(root, 'a, b.rkt'), '');
afterAll(() => rmSync(root, { recursive: true }));

function findingsOf(events: Event[]) {
  const summary = new Summary();
  events.forEach(summary.listener);
  return summary.findings;
}

async function reportOf(events: Event[], env = {}) {
  const lines: string[] = [];
  const show = ({ text }: { text: string }) => lines.push(text);
  const hasPassed = await publishReport(findingsOf(events), { root, env, seconds: 2, show });
  return { hasPassed, lines, text: lines.join('\n') };
}

test('the report counts each piece of work once, and what was done stays done', async () => {
  const { hasPassed, text } = await reportOf([
    { type: 'modules', compiled: [{ file: 'a.rkt', milliseconds: 900 }], reused: ['b.rkt'], failed: [] },
    { type: 'modules', compiled: [], reused: ['a.rkt', 'b.rkt'], failed: [] },
    step({ step: 'install-collection', ran: true }),
    step({ step: 'install-collection' }),
    step({ step: 'check-deps' }),
    manual({ reused: true }),
    passed('a.rkt'),
    tests([
      passed('a.rkt'),
      passed('b.rkt', { project: 'report', reused: true }),
      passed('c.rkt', { status: 'absent' }),
    ]),
  ]);
  expect([hasPassed, text]).toEqual([
    true,
    `
modules     1 compiled, 1 reused
installers  1 run
packages    1 checked
test files  1 run, 1 reused
manuals     1 reused
tests       4 tests passed
  report    2 tests passed
  tally     2 tests passed
slowest     0.9 s  module a.rkt
Passed in 2.0 s`,
  ]);
});

test('a message is a failure or a warning by its type, whatever its words', () => {
  const messages = [
    ...printed('warning: only printed'),
    failure('warning: no such form'),
    warning('error'),
    warning('theirs', 'dependency'),
  ];
  expect(findingsOf([notice('error: waiting'), step({ status: 'failure', messages })])).toMatchObject({
    failures: ['warning: no such form'],
    warnings: ['error'],
  });
});

describe('the job fails', () => {
  test.for<[string, Event[]]>([
    ['for an error', [failure('the lock is out of date')]],
    ['for a difference that --verify has found', [{ type: 'verified', messages: [failure('it differs')] }]],
    ['for a skipped test file', [tests([skipped('a.rkt')])]],
    ['for a skipped manual', [manual({ status: 'skipped' })]],
    ['for a failed test of a run that never ends', [failed('a.rkt')]],
    [
      'for a file that fails with some options, and passes with others',
      [tests([failed('a.rkt'), passed('a.rkt')])],
    ],
  ])('%s', async ([, events]) => {
    expect((await reportOf(events)).hasPassed).toBe(false);
  });

  test('not for a failure that a later run of the file has taken back', async () => {
    expect((await reportOf([failed('a.rkt'), passed('a.rkt'), tests([passed('a.rkt')])])).hasPassed).toBe(
      true,
    );
  });
});

test('a file that fails a check and then ends in an error has both listed', () => {
  const result = failed('a.rkt', { output: 'FAILURE\nboom\n  context' });
  Object.assign(result.failure ?? {}, { onlyChecks: false, reason: 'exit code 1' });
  expect(findingsOf([tests([result])]).failures).toEqual([
    'a.rkt:6:2: sums: check-equal?: 4 < 3',
    'a.rkt:6:2: exit code 1\n  boom\n  rerun: plt test --case sums a.rkt',
  ]);
});

test('a job that finds no test warns of that, unless a notice says why', async () => {
  expect((await reportOf([tests([])])).text).toContain('Warnings\n  no test was run\n');
  expect((await reportOf([tests([], { messages: [notice('switched off')] })])).text).not.toContain(
    'Warnings',
  );
});

test('long lists and lines are cut, and the file has them whole', async () => {
  const events = Array.from({ length: 23 }, (_, index) => failure(`${index} ${'x'.repeat(500)}`));
  const { lines, text } = await reportOf(events);
  expect(text).toContain('and 3 more, in .setup-plt/report.txt');
  expect(Math.max(...lines.map(({ length }) => length))).toBe(405);
  expect(readFileSync(join(root, '.setup-plt/report.txt'), 'utf8')).toContain(`22 ${'x'.repeat(500)}`);
});

describe('on GitHub', () => {
  const env = { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: join(root, 'summary') };

  test('findings become annotations, and nothing in them can end the summary or give a command', async () => {
    const { lines } = await reportOf([failure('a, b.rkt:3:0: 100%\n```'), warning('gone.rkt:1:0: odd')], env);
    expect(lines.slice(0, 3)).toEqual([
      '::error file=a%2C b.rkt,line=3,col=1::a, b.rkt:3:0: 100%25%0A```',
      '::warning::gone.rkt:1:0: odd',
      expect.stringMatching(/^::stop-commands::/),
    ]);
    expect(readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8')).toMatch(/^````text\n[^]*\n````\n$/m);
  });

  test('a text is guarded only if it could be taken for a command', () => {
    expect(guardedText(env, '::error::mine')).toMatch(/^::stop-commands::(.+)\n::error::mine\n::\1::$/);
    expect([guardedText(env, 'plain'), guardedText({}, '::error::mine')]).toEqual(['plain', '::error::mine']);
  });
});

describe('JUnit', () => {
  test('has a case for each file that has run or been skipped, and one for each failing check', () => {
    const twice = failed('b.rkt');
    twice.failure?.checks.push(...twice.failure.checks);
    const xml = junitOf([
      passed('a.rkt', { reused: true }),
      twice,
      skipped('c.rkt'),
      passed('d.rkt', { status: 'absent' }),
    ]);
    expect(xml).toContain('<testsuites tests="5" failures="4" errors="0" time="0.240">');
    expect([...xml.matchAll(/<testcase [^>]*?\bname="(.*?)"/g)].map(([, name]) => name)).toEqual([
      'a.rkt',
      'b.rkt',
      'sums (b.rkt:6:2)',
      'sums (b.rkt:6:2) #2',
      'c.rkt',
    ]);
    expect(xml).toContain(
      '<failure type="failed" message="1 of 2 failed">b.rkt:6:2: 1 of 2 failed\nrerun: plt test b.rkt\nFAILURE<',
    );
  });

  test('escapes markup, and the characters that XML cannot hold', () => {
    expect(junitOf([passed('a".rkt', { output: '<b>&\0\r' })])).toMatch(
      /name="a&quot;.rkt"[^]*<system-out>&lt;b&gt;&amp;\\u0000&#13;</,
    );
  });
});
