// Results as events, which hold all that a view needs.
import type { Workspace } from '@plt/collection-graph';
import {
  count,
  notice,
  warning,
  type Line,
  type TestEvent,
  type TestFailure,
  type TestsEvent,
} from '@plt/event-stream';
import { excerpt } from '@plt/workspace-session';
import { rerunCommand, rerunCommands } from './choice/rerun.ts';
import { outputOf, placeOf } from './describe.ts';
import { failedChecks } from './failed-checks.ts';
import { withChecksExplained } from './failures/checks.ts';
import { withTraces } from './failures/traces.ts';
import { leftOutWarning } from './left-out.ts';
import { hasFailed, type TestResult } from './result.ts';

export function testEvent(workspace: Workspace, result: TestResult): TestEvent {
  const { test, cause, reused, failed, total, milliseconds, hint, warning, why, followsChange, dated } =
    result;
  return {
    type: 'test',
    file: test.file,
    project: test.project?.name,
    status: cause === 'setup' ? 'skipped' : result.status,
    ...{ reused, failed, total, milliseconds, hint, warning, why, followsChange, dated },
    output: outputOf(workspace, result),
    explained: cause === 'setup' ? [] : explained(workspace, result),
    failure: hasFailed(result) ? failureOf(workspace, result) : undefined,
  };
}

/** The event with which a run of these files ends. */
export function testsEvent(
  workspace: Workspace,
  results: TestResult[],
  {
    success = !results.some(hasFailed),
    milliseconds,
  }: Partial<Pick<TestsEvent, 'success' | 'milliseconds'>> = {},
): TestsEvent {
  const leftOut = leftOutWarning(workspace, results);
  return {
    type: 'tests',
    success,
    milliseconds,
    messages: [...(leftOut ? [warning(leftOut)] : []), ...partsRun(results).map(notice)],
    results: results.map((result) => testEvent(workspace, result)),
  };
}

/** The end of a run with `--failed` that has nothing to run. */
export const NONE_FAILED: TestsEvent = {
  type: 'tests',
  success: true,
  results: [],
  messages: [notice('no file failed when it last ran, so none is run')],
};

export const describeBail = (notRun: number): string =>
  `stopped at the first failure, so ${count(notRun, 'file')} did not run`;

function failureOf(workspace: Workspace, result: TestResult): TestFailure {
  const checks = failedChecks(workspace, result);
  return {
    reason: result.reason ?? '',
    place: placeOf(workspace, result),
    checks,
    onlyChecks: checks.length > 0 && result.cause === 'checks',
    command: rerunCommand(result.test),
    rerun: rerunCommands(workspace.root, result),
  };
}

function explained(workspace: Workspace, result: TestResult): Line[] {
  const { root, tree } = workspace;
  const { test, output, exceptions } = result;
  // Whoever asks for errortrace gets all that it prints.
  const isShortened = hasFailed(result) && !test.settings.errortrace;
  const traced = isShortened ? withTraces(root, test.file, output, exceptions) : output;
  return withChecksExplained(outputOf(workspace, { ...result, output: traced }).trimEnd(), (place) =>
    tree.has(place.file) ? excerpt(root, place) : [],
  );
}

/** Says what has run in place of whole files. */
function partsRun(results: TestResult[]): string[] {
  const pattern = results.find(({ test }) => !test.cases)?.test.settings.case;
  const isMatched = results.some(({ status, cause }) => status !== 'absent' && cause !== 'setup');
  if (pattern !== undefined) {
    const quoted = JSON.stringify(pattern);
    return [isMatched ? `only the cases that match ${quoted} were run` : `no test case matches ${quoted}`];
  }
  return results.flatMap(({ test: { file, cases }, status, cause }) => {
    if (!cases || cause === 'setup') return [];
    const names = [...new Set(cases.map(({ name }) => JSON.stringify(name)))].join(', ');
    return status === 'absent' ? `${file} never came to ${names}` : `of ${file}, only ${names} ran`;
  });
}
