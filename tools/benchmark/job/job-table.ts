import { median } from '../measure.ts';
import { megabytes, printTable, ratio, seconds } from '../report.ts';
import { FRONTS, type Front, type OurResult } from './our-job.ts';
import type { JobResult } from './verdict.ts';

/** One commit, by those who have run it. */
export type Round = Partial<Record<'plain' | 'careful', JobResult> & Record<Front, OurResult>>;

export interface Row {
  title: string;
  /** Their median is shown. */
  rounds: Round[];
  plain: JobResult;
}

const NAMES: Record<Front, string> = { plt: '`plt ci`', nx: 'Nx' };

export function printJobTable(heading: string, rows: Row[]): void {
  const all = rows.flatMap(({ rounds }) => rounds);
  const [cold] = all;
  if (!cold?.plain) return;
  const fronts = FRONTS.filter((front) => cold[front]);
  const columns: [title: string, time: (round: Round) => number | undefined][] = [];
  for (const front of fronts) {
    columns.push(
      [NAMES[front], (round) => round[front]?.seconds],
      ['With `npm ci`', (round) => round[front] && round[front].seconds + round[front].installSeconds],
    );
  }
  if (all.some(({ careful }) => careful)) columns.push(['Careful', ({ careful }) => careful?.seconds]);
  const cellsOf = ({ title, rounds, plain }: Row): string[] => [
    title,
    seconds(plain.seconds),
    ...columns.map(([, timeOf]) => {
      const time = median(rounds.flatMap((round) => timeOf(round) ?? []));
      return Number.isNaN(time) ? '' : `${seconds(time)} (${ratio(time / plain.seconds)})`;
    }),
  ];
  printTable(heading, ['Case', 'Plain', ...columns.map(([title]) => title)], rows.map(cellsOf));

  console.log(
    `\nIn brackets is the ratio to the plain workflow, whose peak memory is ${megabytes(cold.plain.peakBytes)}.`,
  );
  for (const front of fronts) {
    const own = all.flatMap((round) => round[front] ?? []);
    const install = median(own.map(({ installSeconds }) => installSeconds));
    const peak = Math.max(...own.map(({ peakBytes }) => peakBytes));
    console.log(
      `${NAMES[front]}: \`npm ci\` takes ${seconds(install)} from a warm cache; peak memory is ${megabytes(peak)}.`,
    );
  }
  console.log(`All who ran a commit gave the same verdict; on the first, ${cold.plain.verdict}.`);
}
