import type { Measurement } from './measure.ts';

export const seconds = (value: number): string => `${value.toFixed(value < 10 ? 2 : 1)} s`;
export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

export const ratio = (value: number): string => value.toFixed(value < 0.1 ? 3 : 2);

export interface Comparison {
  title: string;
  ours: Pick<Measurement, 'seconds' | 'peakBytes'>;
  peer: Measurement & { jobs?: number };
  /** The time that no work of ours could save, and what it is. */
  floor?: [seconds: number, what: string];
}

export function printComparisons(heading: string, comparisons: Comparison[]): void {
  const header = ['Case', 'Ours', 'Peer', 'Ratio', 'Floor', 'Peak memory: ours; peer'];
  const rows = comparisons.map(({ title, ours, peer, floor }) => [
    title,
    seconds(ours.seconds),
    `${seconds(peer.seconds)}${peer.jobs ? ` (\`-j ${peer.jobs}\`)` : ''}`,
    ratio(ours.seconds / peer.seconds),
    floor ? `${seconds(floor[0])} (${floor[1]})` : '',
    `${megabytes(ours.peakBytes)}; ${megabytes(peer.peakBytes)}`,
  ]);
  printTable(heading, header, rows);
}

export function printTable(heading: string, header: string[], rows: string[][]): void {
  if (rows.length === 0) return;
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n## ${heading}\n\n${lines.join('\n')}`);
}

/** Goes to stderr, so that stdout is only the Markdown. */
export function progress(message: string): void {
  console.error(`... ${message}`);
}

/** Throws unless both sides made the same things, and at least one. */
export function expectSame(what: string, ours: string[], peer: string[]): void {
  const only = (these: string[], others: Set<string>): string[] => these.filter((item) => !others.has(item));
  const differences = [
    ...only(ours, new Set(peer)).map((item) => `  only ours: ${item}`),
    ...only(peer, new Set(ours)).map((item) => `  only the peer's: ${item}`),
  ];
  if (ours.length + peer.length === 0) throw new Error(`Neither side made any ${what}`);
  if (differences.length > 0) throw new Error(`The ${what} differ:\n${differences.slice(0, 40).join('\n')}`);
}
