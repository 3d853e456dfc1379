import { resolve } from 'node:path';
import {
  describeResult,
  hasFailed,
  isInShard,
  lacksCase,
  Measurement,
  noReport,
  projectsBeneath,
  racoTest,
  runTests,
  settingsOf,
  shardOf,
  summariseTests,
  TestFinder,
  testsToRun,
  watchTests,
  writeJunit,
  type Session,
  type Test,
  type TestFile,
  type TestOptions,
  type TestResult,
} from '@plt/setup-engine';
import { describeError } from '@plt/user-error';
import { userTasks } from '../../user-tasks/user-tasks.ts';
import { projectAt, type Finish, type Job, type Output } from '../jobs.ts';

export interface TestTargetOptions extends TestOptions {
  /** The short form of `runIfAbsent: false`. */
  x?: boolean;
  /** A path from the workspace root. Projects that name one file share the report. */
  junit?: string;
  /** `I/N`: only that part of the files. */
  shard?: string;
  /** Prints the files that would run, and runs none. */
  list?: boolean;
  watch?: boolean;
}

type TestJob = Job<TestTargetOptions>;

export async function work(session: Session, jobs: TestJob[], { finish, log, warn }: Output): Promise<void> {
  const watched = jobs.find(({ options }) => options.watch && !options.list);
  if (watched) {
    const targets = jobs.map(({ root }) => root);
    await watchTests(session, {
      ...optionsOf(watched),
      targets,
      print: (line) => log(line),
      prepare: userTasks(session, jobs, log),
    });
    return jobs.forEach(({ id }) => finish(id, 'success', []));
  }
  const finder = new TestFinder(session);
  const testsOf = new Map<TestJob, Test[]>();
  for (const job of jobs) {
    try {
      const settings = settingsOf(optionsOf(job));
      const shard = shardOf(job.options.shard);
      const files = finder
        .ofProject(projectAt(session, job.root))
        .filter(({ file }) => isInShard(file, shard));
      const tests = files.map((file) => ({ ...file, settings, env: job.env }));
      if (job.options.list) {
        const listed = await testsToRun(session, tests, { notice: log });
        finish(
          job.id,
          'success',
          listed.map(({ file }) => file),
        );
      } else if (settings.handedOver) await handOver(session, job, files, settings.handedOver, finish);
      else testsOf.set(job, tests);
    } catch (error) {
      finish(job.id, 'failure', [describeError(error).replaceAll(`${session.root}/`, '')]);
    }
  }
  for (const warning of finder.warnings) warn(warning);
  const started = performance.now();
  const covered = [...testsOf.keys()].filter((job) => settingsOf(optionsOf(job)).cover);
  const measured = projectsBeneath(
    session,
    covered.map(({ root }) => ({ project: projectAt(session, root) })),
  );
  const measurement = covered.length > 0 ? new Measurement(session, measured) : undefined;
  const results = await runTests(session, [...testsOf.values()].flat(), { notice: log }, { measurement });
  const coverage = measurement?.report({
    minimum: Math.max(...covered.map((job) => settingsOf(optionsOf(job)).coverMin ?? 0)),
    shard: shardOf(covered.find(({ options }) => options.shard)?.options.shard),
  });
  const byTest = new Map(results.map((result) => [result.test, result]));
  const outcomes = [...testsOf].map(([job, tests]) => ({
    job,
    own: tests.flatMap((test) => byTest.get(test) ?? []),
  }));
  for (const file of new Set(outcomes.flatMap(({ job }) => job.options.junit ?? []))) {
    const reported = outcomes.flatMap(({ job, own }) => (job.options.junit === file ? own : []));
    writeJunit(resolve(session.root, file), session.workspace, reported);
  }
  // Nx may end this process as soon as it has the last result.
  await session.close();
  const whole = summariseTests(session.workspace, results, performance.now() - started).at(-1);
  for (const [index, { job, own }] of outcomes.entries()) {
    const last = outcomes.length > 1 && index === outcomes.length - 1 ? `\nin all, ${whole}` : undefined;
    // The report is of the whole run, so one task shows it and answers for it.
    const { table = [], shortfall } = (job === covered.at(-1) && coverage) || {};
    const isUnmatched = job.options.shard === undefined && lacksCase(settingsOf(optionsOf(job)), results);
    const isFailure = own.some(hasFailed) || isUnmatched || shortfall !== undefined;
    finish(job.id, isFailure ? 'failure' : 'success', [...linesOf(session, own), last, ...table, shortfall]);
  }
}

/** As Nx does for a task from its cache, it shows again what a reused file printed. */
function linesOf({ workspace }: Session, results: TestResult[]): string[] {
  const shown = results.filter(
    ({ status, reused, output }) => status !== 'absent' && (!reused || output !== ''),
  );
  const inOrder = [...shown.filter((result) => !hasFailed(result)), ...shown.filter(hasFailed)];
  return [
    ...inOrder.flatMap((result) => describeResult(workspace, result)),
    ...summariseTests(workspace, results),
  ];
}

async function handOver(
  session: Session,
  { id, env, options }: TestJob,
  files: TestFile[],
  flags: string[],
  finish: Finish,
): Promise<void> {
  if (options.junit !== undefined) throw noReport(flags);
  let output = '';
  const exitCode = await racoTest(session, files, { flags, env, write: (text) => (output += text) });
  finish(id, exitCode === 0 ? 'success' : 'failure', [output.trimEnd()]);
}

function optionsOf({ options }: TestJob): TestTargetOptions {
  const { args = [], x, runIfAbsent } = options;
  // On Nx's command line, `--args="-s slow"` arrives as one word.
  const words = [args].flat();
  return {
    ...options,
    runIfAbsent: x ? false : runIfAbsent,
    args: words.length === 1 ? (words[0]?.match(/\S+/g) ?? []) : words,
  };
}
