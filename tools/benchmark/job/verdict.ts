import type { Environment } from '../../sandbox/environment.ts';

/** What all contenders have in common. */
export interface JobSetting {
  catalog: string;
  env: Environment;
}

export interface JobResult {
  seconds: number;
  peakBytes: number;
  verdict: string;
  /** The end of what it printed. */
  output: string;
}

/** `totals` are lines such as `3 tests passed` and `1/4 test failures`, which are added up. */
export function verdictOf(green: boolean, totals: string[]): string {
  const counts = totals.map((line) => /^(?:(\d+)\/)?(\d+)/.exec(line) ?? []);
  const sum = (at: number): number => counts.reduce((all, count) => all + Number(count[at] ?? 0), 0);
  return `${green ? 'green' : 'red'}, ${sum(1)} of ${sum(2)} tests failed`;
}

/** `raco test` gives no totals if a file does not compile, and then only the failure can be compared. */
export function agree(ours: string, peer: string): boolean {
  return ours === peer || (peer === verdictOf(false, []) && ours.startsWith('red'));
}
