import type { Project } from '@plt/collection-graph';
import { readyToRun, type Runnable } from '@plt/collection-setup';
import { manualFiles, XrefIndex } from '@plt/manual-renderer';
import { stoppingWith, type Mode } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { UserError } from '@plt/user-error';
import { Reach, type Session } from '@plt/workspace-session';
import { recordFailures } from './choice/last-failed.ts';
import type { Measurement } from './coverage/measure.ts';
import { compiledPlainly } from './coverage/plain-bytecode.ts';
import { testEvent } from './events.ts';
import { hasFailed, withoutResult, type Test, type TestResult } from './result.ts';
import { modeOf } from './settings.ts';
import { onlyRunsModule } from './submodules.ts';
import { TestRun, type SharedWork } from './test-run.ts';

const MODES = [undefined, 'errortrace', 'coverage'] as const;

/** The projects to set up before these tests. A file in no project could need any. */
export function projectsBeneath({ workspace }: Session, tests: Pick<Test, 'project'>[]): Project[] {
  const reach = Reach.of(workspace);
  const owners = [...new Set(tests.map(({ project }) => project))];
  return [...new Set(owners.flatMap((project) => (project ? reach.projects(project) : workspace.projects)))];
}

export interface RunOptions extends Omit<SharedWork, 'xref' | 'concluded'> {
  signal?: AbortSignal;
  measurement?: Measurement;
  bail?: boolean;
  /**
   * For a job that renders manuals. The files that could only repeat that work wait until the others have run, and are
   * then handed to this. It gives those that rendering has run without a check, which are not tested.
   */
  rendered?(waiting: Test[]): Promise<ReadonlySet<string>>;
}

/**
 * Compiles what the tests need, and gives each one's result. Only a run that is aborted, or is to `bail`, can lack some.
 * The caller ends the run by emitting `testsEvent`.
 */
export async function runTests(
  session: Session,
  tests: Test[],
  { signal, measurement, bail = false, rendered, ...shared }: RunOptions = {},
): Promise<TestResult[]> {
  const results: TestResult[] = [];
  const xref = new XrefIndex(session, { signal }, shared.otherWork);
  await xref.prepareFor(tests);
  let bailedAt = undefined as TestResult | undefined;
  const isOver = (): boolean => signal?.aborted === true || bailedAt !== undefined;
  const runSome = async (chosen: Test[], runnable: Runnable, measured?: Measurement): Promise<void> => {
    if (isOver()) return;
    const concluded = (result: TestResult): void => {
      if (!bail || bailedAt || result.reused || !hasFailed(result)) return;
      bailedAt = result;
      run.stop();
    };
    const run = new TestRun(session, runnable, chosen, { ...shared, xref, concluded });
    const own = await stoppingWith(
      signal,
      () => run.stop(),
      () => run.runAll(),
    );
    measured?.take(runnable, own);
    const settled = new Set(own.map(({ test }) => test));
    // A failure that would have been tried again stands, since nothing more is run.
    if (bailedAt && !settled.has(bailedAt.test)) own.push(bailedAt);
    const lost = isOver() ? [] : chosen.filter((test) => !settled.has(test)).map(withoutResult);
    for (const result of lost) session.events.emit(testEvent(session.workspace, result));
    results.push(...own, ...lost);
  };
  const ofManuals = rendered && manualFiles(session.workspace);
  for (const mode of MODES) {
    const chosen = tests.filter(({ settings }) => modeOf(settings) === mode);
    const measured = mode === 'coverage' ? measurement : undefined;
    if ((chosen.length === 0 && !measured) || isOver()) continue;
    const runnable = await compileFor(session, chosen, mode, measured);
    const waiting = new Set(
      chosen.filter((test) => ofManuals?.has(test.file) && onlyRunsModule(test, runnable)),
    );
    await runSome(
      chosen.filter((test) => !waiting.has(test)),
      runnable,
      measured,
    );
    if (!rendered || waiting.size === 0 || isOver()) continue;
    const done = await rendered([...waiting]);
    await runSome(
      [...waiting].filter(({ file }) => !done.has(file)),
      runnable,
    );
  }
  recordFailures(session.root, results);
  return results;
}

/** Those that `runTests` would run, and not reuse or skip. To know that, it has to compile them. */
export async function testsToRun(session: Session, tests: Test[]): Promise<Test[]> {
  const wanted = new Set(tests.filter(({ settings }) => settings.handedOver));
  for (const mode of MODES) {
    const chosen = tests.filter((test) => !wanted.has(test) && modeOf(test.settings) === mode);
    if (chosen.length === 0) continue;
    const run = new TestRun(session, await compileFor(session, chosen, mode), chosen, {
      xref: new XrefIndex(session),
    });
    for (const test of await run.unsettled()) wanted.add(test);
  }
  return tests.filter((test) => wanted.has(test));
}

/** A file that cannot be compiled is run from its source, and fails as it does for `raco test`. */
async function compileFor(
  session: Session,
  tests: Test[],
  mode: Mode | undefined,
  measurement?: Measurement,
): Promise<Runnable> {
  const files = tests.map(({ file }) => file).filter((file) => !isAbsolute(file));
  const modules = [...new Set([...files, ...(measurement?.modules ?? [])])];
  const projects = [...new Set([...projectsBeneath(session, tests), ...(measurement?.projects ?? [])])];
  const plain = mode === 'coverage' ? compiledPlainly(session.workspace, projects) : projects;
  const runnable = await readyToRun(session, plain, { modules, mode });
  // Setting up has not compiled these, so one that is broken must fail the run here, unless it stands alone.
  const unchecked = plain === projects ? [] : projects.filter(({ kind }) => kind !== 'plain');
  const faults = unchecked.flatMap((each) =>
    each.modules.flatMap((file) => runnable.failures.get(file) ?? []),
  );
  if (faults.length > 0) throw new UserError([...new Set(faults)].join('\n'));
  return runnable;
}
