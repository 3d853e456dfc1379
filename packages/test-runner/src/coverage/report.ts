// Writes dist/coverage/, and says in a table what is in it.
import { rmSync } from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { failure, notice, type CoverageEvent } from '@plt/event-stream';
import { join } from '@plt/system';
import type { Session, Shard } from '@plt/workspace-session';
import { linesOf, percentOf, totalsOf, type Coverage, type Line, type Totals } from './coverage.ts';
import { filePage, indexPage, PAGES_FOLDER } from './html.ts';
import { SAVED_FILE, savedText } from './saved.ts';

export interface ReportOptions {
  /** A percentage of all lines. It is for the merged coverage to meet, and not for a shard's. */
  minimum?: number;
  shard?: Shard;
}

const MOST_RANGES = 5;

/** An earlier run's report must not pass for that of a run that has made none. */
export function removeReport({ root, options }: Session): void {
  for (const name of ['lcov.info', 'index.html', SAVED_FILE, PAGES_FOLDER])
    rmSync(join(root, options.outputs.coverage, name), { recursive: true, force: true });
}

export function reportCoverage(
  session: Session,
  coverage: Coverage,
  { minimum = 0, shard }: ReportOptions,
): CoverageEvent {
  const files = new Map([...coverage].map(([file, each]) => [file, linesOf(each)]));
  const whole = totalsOf([...files.values()].flat());
  const part = shard && shard.count > 1 ? shard : undefined;
  const folder = session.options.outputs.coverage;
  const write = (name: string, text: string): void => writeAtomically(join(session.root, folder, name), text);
  removeReport(session);
  for (const [file, lines] of files) write(`${PAGES_FOLDER}/${file}.html`, filePage(file, lines));
  write('index.html', indexPage(files, whole));
  write('lcov.info', [...files].map(([file, lines]) => lcovRecord(file, lines)).join(''));
  write(SAVED_FILE, savedText(coverage, part));

  const table = [...tableOf(files, whole), `coverage is in ${folder}/: index.html, lcov.info`];
  if (part)
    table.push(
      `this is shard ${part.index}/${part.count}; \`plt test --cover-merge\` gives the whole, and checks a minimum`,
    );
  const shortfall = part ? undefined : shortfallOf(whole, minimum);
  const messages = [...table.map(notice), ...(shortfall === undefined ? [] : [failure(shortfall)])];
  return {
    type: 'coverage',
    success: shortfall === undefined,
    lines: whole.lines,
    covered: whole.covered,
    messages,
  };
}

function shortfallOf(whole: Totals, minimum: number): string | undefined {
  if (whole.lines === 0)
    return minimum > 0 ? `no line was measured, and the minimum is ${minimum}%` : undefined;
  const isShort = (100 * whole.covered) / whole.lines < minimum;
  return isShort
    ? `${percentOf(whole)} of lines are covered, which is under the minimum of ${minimum}%`
    : undefined;
}

/** A probe does not count, so a line's count is 1 or 0. */
function lcovRecord(file: string, lines: Line[]): string {
  const totals = totalsOf(lines);
  const counts = lines.flatMap(({ state }, index) =>
    state ? `DA:${index + 1},${Number(state === 'covered')}` : [],
  );
  return [
    'TN:',
    `SF:${file}`,
    ...counts,
    `LF:${totals.lines}`,
    `LH:${totals.covered}`,
    'end_of_record',
    '',
  ].join('\n');
}

function tableOf(files: Map<string, Line[]>, whole: Totals): string[] {
  const width = [...files.keys()].reduce((most, { length }) => Math.max(most, length), 'all files'.length);
  const row = (name: string, lines: number | string, percent: string, rest = ''): string =>
    `${name.padEnd(width)}  ${String(lines).padStart(6)}  ${percent.padStart(7)}  ${rest}`.trimEnd();
  return [
    row('file', 'lines', 'covered', 'uncovered lines'),
    ...[...files].map(([file, lines]) =>
      row(file, totalsOf(lines).lines, percentOf(totalsOf(lines)), uncoveredRanges(lines)),
    ),
    row('all files', whole.lines, percentOf(whole)),
  ];
}

/** A range goes on over lines that have no code. */
function uncoveredRanges(lines: Line[]): string {
  const ranges: [first: number, last: number][] = [];
  let open: (typeof ranges)[number] | undefined;
  for (const [index, { state }] of lines.entries()) {
    if (state === 'covered') open = undefined;
    else if (state && open) open[1] = index + 1;
    else if (state) ranges.push((open = [index + 1, index + 1]));
  }
  const shown = ranges
    .slice(0, MOST_RANGES)
    .map(([first, last]) => (first === last ? first : `${first}-${last}`));
  return [...shown, ...(ranges.length > MOST_RANGES ? ['...'] : [])].join(', ');
}
