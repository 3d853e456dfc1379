// `plt test`: finds the files that its words mean, sets up what they need, runs them and reports.
import { resolve } from 'node:path';
import { build, decisive, startAhead } from '@plt/collection-setup';
import {
  chooseTests,
  compiledPlainly,
  type CoverageReport,
  type Detail,
  hasFailed,
  lacksCase,
  lastFailed,
  Measurement,
  type Memory,
  mergeSaved,
  noReport,
  notBuiltIn,
  noteFailures,
  notSetUp,
  type Parts,
  partsOf,
  printResult,
  projectsBeneath,
  racoTest,
  removeReport,
  reportCoverage,
  runTests,
  settingsOf,
  summarise,
  type Test,
  type TestOptions,
  type TestResult,
  testsToRun,
  withPart,
  writeJunit,
} from '@plt/test-runner';
import {
  blockedBy,
  count,
  failureMessages,
  isInShard,
  type Print,
  type Reporter,
  type Session,
  shardOf,
} from '@plt/workspace-session';
import { setupPlan } from './setup.ts';

export interface TestCommand extends TestOptions, Detail {
  /** Files, folders, collections and FILE:LINE. Default: every project. */
  targets?: string[];
  /** Where paths start from. Default: the workspace root. */
  cwd?: string;
  /** A file for a JUnit report. */
  junit?: string;
  /** `I/N`: only that part of the files. */
  shard?: string;
  /** Only the files that failed when they last ran. */
  failed?: boolean;
  /** Stop at the first file that fails. */
  bail?: boolean;
  print: Print;
  progress?: Reporter['progress'];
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
  const { print, progress, junit, verbose, quiet, bail, cwd = session.root } = command;
  const settings = settingsOf(command, session.options.test);
  const shard = shardOf(command.shard);
  if (settings.handedOver && (bail || quiet || command.failed))
    throw notBuiltIn(bail ? '--bail' : quiet ? '--quiet' : '--failed', settings.handedOver);
  if (settings.cover && !memory) removeReport(session);
  const { tests, faults, complete, measurement } = await setUp(session, command, parts);
  if (signal?.aborted) return { exitCode: 1, results: [] };
  if (command.failed && complete && tests.length === 0) {
    if (junit !== undefined) writeJunit(resolve(cwd, junit), session.workspace, []);
    print('no file failed when it last ran, so none is run');
    return { exitCode: 0, results: [] };
  }
  if (settings.handedOver) {
    if (junit !== undefined) throw noReport(settings.handedOver);
    const write = (text: string): void => void process.stdout.write(text);
    const exitCode = await racoTest(
      session,
      tests,
      { flags: settings.handedOver, env: session.env, write },
      signal,
    );
    return { exitCode: exitCode || Number(!complete), results: [] };
  }

  let news = !memory?.isSettled || !complete;
  const namesChanges = !verbose && !quiet && memory?.hasResults === true;
  const changes = new Set<string | undefined>();
  const show = (result: TestResult): void => {
    if (result.reused) return;
    news = true;
    if (result.status === 'absent') return;
    if (namesChanges && result.followsChange && result.why && !changes.has(result.why)) print(result.why);
    changes.add(result.why);
    printResult(session.workspace, result, print, command);
  };
  noteFailures(session.root, faults);
  const ran = await runTests(
    session,
    bail && !complete ? [] : tests,
    { notice: print, progress, tested: show, explains: verbose || namesChanges },
    { signal, memory, measurement, bail },
  );
  const results = [...faults, ...ran];
  if (signal?.aborted) return { exitCode: 1, results };
  if (memory) memory.isSettled = complete;
  const notRun = tests.length - ran.length;
  // A watch has news also when a module that no test loads has changed.
  news ||= measurement !== undefined && memory?.coverage !== measurement.digest;
  if (memory) memory.coverage = measurement?.digest;
  const report =
    news && notRun === 0 ? measurement?.report({ minimum: settings.coverMin, shard }) : undefined;
  const isShort = report !== undefined && !showCoverage(report, command);
  const isFailure =
    !complete || isShort || results.some(hasFailed) || (shard.count === 1 && lacksCase(settings, results));
  const exitCode = results.some(({ status }) => status === 'timed out') ? 2 : Number(isFailure);
  if (news) {
    if (junit !== undefined) writeJunit(resolve(cwd, junit), session.workspace, results);
    if (notRun > 0) print(`stopped at the first failure, so ${count(notRun, 'file')} did not run`);
    const lines = summarise(session.workspace, results, performance.now() - started);
    for (const line of lines)
      print(line, line !== lines.at(-1) ? undefined : exitCode === 0 ? 'good' : 'bad');
  }
  return { exitCode, results, isReported: news };
}

/** The files that `testWorkspace` would run. `others` counts those that it would reuse or skip. */
export async function listTests(
  session: Session,
  command: TestCommand,
): Promise<{ files: string[]; others: number; exitCode: number }> {
  const { tests, complete } = await setUp(session, command);
  const listed = await testsToRun(session, tests, { notice: command.print, progress: command.progress });
  return {
    files: listed.map(({ file }) => file),
    others: tests.length - listed.length,
    exitCode: Number(!complete),
  };
}

/** Reports the coverage of several runs as that of one. Gives the exit code. */
export function mergeTestCoverage(session: Session, paths: string[], command: TestCommand): number {
  const { coverMin } = settingsOf(command, session.options.test);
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
  parts: Parts = partsOf(session, command, settingsOf(command, session.options.test), command.print),
): Promise<{
  tests: Test[];
  faults: TestResult[];
  complete: boolean;
  measurement?: Measurement;
}> {
  const { print, progress, targets = [], cwd = session.root } = command;
  const before = session.workspace;
  const shard = shardOf(command.shard);
  const settings = settingsOf(command, session.options.test);
  const { cover } = settings;
  const isWanted = command.failed ? lastFailed(session.root) : (): boolean => true;
  const choose = (warn: (text: string) => void): { files: Test[]; measurement?: Measurement } => {
    const whole = chooseTests(session, targets, cwd, warn);
    const files = whole
      .map((file) => withPart({ ...file, settings, env: session.env }, parts))
      .filter((test) => isInShard(test.file, shard) && isWanted(test));
    if (!cover || command.failed) return { files };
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
    tests: all.filter(({ project }) => !broken.has(project)),
    faults: all.filter(({ project }) => broken.has(project)).map((test) => notSetUp(test, output)),
    complete: failed.size === 0,
  };
}
