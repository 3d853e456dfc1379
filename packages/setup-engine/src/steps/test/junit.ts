// A JUnit report: a suite for each project, and a case for each file.
import { writeAtomically } from '@plt/atomic-file';
import type { Workspace } from '@plt/collection-graph';
import { outputOf, placeOf, rerunCommand } from './describe.ts';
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
  const lines = [...suites].flatMap(([name, own]) => [
    `  <testsuite${attributes({ name, ...totalsOf(own) })}>`,
    ...own.flatMap((result) => caseOf(workspace, name, result)),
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

function totalsOf(results: TestResult[]): Record<string, string | number> {
  return {
    tests: results.length,
    failures: results.filter(hasFailed).length,
    errors: 0,
    time: timeOf(results),
  };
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
