import type { Project } from '@plt/collection-graph';
import { fileCounts, taskLines, textOf, writeJunit } from '@plt/event-stream';
import {
  checkForRaco,
  describeBail,
  lacksCase,
  Measurement,
  NONE_FAILED,
  projectsBeneath,
  racoTest,
  runManuals,
  runPlan,
  shardOf,
  TestFinder,
  testsEvent,
  testsToRun,
  watchTests,
  type Session,
  type Test,
  type TestFile,
  type WorkPlan,
} from '@plt/setup-engine';
import { resolve } from '@plt/system';
import { describeError } from '@plt/user-error';
import { userTasks } from '../../user-tasks/user-tasks.ts';
import { projectAt, type Finish, type Output } from '../tasks.ts';
import { optionsOf, settingsFor, testsOf, type TestTask } from './task-tests.ts';

export async function work(
  session: Session,
  tasks: TestTask[],
  { finish }: Output,
  setup: WorkPlan['setup'],
): Promise<void> {
  const watched = tasks.find(({ options }) => options.watch && !options.list);
  if (watched) {
    const targets = tasks.map(({ root }) => root);
    await watchTests(session, {
      ...optionsOf(watched),
      targets,
      prepare: userTasks(session, tasks),
    });
    return tasks.forEach(({ id }) => finish(id, 'success', []));
  }
  const finder = new TestFinder(session);
  const testsByTask = new Map<TestTask, Test[]>();
  // Nx gives the tasks in the order of their dependencies, and files run alone in `raco test`'s.
  const places = new Map(session.workspace.projects.map(({ root }, index) => [root, index]));
  for (const task of tasks.toSorted((a, b) => (places.get(a.root) ?? 0) - (places.get(b.root) ?? 0))) {
    try {
      const { handedOver } = settingsFor(session, task);
      const tests = testsOf(session, finder, task);
      if (task.options.list) {
        const listed = await testsToRun(session, tests);
        finish(
          task.id,
          'success',
          listed.map(({ file }) => file),
        );
      } else if (handedOver) await handOver(session, task, tests, handedOver, finish);
      else testsByTask.set(task, tests);
    } catch (error) {
      const fault = describeError(error).replaceAll(`${session.root}/`, '');
      session.events.fail(fault);
      finish(task.id, 'failure', [fault]);
    }
  }
  for (const warning of finder.warnings) session.events.warn(warning);
  const started = performance.now();
  const covered = [...testsByTask.keys()].filter((task) => settingsFor(session, task).cover);
  const { workspace } = session;
  const choose = (): { tests: Test[]; measurement?: Measurement } => {
    const again = session.workspace === workspace ? undefined : new TestFinder(session);
    if (again) for (const task of testsByTask.keys()) testsByTask.set(task, testsOf(session, again, task));
    const measurement = covered.length > 0 ? new Measurement(session, beneath(session, covered)) : undefined;
    return { tests: [...testsByTask.values()].flat(), measurement };
  };
  // The tasks' files are one run, so all of them stop.
  const bail = [...testsByTask.keys()].some(({ options }) => options.bail);
  const { skipped, ran, measurement, blocked, faults } = await runPlan(session, {
    setup,
    tests: { choose, bail, rendered: bail ? undefined : renderingFor(session, [...testsByTask.keys()]) },
  });
  const results = [...skipped, ...ran];
  const isCut = bail && results.length < [...testsByTask.values()].flat().length;
  const coverage = (isCut ? undefined : measurement)?.report({
    minimum: Math.max(...covered.map((task) => settingsFor(session, task).coverMin ?? 0)),
    shard: shardOf(covered.find(({ options }) => options.shard)?.options.shard),
  });
  const byTest = new Map(results.map((result) => [result.test, result]));
  const outcomes = [...testsByTask].map(([task, tests]) => {
    const own = tests.flatMap((test) => byTest.get(test) ?? []);
    return {
      task,
      own: task.options.failed && tests.length === 0 ? NONE_FAILED : testsEvent(session.workspace, own),
      notRun: bail ? tests.length - own.length : 0,
    };
  });
  for (const file of new Set(outcomes.flatMap(({ task }) => task.options.junit ?? []))) {
    const reported = outcomes.flatMap(({ task, own }) => (task.options.junit === file ? own.results : []));
    writeJunit(resolve(session.root, file), reported);
  }
  const whole = testsEvent(session.workspace, results, { milliseconds: performance.now() - started });
  // Of a task that only lists, or is handed over, it is not known whether it has tests.
  if (testsByTask.size === tasks.length)
    session.events.emit(outcomes.every(({ own }) => own === NONE_FAILED) ? NONE_FAILED : whole);
  // Nx may end this process as soon as it has the last result.
  await session.close();
  for (const [index, { task, own, notRun }] of outcomes.entries()) {
    const last =
      outcomes.length > 1 && index === outcomes.length - 1 ? `\nin all, ${fileCounts(whole)}` : undefined;
    // The report is of the whole run, so one task shows it and answers for it.
    const report = task === covered.at(-1) ? coverage : undefined;
    const isUnmatched = task.options.shard === undefined && lacksCase(settingsFor(session, task), results);
    const lacksSetup = blocked.size > 0 && beneath(session, [task]).some(({ name }) => blocked.has(name));
    const isFailure = !own.success || lacksSetup || isUnmatched || report?.success === false;
    finish(task.id, isFailure ? 'failure' : notRun > 0 ? 'skipped' : 'success', [
      ...(lacksSetup ? faults : []),
      ...taskLines(own, { verbose: task.env.NX_VERBOSE_LOGGING === 'true', quiet: task.options.quiet }),
      notRun > 0 ? describeBail(notRun) : undefined,
      last,
      ...(report ? textOf(report) : []),
    ]);
  }
}

function beneath(session: Session, tasks: TestTask[]): Project[] {
  return projectsBeneath(
    session,
    tasks.map(({ root }) => ({ project: projectAt(session, root) })),
  );
}

/** Undefined unless the run is to render manuals of these tasks' projects. */
function renderingFor(
  session: Session,
  tasks: TestTask[],
): ((waiting: Test[]) => Promise<Set<string>>) | undefined {
  const { docs } = session.options.targets;
  const documented = tasks.filter(({ alongside }) => docs !== false && alongside.includes(docs));
  if (documented.length === 0) return undefined;
  const environments = new Map(documented.map(({ root, env }) => [projectAt(session, root), env]));
  return (waiting) => {
    const files = waiting.flatMap(({ file, project }) => (project && environments.has(project) ? file : []));
    return runManuals(session, new Set(files), { environments });
  };
}

async function handOver(
  session: Session,
  { id, env, options }: TestTask,
  files: TestFile[],
  flags: string[],
  finish: Finish,
): Promise<void> {
  checkForRaco(options, flags);
  const lines: string[] = [];
  const exitCode = await session.events.filtering(
    (event) => {
      if (event.type === 'output') lines.push(event.text);
      return event.type !== 'output';
    },
    () => racoTest(session, files, { flags, env }),
  );
  finish(id, exitCode === 0 ? 'success' : 'failure', [lines.join('\n').trimEnd()]);
}
