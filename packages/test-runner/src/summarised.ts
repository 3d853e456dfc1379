import type { Workspace } from '@plt/collection-graph';
import { formatLocation } from '@plt/user-error';
import { outcomeFrom, type Session } from '@plt/workspace-session';
import { rerunCommands } from './choice/rerun.ts';
import { outputOf, placeOf } from './describe.ts';
import { failedChecks } from './failed-checks.ts';
import { leftOutWarning } from './left-out.ts';
import { hasFailed, type TestResult } from './result.ts';

const LONGEST_LINE = 200;

/** Adds the files' last results to the job's summary. */
export function summariseJob({ summary, workspace }: Session, results: TestResult[]): void {
  if (!summary) return;
  const leftOut = leftOutWarning(workspace, results);
  if (leftOut) summary.warn(leftOut);
  for (const result of results.filter(({ status }) => status !== 'absent')) {
    const { test, reused, failed, total, milliseconds, warning, reason } = result;
    summary.note({
      kind: 'test file',
      name: test.file,
      outcome: outcomeFrom(hasFailed(result), reused),
      milliseconds,
      tests: { collection: test.project?.name ?? '.', failed, total },
      dated: result.dated,
    });
    if (warning) summary.warn(`${test.file}: ${warning}`);
    if (!hasFailed(result)) continue;
    const checks = failedChecks(workspace, result).map(
      ({ name, message, ...place }) =>
        `${formatLocation(place)}: ${message.startsWith(name) ? '' : `${name}: `}${message}`,
    );
    // A file can fail a check and then end in an error.
    const isTold = checks.length > 0 && result.cause === 'checks';
    const told = [
      ...checks,
      ...(isTold ? [] : [`${placeOf(workspace, result)}: ${reason}${lastWords(workspace, result)}`]),
    ];
    const reruns = rerunCommands(workspace.root, result).map((command) => `\n  rerun: ${command}`);
    for (const text of told) summary.fail(text === told.at(-1) ? text + reruns.join('') : text);
  }
}

/** An uncaught error is the last thing printed. Only its first line is not indented. */
function lastWords(workspace: Workspace, result: TestResult): string {
  const line = outputOf(workspace, result)
    .split('\n')
    .findLast((each) => /^\S/.test(each));
  return line === undefined || result.status === 'timed out' ? '' : `\n  ${line.slice(0, LONGEST_LINE)}`;
}
