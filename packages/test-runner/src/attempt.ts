// What came of one process for a test file.
import { rmSync } from 'node:fs';
import type { Exit, Observation } from '@plt/racket-bridge';
import { isWithin } from '@plt/workspace-files';
import { judgeErrors } from './drdr.ts';
import { uncountedFailures } from './failures/rackunit-reports.ts';
import type { Raised } from './failures/traces.ts';
import type { OutputFile } from './output-file.ts';
import { readReport, type Ending, type Report } from './report.ts';
import type { Test, TestResult } from './result.ts';

export interface TestProcess {
  /** Undefined if the process was lost with the server that forked it. */
  ended: Promise<Exit | undefined>;
  /** Once it has ended: whether a process that it started runs on. */
  hasLeftProcess(): Promise<boolean>;
  /** Ends it and all that it has started. `group` is quicker, and serves for one that has started nothing. */
  kill(reach?: 'group'): void;
}

export interface Attempt {
  /** It gave up, and must be started again: alone, or in a process in which nothing is preloaded. */
  wants?: 'alone' | 'plain';
  verdict: Pick<
    TestResult,
    | 'status'
    | 'failed'
    | 'total'
    | 'reason'
    | 'cause'
    | 'runsWhole'
    | 'warning'
    | 'output'
    | 'milliseconds'
    | 'hits'
    | 'exceptions'
    | 'hint'
  >;
  /** Absent if the process ended without a report. */
  observation?: Observation;
  /** An uncaught exception has ended it. */
  escaped: boolean;
  /** If it had `instrumented` modules. Paths are absolute. */
  raised: Raised[];
  /** Its `config` submodule says that it is random. */
  random: boolean;
  /** It did what a file may do only while it runs alone. */
  mustRunAlone: boolean;
  /** A process that it started runs on, as it would under `raco test`. */
  leftProcess: boolean;
  /** A fork gave another verdict, so this one must not be stored. */
  disputed?: boolean;
  /** It has read the index of `setup/xref`, and that was current. */
  sawManuals?: boolean;
  /** It was seen to write nothing that `undo` would leave. */
  repeatable: boolean;
  /** Removes its temporary files and its processes, which another attempt must not find. */
  undo(): void;
}

type Judgement = Pick<TestResult, 'status' | 'failed' | 'total' | 'reason' | 'cause'>;

const POLL_MILLISECONDS = 25;

/** Undefined if the process was lost. With `errors`, stderr is kept apart, and judged. */
export async function awaitAttempt(
  running: TestProcess,
  base: string,
  { output, errors }: { output: OutputFile; errors?: OutputFile },
  test: Test,
  alone: boolean,
): Promise<Attempt | undefined> {
  const started = performance.now();
  const overdue = clockOf(base, test);
  let exceeded: number | undefined;
  const timer = setInterval(() => {
    output.limit();
    errors?.limit();
    exceeded ??= overdue();
    if (exceeded !== undefined) running.kill();
  }, POLL_MILLISECONDS);
  const exit = await running.ended;
  clearInterval(timer);
  const milliseconds = Math.round(performance.now() - started);
  const { made, ending, begun, matched, hits, raised, shared, leftProcess } = await lastReport(
    running,
    `${base}.report`,
    alone,
  );
  const ran = { output: output.close(), milliseconds };
  const written = errors?.close();
  for (const suffix of ['request', 'report', 'output', 'errors'])
    rmSync(`${base}.${suffix}`, { force: true });
  const undo = (): void => {
    if (leftProcess) running.kill();
    for (const path of made) rmSync(path, { recursive: true, force: true });
  };
  if (!exit) return void undo();

  let verdict: Attempt['verdict'] = { ...judge(exit, ending, exceeded), ...ran, hits };
  if (written !== undefined)
    verdict = judgeErrors(verdict, written, begun?.ignoredErrors ?? test.ignoredErrors);
  if (test.settings.case !== undefined && !matched && verdict.status === 'passed') verdict.status = 'absent';
  if (verdict.status === 'passed') verdict.warning ??= uncountedFailures(verdict.output);
  if (ending?.observation.effects.includes('unwatched')) verdict.runsWhole = true;
  const isOwn = (path: string): boolean => [...made, '/dev'].some((own) => isWithin(path, own));
  const mustRunAlone = shared ?? leftProcess;
  const gaveUp = ending?.how === 'alone' || ending?.how === 'plain' ? ending.how : undefined;
  return {
    wants: mustRunAlone && !alone ? 'alone' : gaveUp,
    verdict,
    observation: ending && (leftProcess ? withLeftProcess(ending.observation) : ending.observation),
    escaped: ending?.how === 'escaped',
    raised,
    random: ending?.random ?? false,
    mustRunAlone,
    leftProcess,
    repeatable: ending?.observation.written.every(isOwn) ?? true,
    undo,
  };
}

/** Ends all that the test has started, unless it has left that running. */
async function lastReport(
  running: TestProcess,
  file: string,
  alone: boolean,
): Promise<Report & { leftProcess: boolean }> {
  const report = readReport(file);
  if (!alone && !report.unguarded) {
    running.kill('group');
    return { ...report, leftProcess: false };
  }
  const leftProcess = (alone || !report.shared) && (await running.hasLeftProcess());
  if (!leftProcess || !alone) running.kill();
  // Its processes may have done more in their last moments.
  return { ...readReport(file), leftProcess };
}

/** What that process goes on to do is in no report, and a reused pass would not start it for the later files. */
function withLeftProcess(seen: Observation): Observation {
  return { ...seen, effects: [...seen.effects, 'subprocess'], untraced: 'it left a process running' };
}

/** A pass needs a report that says so. */
function judge(
  { code, signal, error }: Exit,
  ending: Ending | undefined,
  exceeded: number | undefined,
): Judgement {
  const failure = (reason: string): Judgement => ({ status: 'failed', failed: 1, total: 1, reason });
  if (exceeded !== undefined) return { ...failure(`timed out after ${exceeded} s`), status: 'timed out' };
  if (code !== 0) return failure(signal ? `ended by ${signal}` : (error ?? `exit code ${code}`));
  if (!ending) return failure('its process left no whole report');
  const { how, failed, total } = ending;
  if (how === 'escaped') return failure('an error ended it, though its exit code is 0');
  if (how === 'absent') return { status: 'absent', failed: 0, total: 0 };
  if (failed > 0)
    return { status: 'failed', failed, total, reason: `${failed} of ${total} failed`, cause: 'checks' };
  return { status: 'passed', failed, total };
}

/** What stands of a failure in a fork, once a new process has run the file. */
export function confirmed({ verdict: first }: Attempt, second: Attempt): Attempt {
  const { status, failed, total } = second.verdict;
  if (second.wants || (status === first.status && failed === first.failed && total === first.total))
    return second;
  const warning = [
    `this is the result of a new Racket process, and it is not stored. A forked one had another: ${first.reason}`,
    '  hint: either the test is flaky, or this is a fault of nx-plugin-plt; `plt test -- --process` never forks',
  ].join('\n');
  return { ...second, disputed: true, verdict: { ...second.verdict, warning } };
}

/**
 * Gives the limit, once the test is past it. As with `raco test`, a file's own timeout counts only if there is a
 * default one, and loading it takes no time.
 */
function clockOf(base: string, test: Test): () => number | undefined {
  const usual = test.settings.timeout;
  let limit: { seconds: number; since: number } | undefined;
  return () => {
    if (usual === undefined) return undefined;
    const begun = limit ? undefined : readReport(`${base}.report`).begun;
    if (begun) limit = { seconds: begun.timeout ?? test.timeout ?? usual, since: performance.now() };
    return limit && performance.now() - limit.since >= limit.seconds * 1000 ? limit.seconds : undefined;
  };
}
