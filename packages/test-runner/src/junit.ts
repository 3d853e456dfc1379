// A JUnit report: a suite for each project, a case for each file, and one more for each failing check.
import { writeAtomically } from '@plt/atomic-file';
import type { Workspace } from '@plt/collection-graph';
import { rerunCommand } from './choice/rerun.ts';
import { outputOf, placeOf } from './describe.ts';
import { failedChecks, type FailedCheck } from './failed-checks.ts';
import { hasFailed, type TestResult } from './result.ts';

/** XML 1.0 cannot hold these at all, not even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function writeJunit(file: string, workspace: Workspace, results: TestResult[]): void {
  const ran = results.filter(({ status }) => status !== 'absent');
  const suites = new Map<string, TestResult[]>();
  for (const result of ran) {
    const name = result.test.project?.name ?? '.';
    suites
      .set(name, suites.get(name) ?? [])
      .get(name)
      ?.push(result);
  }
  const checks = new Map(ran.map((result) => [result, failedChecks(workspace, result)]));
  const totalsOf = (some: TestResult[]): Record<string, string | number> => {
    const failing = some.reduce((sum, result) => sum + (checks.get(result)?.length ?? 0), 0);
    const failures = some.filter(hasFailed).length + failing;
    return { tests: some.length + failing, failures, errors: 0, time: timeOf(some) };
  };
  const lines = [...suites].flatMap(([name, own]) => [
    `  <testsuite${attributes({ name, ...totalsOf(own) })}>`,
    ...own.flatMap((result) => [
      ...caseOf(workspace, name, result),
      ...casesOfChecks(result, checks.get(result) ?? []),
    ]),
    '  </testsuite>',
  ]);
  const whole = [`<testsuites${attributes(totalsOf(ran))}>`, ...lines, '</testsuites>', ''];
  writeAtomically(file, ['<?xml version="1.0" encoding="UTF-8"?>', ...whole].join('\n'));
}

function caseOf(workspace: Workspace, classname: string, result: TestResult): string[] {
  const { test, total, reused, reason = '', status } = result;
  const output = escape(outputOf(workspace, result), /[&<>\r]/g);
  const heading = escape(
    `${placeOf(workspace, result)}: ${reason}\nrerun: ${rerunCommand(test)}\n`,
    /[&<>\r]/g,
  );
  return [
    `    <testcase${attributes({ classname, name: test.file, file: test.file, assertions: total, time: timeOf([result]) })}>`,
    ...(reused ? ['      <properties><property name="reused" value="true"/></properties>'] : []),
    ...(hasFailed(result)
      ? [`      <failure${attributes({ type: status, message: reason })}>${heading}${output}</failure>`]
      : output === ''
        ? []
        : [`      <system-out>${output}</system-out>`]),
    ...(result.warning ? [`      <system-err>${escape(result.warning, /[&<>\r]/g)}</system-err>`] : []),
    '    </testcase>',
  ];
}

/** Viewers tell cases apart by their names, and a check in a loop can fail many times. */
function casesOfChecks({ test }: TestResult, checks: FailedCheck[]): string[] {
  const seen = new Map<string, number>();
  return checks.flatMap(({ name, message, details, file, line, column }) => {
    const title = `${name} (${file}:${line}:${column})`;
    const times = (seen.get(title) ?? 0) + 1;
    seen.set(title, times);
    return [
      `    <testcase${attributes({ classname: test.file, name: times > 1 ? `${title} #${times}` : title, file, line, time: '0.000' })}>`,
      `      <failure${attributes({ type: 'check', message })}>${escape(details, /[&<>\r]/g)}</failure>`,
      '    </testcase>',
    ];
  });
}

function timeOf(results: TestResult[]): string {
  return (results.reduce((sum, each) => sum + (each.reused ? 0 : each.milliseconds), 0) / 1000).toFixed(3);
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escape(String(value), /[&<>"\t\n\r]/g)}"`)
    .join('');
}

function escape(text: string, special: RegExp): string {
  return text
    .replace(FORBIDDEN, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replace(special, (mark) => ENTITIES[mark] ?? `&#${mark.charCodeAt(0)};`);
}
