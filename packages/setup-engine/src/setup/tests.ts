// `plt test`: finds the files that its words mean, sets up what they need, runs them and reports.
import { resolve } from 'node:path';
import { blockedBy, failureMessages } from '../session/failures.ts';
import type { Print, Reporter } from '../session/report.ts';
import type { Session } from '../session/session.ts';
import { isInShard, shardOf } from '../session/shard.ts';
import { build } from '../steps/build.ts';
import { startAhead } from '../steps/compile/start-ahead.ts';
import { Measurement } from '../steps/coverage/measure.ts';
import { compiledPlainly } from '../steps/coverage/plain-bytecode.ts';
import { removeReport, reportCoverage, type CoverageReport } from '../steps/coverage/report.ts';
import { mergeSaved } from '../steps/coverage/saved.ts';
import { decisive } from '../steps/ready-to-run.ts';
import type { TestFile } from '../steps/test/choose-files.ts';
import { printResult, summarise } from '../steps/test/describe.ts';
import { writeJunit } from '../steps/test/junit.ts';
import type { Memory } from '../steps/test/memory.ts';
import { noReport, racoTest } from '../steps/test/raco-test.ts';
import { hasFailed, lacksCase, notSetUp, type TestResult } from '../steps/test/result.ts';
import { projectsBeneath, runTests, testsToRun } from '../steps/test/run-tests.ts';
import { settingsOf, type TestOptions } from '../steps/test/settings.ts';
import { chooseTests } from '../steps/test/targets.ts';
import { setupPlan } from './setup.ts';

export interface TestCommand extends TestOptions {
  /** Files, folders and collections. Default: every project. */
  targets?: string[];
  /** Where paths start from. Default: the workspace root. */
  cwd?: string;
  /** A file for a JUnit report. */
  junit?: string;
  /** `I/N`: only that part of the files. */
  shard?: string;
  /** Say why each file runs. */
  verbose?: boolean;
  print: Print;
  progress?: Reporter['progress'];
}

export interface TestOutcome {
  /** As `raco test` has it: 1 after a failure, and 2 after a timeout. */
  exitCode: number;
  results: TestResult[];
}

/** With a `memory` of an earlier round, it says nothing unless something has changed. */
export async function testWorkspace(
  session: Session,
  command: TestCommand,
  { signal, memory }: { signal?: AbortSignal; memory?: Memory } = {},
): Promise<TestOutcome> {
  const started = performance.now();
  const { print, progress, junit, verbose, cwd = session.root } = command;
  const settings = settingsOf(command);
  const shard = shardOf(command.shard);
  if (settings.cover && !memory) removeReport(session);
  const { files, faults, complete, measurement } = await setUp(session, command);
  if (signal?.aborted) return { exitCode: 1, results: [] };
  if (settings.handedOver) {
    if (junit !== undefined) throw noReport(settings.handedOver);
    const write = (text: string): void => void process.stdout.write(text);
    const exitCode = await racoTest(
      session,
      files,
      { flags: settings.handedOver, env: session.env, write },
      signal,
    );
    return { exitCode: exitCode || Number(!complete), results: [] };
  }

  let news = !memory?.isSettled || !complete;
  const namesChanges = !verbose && memory?.hasResults === true;
  const changes = new Set<string | undefined>();
  const show = (result: TestResult): void => {
    if (result.reused) return;
    news = true;
    if (result.status === 'absent') return;
    if (namesChanges && result.why?.endsWith(' has changed') && !changes.has(result.why)) print(result.why);
    changes.add(result.why);
    printResult(session.workspace, result, print, verbose);
  };
  const tests = files.map((file) => ({ ...file, settings, env: session.env }));
  const ran = await runTests(
    session,
    tests,
    { notice: print, progress, tested: show, explains: verbose || namesChanges },
    { signal, memory, measurement },
  );
  const results = [
    ...faults.map((fault) => notSetUp({ ...fault.file, settings, env: session.env }, fault.output)),
    ...ran,
  ];
  if (signal?.aborted) return { exitCode: 1, results };
  if (memory) memory.isSettled = complete;
  // A watch has news also when a module that no test loads has changed.
  news ||= measurement !== undefined && memory?.coverage !== measurement.digest;
  if (memory) memory.coverage = measurement?.digest;
  const report = news ? measurement?.report({ minimum: settings.coverMin, shard }) : undefined;
  const isShort = report !== undefined && !showCoverage(report, command);
  const isFailure =
    !complete || isShort || results.some(hasFailed) || (shard.count === 1 && lacksCase(settings, results));
  const exitCode = results.some(({ status }) => status === 'timed out') ? 2 : Number(isFailure);
  if (news) {
    if (junit !== undefined) writeJunit(resolve(cwd, junit), session.workspace, results);
    const lines = summarise(session.workspace, results, performance.now() - started);
    for (const line of lines)
      print(line, line !== lines.at(-1) ? undefined : exitCode === 0 ? 'good' : 'bad');
  }
  return { exitCode, results };
}

/** The files that `testWorkspace` would run. `others` counts those that it would reuse or skip. */
export async function listTests(
  session: Session,
  command: TestCommand,
): Promise<{ files: string[]; others: number; exitCode: number }> {
  const settings = settingsOf(command);
  const { files, complete } = await setUp(session, command);
  const tests = files.map((file) => ({ ...file, settings, env: session.env }));
  const listed = await testsToRun(session, tests, { notice: command.print, progress: command.progress });
  return {
    files: listed.map(({ file }) => file),
    others: tests.length - listed.length,
    exitCode: Number(!complete),
  };
}

/** Reports the coverage of several runs as that of one. Gives the exit code. */
export function mergeTestCoverage(session: Session, paths: string[], command: TestCommand): number {
  const { coverMin } = settingsOf(command);
  const coverage = mergeSaved(paths.map((path) => resolve(command.cwd ?? session.root, path)));
  return Number(!showCoverage(reportCoverage(session, coverage, { minimum: coverMin }), command));
}

/** Says whether there is enough. */
function showCoverage({ table, shortfall }: CoverageReport, { print }: TestCommand): boolean {
  for (const line of table) print(line);
  if (shortfall !== undefined) print(shortfall, 'bad');
  return shortfall === undefined;
}

/** Gives the files that can run, and those that cannot, since a collection beneath them has failed. */
async function setUp(
  session: Session,
  command: TestCommand,
): Promise<{
  files: TestFile[];
  faults: { file: TestFile; output: string }[];
  complete: boolean;
  measurement?: Measurement;
}> {
  const { print, progress, targets = [], cwd = session.root } = command;
  const before = session.workspace;
  const shard = shardOf(command.shard);
  const { cover } = settingsOf(command);
  const choose = (warn: (text: string) => void): { files: TestFile[]; measurement?: Measurement } => {
    const whole = chooseTests(session, targets, cwd, warn);
    const files = whole.filter(({ file }) => isInShard(file, shard));
    if (!cover) return { files };
    return {
      files,
      measurement: new Measurement(
        session,
        targets.length > 0 ? projectsBeneath(session, whole) : session.workspace.projects,
      ),
    };
  };
  const chosen = choose(print);
  if (!cover) await startAhead(session);
  const projects = [...projectsBeneath(session, chosen.files), ...(chosen.measurement?.projects ?? [])];
  const plan = setupPlan(session, projects, false);
  if (cover) plan.compile = compiledPlainly(before, projects).map(({ name }) => name);
  const steps = decisive(session, await build(session, plan, { reporter: { notice: print, progress } }));
  for (const { messages, status } of steps)
    for (const text of messages) print(text, status === 'failure' ? 'bad' : undefined);

  // An installer may have generated files.
  const { files: all, measurement } = session.workspace === before ? chosen : choose(() => undefined);
  const failed = blockedBy(session.workspace, steps);
  const output = failureMessages(steps).join('\n');
  const owners = failed.size === 0 ? [] : [...new Set(all.map(({ project }) => project))];
  const broken = new Set(
    owners.filter((project) => projectsBeneath(session, [{ project }]).some(({ name }) => failed.has(name))),
  );
  if (measurement && failed.size > 0) print('no coverage is reported, since setup failed', 'bad');
  return {
    measurement: failed.size === 0 ? measurement : undefined,
    files: all.filter(({ project }) => !broken.has(project)),
    faults: all.filter(({ project }) => broken.has(project)).map((file) => ({ file, output })),
    complete: failed.size === 0,
  };
}
