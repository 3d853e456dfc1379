import { resolve } from 'node:path';
import {
  describeResult,
  hasFailed,
  isWorthALine,
  lacksCase,
  Measurement,
  noReport,
  projectsBeneath,
  racoTest,
  runManuals,
  runTests,
  shardOf,
  summariseTests,
  TestFinder,
  testsToRun,
  watchTests,
  writeJunit,
  type Session,
  type Test,
  type TestFile,
  type TestResult,
} from '@plt/setup-engine';
import { describeError } from '@plt/user-error';
import { userTasks } from '../../user-tasks/user-tasks.ts';
import { projectAt, type Ahead, type Finish, type Output } from '../jobs.ts';
import { optionsOf, settingsFor, testsOf, type TestJob } from './job-tests.ts';

export async function work(
  session: Session,
  jobs: TestJob[],
  { finish, log, warn }: Output,
  ahead?: Ahead,
): Promise<void> {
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
  const testsByJob = new Map<TestJob, Test[]>();
  // Nx gives the tasks in the order of their dependencies, and files must take turns in `raco test`'s.
  const places = new Map(session.workspace.projects.map(({ root }, index) => [root, index]));
  for (const job of jobs.toSorted((a, b) => (places.get(a.root) ?? 0) - (places.get(b.root) ?? 0))) {
    try {
      const { handedOver } = settingsFor(session, job);
      const tests = testsOf(session, finder, job);
      if (job.options.list) {
        const listed = await testsToRun(session, tests, { notice: log });
        finish(
          job.id,
          'success',
          listed.map(({ file }) => file),
        );
      } else if (handedOver) await handOver(session, job, tests, handedOver, finish);
      else testsByJob.set(job, tests);
    } catch (error) {
      const fault = describeError(error).replaceAll(`${session.root}/`, '');
      session.summary?.fail(fault);
      finish(job.id, 'failure', [fault]);
    }
  }
  for (const warning of finder.warnings) {
    warn(warning);
    session.summary?.warn(warning);
  }
  if (testsByJob.size === jobs.length) session.summary?.expectTests();
  const started = performance.now();
  const covered = [...testsByJob.keys()].filter((job) => settingsFor(session, job).cover);
  const measured = projectsBeneath(
    session,
    covered.map(({ root }) => ({ project: projectAt(session, root) })),
  );
  const measurement = covered.length > 0 ? new Measurement(session, measured) : undefined;
  const results = await runTests(
    session,
    [...testsByJob.values()].flat(),
    { notice: log },
    { measurement, early: ahead?.early, rendered: renderingFor(session, [...testsByJob.keys()], log) },
  );
  const coverage = measurement?.report({
    minimum: Math.max(...covered.map((job) => settingsFor(session, job).coverMin ?? 0)),
    shard: shardOf(covered.find(({ options }) => options.shard)?.options.shard),
  });
  const byTest = new Map(results.map((result) => [result.test, result]));
  const outcomes = [...testsByJob].map(([job, tests]) => ({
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
    const isUnmatched = job.options.shard === undefined && lacksCase(settingsFor(session, job), results);
    const isFailure = own.some(hasFailed) || isUnmatched || shortfall !== undefined;
    finish(job.id, isFailure ? 'failure' : 'success', [
      ...linesOf(session, job, own),
      last,
      ...table,
      shortfall,
    ]);
  }
}

/** Undefined unless the run is to render manuals of these tasks' projects. */
function renderingFor(
  session: Session,
  jobs: TestJob[],
  notice: Output['log'],
): ((waiting: Test[]) => Promise<Set<string>>) | undefined {
  const { docs } = session.options.targets;
  const documented = jobs.filter(({ alongside }) => docs !== false && alongside.includes(docs));
  if (documented.length === 0) return undefined;
  const environments = new Map(documented.map(({ root, env }) => [projectAt(session, root), env]));
  return (waiting) => {
    const files = waiting.flatMap(({ file, project }) => (project && environments.has(project) ? file : []));
    return runManuals(session, new Set(files), { environments, reporter: { notice } });
  };
}

/** As Nx does for a task from its cache, it shows again what a reused file printed. */
function linesOf({ workspace }: Session, { env }: TestJob, results: TestResult[]): string[] {
  const verbose = env.NX_VERBOSE_LOGGING === 'true';
  const shown = results.filter(
    (result) => isWorthALine(result, { verbose }) && (!result.reused || result.output !== ''),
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
