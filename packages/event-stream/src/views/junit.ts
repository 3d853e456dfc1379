// A JUnit report: a suite for each project, a case for each file, and one more for each failing check.
import { writeAtomically } from '@plt/atomic-file';
import type { FailedCheck, Listener, TestEvent } from '../events.ts';

/** XML 1.0 cannot hold these at all, not even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Writes the report whenever a run of tests is over. */
export function junitView(file: string): Listener {
  return (event) => {
    if (event.type === 'tests') writeJunit(file, event.results);
  };
}

export function writeJunit(file: string, results: TestEvent[]): void {
  writeAtomically(file, junitOf(results));
}

export function junitOf(results: TestEvent[]): string {
  const ran = results.filter(({ status }) => status !== 'absent');
  const suites = new Map<string, TestEvent[]>();
  for (const result of ran) {
    const name = result.project ?? '.';
    suites
      .set(name, suites.get(name) ?? [])
      .get(name)
      ?.push(result);
  }
  const totalsOf = (some: TestEvent[]): Record<string, string | number> => {
    const failing = some.reduce((sum, result) => sum + (result.failure?.checks.length ?? 0), 0);
    const failures = some.filter(({ failure }) => failure).length + failing;
    return { tests: some.length + failing, failures, errors: 0, time: timeOf(some) };
  };
  const lines = [...suites].flatMap(([name, own]) => [
    `  <testsuite${attributes({ name, ...totalsOf(own) })}>`,
    ...own.flatMap((result) => [
      ...caseOf(name, result),
      ...casesOfChecks(result.file, result.failure?.checks ?? []),
    ]),
    '  </testsuite>',
  ]);
  const whole = [`<testsuites${attributes(totalsOf(ran))}>`, ...lines, '</testsuites>', ''];
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...whole].join('\n');
}

function caseOf(classname: string, result: TestEvent): string[] {
  const { file, total, reused, failure, status } = result;
  const output = escape(result.output, /[&<>\r]/g);
  const heading =
    failure && escape(`${failure.place}: ${failure.reason}\nrerun: ${failure.command}\n`, /[&<>\r]/g);
  const type = status === 'skipped' ? 'failed' : status;
  return [
    `    <testcase${attributes({ classname, name: file, file, assertions: total, time: timeOf([result]) })}>`,
    ...(reused ? ['      <properties><property name="reused" value="true"/></properties>'] : []),
    ...(failure
      ? [`      <failure${attributes({ type, message: failure.reason })}>${heading}${output}</failure>`]
      : output === ''
        ? []
        : [`      <system-out>${output}</system-out>`]),
    ...(result.warning ? [`      <system-err>${escape(result.warning, /[&<>\r]/g)}</system-err>`] : []),
    '    </testcase>',
  ];
}

/** Viewers tell cases apart by their names, and a check in a loop can fail many times. */
function casesOfChecks(classname: string, checks: FailedCheck[]): string[] {
  const seen = new Map<string, number>();
  return checks.flatMap(({ name, message, details, file, line, column }) => {
    const title = `${name} (${file}:${line}:${column})`;
    const times = (seen.get(title) ?? 0) + 1;
    seen.set(title, times);
    return [
      `    <testcase${attributes({ classname, name: times > 1 ? `${title} #${times}` : title, file, line, time: '0.000' })}>`,
      `      <failure${attributes({ type: 'check', message })}>${escape(details, /[&<>\r]/g)}</failure>`,
      '    </testcase>',
    ];
  });
}

function timeOf(results: TestEvent[]): string {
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
