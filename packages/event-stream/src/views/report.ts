// The report with which a job ends, the same for `plt ci` and for Nx.
import { count, describeChecks, describeDated } from '../words.ts';
import type { Findings, Item, Kind } from './summary.ts';

/** The word for work of each kind that has been done. */
const DONE: Record<Kind, string> = {
  module: 'compiled',
  installer: 'run',
  package: 'checked',
  'test file': 'run',
  manual: 'rendered',
  task: 'run',
};

const SHORT = { findings: 20, lines: 8, columns: 400, collections: 10 };
const WHOLE = { findings: Infinity, lines: Infinity, columns: Infinity, collections: Infinity };
const SLOWEST = 3;
const SLOW_MILLISECONDS = 500;

export const REPORT_FILE = '.setup-plt/report.txt';

export const hasPassed = ({ failures, items }: Findings): boolean =>
  failures.length === 0 && items.every(({ outcome }) => outcome === 'done' || outcome === 'reused');

/** Its last line is the verdict. Unless it is `whole`, long lists, messages and lines are cut. */
export function describeJob(findings: Findings, seconds: number, { whole = false } = {}): string[] {
  const most = whole ? WHOLE : SHORT;
  const listed = (title: string, texts: string[]): string[] => {
    const shown = texts.slice(0, most.findings).flatMap((text) => {
      const lines = text
        .trimEnd()
        .split(/\r\n?|\n/)
        .map((line) => (line.length > most.columns ? `${line.slice(0, most.columns)}...` : line));
      return lines.length > most.lines ? [...lines.slice(0, most.lines - 1), '  ...'] : lines;
    });
    if (texts.length > most.findings)
      shown.push(`and ${texts.length - most.findings} more, in ${REPORT_FILE}`);
    return texts.length === 0 ? [] : [title, ...shown.map((line) => `  ${line}`.trimEnd()), ''];
  };
  const { failures, warnings, items } = findings;
  const rows = [
    ...workDone(items),
    ...testTotals(items, most.collections),
    ...dated(items),
    ...slowest(items),
  ];
  const width = Math.max(0, ...rows.map(([label]) => label.length));
  const counted = [
    ...(failures.length > 0 ? [count(failures.length, 'failure')] : []),
    ...(warnings.length > 0 ? [count(warnings.length, 'warning')] : []),
  ];
  return [
    ...listed('Warnings', warnings.toSorted()),
    ...listed('Failures', failures),
    ...rows.map(([label, text]) => `${label.padEnd(width)}  ${text}`),
    `${hasPassed(findings) ? 'Passed' : 'Failed'} in ${seconds.toFixed(1)} s${counted.length > 0 ? `, with ${counted.join(' and ')}` : ''}`,
  ];
}

type Row = [label: string, text: string];

function workDone(items: Item[]): Row[] {
  return Object.entries(DONE).flatMap(([kind, done]): Row[] => {
    const own = items.filter((item) => item.kind === kind);
    const parts = (['done', 'reused', 'failed', 'skipped'] as const).flatMap((outcome) => {
      const { length } = own.filter((item) => item.outcome === outcome);
      return length > 0 ? `${length} ${outcome === 'done' ? done : outcome}` : [];
    });
    return parts.length > 0 ? [[`${kind}s`, parts.join(', ')]] : [];
  });
}

/** In `raco test`'s words: for all, and then for each collection if they are few. */
function testTotals(items: Item[], most: number): Row[] {
  const all = items.flatMap(({ tests }) => (tests && tests.total > 0 ? tests : []));
  const totalOf = (some: typeof all): string => describeChecks(some) ?? '';
  const collections = [...new Set(all.map(({ collection }) => collection))].sort();
  const each = collections.length > 1 && collections.length <= most ? collections : [];
  return [
    ...(all.length > 0 ? [['tests', totalOf(all)] as Row] : []),
    ...each.map((name): Row => [`  ${name}`, totalOf(all.filter(({ collection }) => collection === name))]),
  ];
}

function dated(items: Item[]): Row[] {
  const { length } = items.filter((item) => item.dated);
  return length > 0 ? [['chance', describeDated(length)]] : [];
}

function slowest(items: Item[]): Row[] {
  return items
    .flatMap(({ kind, name, outcome, milliseconds = 0 }) =>
      outcome !== 'reused' && milliseconds >= SLOW_MILLISECONDS ? { kind, name, milliseconds } : [],
    )
    .sort((a, b) => b.milliseconds - a.milliseconds)
    .slice(0, SLOWEST)
    .map(({ kind, name, milliseconds }, index) => [
      index === 0 ? 'slowest' : '',
      `${(milliseconds / 1000).toFixed(1)} s  ${kind} ${name}`,
    ]);
}
