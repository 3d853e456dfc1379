// One file's result, as a person reads it. JUnit and annotations have rackunit's own text instead.
import type { Workspace } from '@plt/collection-graph';
import { count, excerpt, type Print } from '@plt/workspace-session';
import { outputOf, seconds } from './describe.ts';
import { withChecksExplained } from './failures/checks.ts';
import type { Line } from './failures/difference.ts';
import { withTraces } from './failures/traces.ts';
import { hasFailed, type TestResult } from './result.ts';

export interface Detail {
  /** Also the passes that have counted and printed nothing, and the reason for each run. */
  verbose?: boolean;
  /** Only failures and warnings. */
  quiet?: boolean;
}

export function isWorthALine(result: TestResult, { verbose = false, quiet = false }: Detail): boolean {
  const { status, total, output, warning } = result;
  if (status === 'absent') return false;
  return hasFailed(result) || warning !== undefined || (!quiet && (verbose || total > 0 || output !== ''));
}

/** A file's heading, and then all that it printed. */
export const describeResult = (workspace: Workspace, result: TestResult): string[] =>
  linesOf(workspace, result).map(({ text }) => text);

/** Prints what `describeResult` gives, if the result is worth it. */
export function printResult(workspace: Workspace, result: TestResult, print: Print, detail: Detail): void {
  if (!isWorthALine(result, detail)) return;
  for (const { text, tone } of linesOf(workspace, result, detail.verbose)) print(text, tone);
}

function linesOf(workspace: Workspace, result: TestResult, explains = false): Line[] {
  const { test, reused, total, reason, milliseconds, why, hint, warning } = result;
  const took = reused ? 'reused' : seconds(milliseconds);
  const heading = hasFailed(result)
    ? `FAIL ${test.file} (${reason}, ${took})`
    : `pass ${test.file} (${total > 0 ? `${count(total, 'test')}, ` : ''}${took})`;
  return [
    { text: explains && why ? `${heading}: ${why}` : heading, tone: hasFailed(result) ? 'bad' : 'good' },
    ...printedBy(workspace, result),
    ...(hint ? [{ text: `  hint: ${hint}` }] : []),
    // That of a reused result comes with the totals.
    ...(warning && !reused ? [{ text: `warning: ${warning}` }] : []),
  ];
}

function printedBy(workspace: Workspace, result: TestResult): Line[] {
  const { root, tree } = workspace;
  const { test, output, exceptions } = result;
  // Whoever asks for errortrace gets all that it prints.
  const isShortened = hasFailed(result) && !test.settings.errortrace;
  const traced = isShortened ? withTraces(root, test.file, output, exceptions) : output;
  return withChecksExplained(outputOf(workspace, { ...result, output: traced }).trimEnd(), (place) =>
    tree.has(place.file) ? excerpt(root, place) : [],
  );
}
