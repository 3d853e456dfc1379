// The reports that rackunit has printed, found in a file's output. They never decide a verdict.

export interface RackunitReport {
  /** The name of its test case, with those of its suites, and a line's end. Empty outside any case. */
  heading: string;
  kind: 'FAILURE' | 'ERROR';
  /** Its fields and its message, with a line's end. */
  body: string;
  /** Where the body starts in the output. */
  at: number;
}

const DASHES = '-'.repeat(20);
/** A line of dashes, the name of the case if it has one, and the kind of report. */
const OPENING = /-{20}\n((?:(?!-{20}\n)[^\n]*\n){0,10}?)(FAILURE|ERROR)\n/g;

export function reportsIn(output: string): RackunitReport[] {
  const reports: RackunitReport[] = [];
  const [opening, closing] = [new RegExp(OPENING), new RegExp(`^${DASHES}$`, 'gm')];
  for (let match = opening.exec(output); match; match = opening.exec(output)) {
    const [, heading = '', kind] = match;
    const at = (closing.lastIndex = opening.lastIndex);
    const end = closing.exec(output);
    if (!end) break;
    reports.push({ heading, kind: kind as RackunitReport['kind'], body: output.slice(at, end.index), at });
    opening.lastIndex = closing.lastIndex;
  }
  return reports;
}

/** For a file that has passed. `raco test` passes it too, and says nothing. */
export function uncountedFailures(output: string): string | undefined {
  const [first] = reportsIn(output);
  return (
    first &&
    `it passed, though it printed ${first.kind}\n  hint: a failed check is not counted if the file then calls \`exit\`, or if it ran in another process, place or namespace`
  );
}
