// `plt test`: finds the files that its words mean, sets up what they need, runs them and reports.
import type { CoverageEvent } from '@plt/event-stream';
import { resolve } from '@plt/system';
import {
  checkForRaco,
  chooseTests,
  describeBail,
  hasFailed,
  lacksCase,
  lastFailed,
  Measurement,
  mergeSaved,
  NONE_FAILED,
  partsOf,
  projectsBeneath,
  racoTest,
  removeReport,
  reportCoverage,
  settingsOf,
  testsEvent,
  testsToRun,
  withPart,
  type Memory,
  type Parts,
  type Test,
  type TestOptions,
  type TestResult,
} from '@plt/test-runner';
import { isInShard, type Session, shardOf } from '@plt/workspace-session';
import type { TestsPlan } from '../plan/plan.ts';
import { runPlan } from '../plan/run-plan.ts';

export interface TestCommand extends TestOptions {
  /** Files, folders, collections and FILE:LINE. Default: every project. */
  targets?: string[];
  /** Where paths start from. Default: the workspace root. */
  cwd?: string;
}

export interface TestOutcome {
  /** As `raco test` has it: 1 after a failure, and 2 after a timeout. */
  exitCode: number;
  results: TestResult[];
  /** The totals have been printed. */
  isReported?: boolean;
}

/** With a `memory` of an earlier round, it says nothing unless something has changed. */
export async function testWorkspace(
  session: Session,
  command: TestCommand,
  { signal, memory, parts }: { signal?: AbortSignal; memory?: Memory; parts?: Parts } = {},
): Promise<TestOutcome> {
  const started = performance.now();
  const { bail } = command;
  const { events } = session;
  const settings = settingsOf(command, session.options.test);
  const shard = shardOf(command.shard);
  const { handedOver: flags } = settings;
  if (flags) checkForRaco(command, flags);
  if (settings.cover && !memory) removeReport(session);
  let racoExitCode = 0;
  const handOver = async (tests: Test[]): Promise<void> => {
    racoExitCode = await racoTest(session, tests, { flags: flags ?? [], env: session.env }, signal);
  };
  const { tests, skipped, ran, blocked, measurement } = await runPlan(session, {
    setup: 'needed',
    tests: { choose: chooser(session, command, parts), memory, bail, instead: flags && handOver },
    signal,
  });
  const results = [...skipped, ...ran];
  const complete = blocked.size === 0;
  if (signal?.aborted) return { exitCode: 1, results };
  if (flags) return { exitCode: racoExitCode || Number(!complete), results: [] };
  if (command.failed && complete && tests.length === 0) {
    events.emit(NONE_FAILED);
    return { exitCode: 0, results: [] };
  }

  let news = !memory?.isSettled || !complete || ran.some(({ reused }) => !reused);
  if (memory) memory.isSettled = complete;
  const notRun = tests.length - ran.length;
  // A watch has news also when a module that no test loads has changed.
  news ||= measurement !== undefined && memory?.coverage !== measurement.digest;
  if (memory) memory.coverage = measurement?.digest;
  const report =
    news && notRun === 0 ? measurement?.report({ minimum: settings.coverMin, shard }) : undefined;
  const isShort = report !== undefined && !showCoverage(session, report);
  const isFailure =
    !complete || isShort || results.some(hasFailed) || (shard.count === 1 && lacksCase(settings, results));
  const exitCode = results.some(({ status }) => status === 'timed out') ? 2 : Number(isFailure);
  if (news) {
    if (notRun > 0) events.notice(describeBail(notRun));
    const milliseconds = performance.now() - started;
    events.emit(testsEvent(session.workspace, results, { success: exitCode === 0, milliseconds }));
  }
  return { exitCode, results, isReported: news };
}

/** The files that `testWorkspace` would run. `others` counts those that it would reuse or skip. */
export async function listTests(
  session: Session,
  command: TestCommand,
): Promise<{ files: string[]; others: number; exitCode: number }> {
  let listed: Test[] = [];
  const instead = async (tests: Test[]): Promise<void> => void (listed = await testsToRun(session, tests));
  const { tests, blocked } = await runPlan(session, {
    setup: 'needed',
    tests: { choose: chooser(session, command), instead },
  });
  return {
    files: listed.map(({ file }) => file),
    others: tests.length - listed.length,
    exitCode: Number(blocked.size > 0),
  };
}

/** Reports the coverage of several runs as that of one. Gives the exit code. */
export function mergeTestCoverage(session: Session, paths: string[], command: TestCommand): number {
  const { coverMin } = settingsOf(command, session.options.test);
  const coverage = mergeSaved(paths.map((path) => resolve(command.cwd ?? session.root, path)));
  return Number(!showCoverage(session, reportCoverage(session, coverage, { minimum: coverMin })));
}

/** Says whether there is enough. */
function showCoverage({ events }: Session, report: CoverageEvent): boolean {
  events.emit(report);
  return report.success;
}

function chooser(
  session: Session,
  command: TestCommand,
  parts: Parts = partsOf(session, command, settingsOf(command, session.options.test)),
): TestsPlan['choose'] {
  const { targets = [], cwd = session.root } = command;
  const shard = shardOf(command.shard);
  const settings = settingsOf(command, session.options.test);
  const isWanted = command.failed ? lastFailed(session.root) : (): boolean => true;
  return () => {
    const whole = chooseTests(session, targets, cwd);
    const tests = whole
      .map((file) => withPart({ ...file, settings, env: session.env }, parts))
      .filter((test) => isInShard(test.file, shard) && isWanted(test));
    if (!settings.cover || command.failed) return { tests };
    const measured = targets.length > 0 ? projectsBeneath(session, whole) : session.workspace.projects;
    return { tests, measurement: new Measurement(session, measured) };
  };
}
