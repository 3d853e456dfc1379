// One run of many files: the work that test-order.ts puts in order.
import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import {
  type Action,
  describeInput,
  describeMiss,
  type Found,
  importKey,
  inputsOf,
  isAboutPath,
  mayLack,
  type Miss,
  modulesIn,
  nameOf,
  type Outcome,
  pathOf,
  pathsOf,
  runAnew,
  type Trace,
} from '@plt/action-cache';
import { RewrittenModules, type Runnable } from '@plt/collection-setup';
import { withoutXref, type XrefIndex } from '@plt/manual-renderer';
import { workspacePath } from '@plt/workspace-files';
import type { Session, WaitFor } from '@plt/workspace-session';
import type { Attempt } from './attempt.ts';
import { FLAKY } from './chance.ts';
import { comparePass } from './compare-pass.ts';
import type { TestsDuringBuild } from './during-build.ts';
import { testEvent } from './events.ts';
import { ExceptionFinder } from './failures/find-exceptions.ts';
import { History } from './history.ts';
import { watchingTime } from './long-run.ts';
import type { Memory } from './memory.ts';
import { outcomeOf, testAction, usesCache, verdictIn, type Pass } from './passes.ts';
import { hasFailed, type Test, type TestResult } from './result.ts';
import { Runner } from './runner.ts';
import { lacksSubmodule, withoutNeedlessFlag } from './submodules.ts';
import { TestOrder, type Settled, type TestWork } from './test-order.ts';

type Why = Pick<TestResult, 'why' | 'followsChange'>;

interface Result extends Settled {
  test: Test;
  verdict: Attempt['verdict'];
  trace: Trace;
  /** Set if it is from the store. */
  found?: Found<Pass>;
  /** Why it ran. */
  why?: Why;
}

/** What a run of tests shares with other work. */
export interface SharedWork {
  /** Of a watch's earlier rounds. */
  memory?: Memory;
  early?: TestsDuringBuild;
  xref: XrefIndex;
  /** For a run that is to stop at a failure. */
  concluded?(result: TestResult): void;
  otherWork?: TestWork<Test, Result>['otherWork'];
}

const ABSENT: Attempt['verdict'] = { status: 'absent', failed: 0, total: 0, output: '', milliseconds: 0 };

export class TestRun implements TestWork<Test, Result> {
  readonly otherWork: SharedWork['otherWork'];
  readonly #early: TestsDuringBuild | undefined;
  readonly #xref: XrefIndex;
  readonly #session: Session;
  readonly #runnable: Runnable;
  readonly #onConcluded: SharedWork['concluded'];
  readonly #memory: Memory | undefined;
  readonly #history: History;
  readonly #exceptions: ExceptionFinder;
  readonly #order: TestOrder<Test, Result>;
  readonly #actions: Map<Test, Action<Pass>>;
  /** The passes that fit, and are not to be used: under `--verify`, or with the cache switched off. */
  readonly #unused = new Map<Test, Found<Pass> | undefined>();
  /** The files that have a place in the scheduler, each with its way to wait for the manuals. */
  readonly #running = new Map<Test, WaitFor>();
  readonly #concluded = new Set<Test>();
  /** What the files have written, with the folders that hold it. */
  readonly #written = new Set<string>();
  /** What the files that have really run have written. */
  readonly #touched = new Set<string>();
  #rewritten: RewrittenModules | undefined;
  #anyRewritten = false;
  #queued = 0;
  #runner: Runner | undefined;
  #stopped = false;

  constructor(
    session: Session,
    runnable: Runnable,
    tests: Test[],
    { memory, early, otherWork, xref, concluded }: SharedWork,
  ) {
    this.otherWork = otherWork;
    this.#early = early;
    this.#xref = xref;
    this.#session = session;
    this.#runnable = runnable;
    this.#onConcluded = concluded;
    this.#memory = memory;
    this.#history = new History(session);
    this.#exceptions = new ExceptionFinder(runnable);
    this.#actions = new Map(
      tests.map((test) => [
        test,
        testAction(session, runnable, withoutNeedlessFlag(test, runnable), () =>
          this.#waitFor(test, xref.digest()),
        ),
      ]),
    );
    this.#order = new TestOrder(tests, this);
  }

  async runAll(): Promise<TestResult[]> {
    try {
      await this.#order.run();
      const { results } = this.#order;
      for (const result of results)
        this.#memory?.keep(result.test.file, this.#actionOf(result.test), result, this.#written);
      return results.map((result) => this.#published(result));
    } finally {
      this.stop();
    }
  }

  /** The tests that have no result to reuse. It runs none. */
  async unsettled(): Promise<Test[]> {
    const tests = [...this.#actions.keys()];
    const results = await Promise.all(tests.map((test) => this.lookUp(test)));
    return tests.filter((_, index) => !results[index]);
  }

  stop(): void {
    this.#stopped = true;
    this.#runner?.stop();
    this.#history.save();
  }

  isBegun({ file }: Test): boolean {
    return this.#early?.hasBegun(file) ?? false;
  }

  async lookUp(test: Test): Promise<Result | undefined> {
    const action = this.#actionOf(test);
    // A stamp no longer stands for a module that has been written.
    if (this.#anyRewritten && this.#rewritten?.usedBy(test, []).length) return undefined;
    const kept = this.#memory?.recall(test.file, action);
    if (kept) return { ...kept, test, reused: true, failed: hasFailed(kept.verdict) };
    if (lacksSubmodule(test, this.#runnable))
      return { test, verdict: ABSENT, trace: { inputs: {} }, reused: false, failed: false, isEmpty: true };
    const found = test.alwaysRuns || test.settings.errortrace ? undefined : await action.find();
    if (this.#session.verification || !usesCache(test)) return void this.#unused.set(test, found);
    if (found) this.#history.recordPass(test, found.result);
    const result = found && {
      test,
      verdict: verdictIn(this.#session.root, found.result),
      trace: found.trace,
      found,
      reused: true,
      failed: false,
    };
    const mayDiffer = this.#anyRewritten || this.#touched.size > 0;
    return result && mayDiffer && this.changed(result) !== undefined ? undefined : result;
  }

  async prepare(tests: Test[]): ReturnType<TestWork<Test, Result>['prepare']> {
    const history = this.#history;
    this.#rewritten ??= new RewrittenModules(this.#runnable);
    await history.recall(tests);
    const others = tests.filter((test) => !this.isBegun(test) && !history.of(test).alone && !test.lock);
    const together = [...tests.filter((test) => this.isBegun(test)), ...others];
    const forkable = others.filter((test) => this.#forks(test));
    const { pool } = history.taskFor(tests[0] as Test);
    // Preloading pays once some core would have to start Racket twice.
    const pays = !this.#stopped && forkable.length > Math.max(1, Math.min(pool.limit, together.length));
    const preload = async (): Promise<void> => (this.#stopped ? undefined : this.#start().preload(forkable));
    return {
      together,
      ready: pays ? this.#session.scheduler.run({ pool, rank: Infinity }, preload) : undefined,
    };
  }

  async run(test: Test, alone: boolean, holdsUp?: () => boolean): Promise<Result | undefined> {
    const { events, scheduler } = this.#session;
    const task = this.#history.taskFor(test);
    const watch = {
      expected: this.#history.of(test).milliseconds,
      // Giving way gains nothing while other files have yet to start.
      holdsUp: holdsUp && ((): boolean => (this.#queued === 0 || task.pool.limit === 1) && holdsUp()),
      notice: (text: string): void => events.notice(`${test.file} ${text}`),
    };
    const early = this.#early;
    if (early?.hasBegun(test.file)) {
      const gaveWay = await watchingTime(watch, (signal) =>
        early.ended(test, signal).then(() => signal.aborted),
      );
      const passed = early.passed.has(test.file) && !alone ? await this.lookUp(test) : undefined;
      if (passed || gaveWay) return passed;
    }
    this.#queued++;
    return scheduler.run(task, async (waitFor) => {
      this.#queued--;
      if (this.#stopped) return undefined;
      this.#running.set(test, waitFor);
      this.#showProgress();
      return watchingTime(watch, (signal) => this.#run(test, alone, signal)).finally(() =>
        this.#running.delete(test),
      );
    });
  }

  async #run(test: Test, alone: boolean, signal: AbortSignal): Promise<Result | undefined> {
    const { events } = this.#session;
    const verification = usesCache(test) ? this.#session.verification : undefined;
    const stored = this.#unused.get(test);
    let why = events.explains.test ? fixedReason(test, stored !== undefined) : undefined;
    let attempt: Attempt | undefined;
    const run = async (): Promise<Outcome<Pass> | undefined> => {
      const rewritten = (this.#rewritten ??= new RewrittenModules(this.#runnable));
      attempt = await this.#attemptWithManuals(test, alone, signal);
      if (attempt?.wants) attempt = undefined;
      return attempt && this.#conclude(test, attempt, rewritten);
    };
    const { trace } = await runAnew(
      {
        kind: 'test file',
        name: test.file,
        action: this.#actionOf(test),
        explain: events.explains.test ? (miss) => (why ??= reasonOf(miss)) : undefined,
        run,
        compare: ({ result }) => attempt && comparePass(result, attempt),
        repeats: verification ? 2 : 0,
      },
      stored,
      verification,
    );
    const last = attempt;
    if (!last) return undefined;
    this.#unused.delete(test);
    const failed = hasFailed(last.verdict);
    const found =
      failed && !this.#stopped && (await this.#exceptions.find(this.#start(), test, last, signal));
    const leftFiles = last.observation?.written.some((path) => !path.startsWith('/dev/') && existsSync(path));
    return { test, verdict: { ...last.verdict, ...found }, trace, why, reused: false, failed, leftFiles };
  }

  /** Records what a whole attempt has shown, and gives what there is to store. */
  async #conclude(
    test: Test,
    attempt: Attempt,
    rewritten: RewrittenModules,
  ): Promise<Outcome<Pass> | undefined> {
    const { root } = this.#session;
    const history = this.#history;
    const { verdict, observation, mustRunAlone } = attempt;
    const failed = hasFailed(verdict);
    if (mustRunAlone) this.#recordRewritten();
    const written = (observation?.written ?? []).map((path) => workspacePath(root, path));
    this.#recordWritten(written);
    if (mustRunAlone) for (const path of written) this.#touched.add(path);
    history.record(test, { milliseconds: verdict.milliseconds, failed, alone: mustRunAlone });
    await history.share(test);
    if (!observation) return undefined;
    const loaded = observation.modules.map((each) => importKey(root, each));
    const outcome = outcomeOf(root, test, attempt, observation, rewritten.usedBy(test, loaded)[0]);
    if (!failed) history.recordPass(test, outcome.result);
    return outcome;
  }

  missingOutputs({ test, found }: Result): string[] {
    return found ? this.#actionOf(test).missingOutputs(found) : [];
  }

  restore(result: Result): boolean {
    this.#rewritten ??= new RewrittenModules(this.#runnable);
    this.#recordWritten(this.missingOutputs(result));
    const restored = result.found !== undefined && this.#actionOf(result.test).restore(result.found);
    this.#recordRewritten();
    return restored;
  }

  waitsFor(test: Test, paths: string[]): boolean {
    const differing = new Set(this.#actionOf(test).differing.map((input) => pathOf(input)));
    return paths.some((path) => differing.has(path) || differing.has(posix.dirname(path)));
  }

  changed({ test, trace, found }: Result): string | undefined {
    // The outputs of a result from the store are still to be brought back.
    const expected = { ...trace.inputs, ...(found ? trace.found : trace.left) };
    const { current } = this.#actionOf(test);
    const [input] = current.changedIn(expected, isAboutPath);
    if (input) return current.places.pathOf(input.subject);
    const [other] = current.changedIn(expected, ({ kind }) => kind === 'order' || kind === 'program');
    if (other) return describeInput(other);
    // A program may have gone by a file's time, which is no input.
    const asked = this.#touched.size > 0 && ranProgram(trace) ? pathsOf(trace.inputs, current.places) : [];
    const touched = asked.find((path) => this.#touched.has(path));
    if (touched !== undefined) return describeInput({ kind: 'time', subject: touched });
    return this.#anyRewritten ? this.#rewritten?.usedBy(test, modulesIn(trace.inputs))[0] : undefined;
  }

  async hasLeftProcess(): Promise<boolean> {
    return (await this.#runner?.hasLeftProcess()) ?? false;
  }

  lacks(reader: Result, { test, trace, found }: Result): boolean {
    const hasJustFailed = reader.failed && !reader.reused;
    return found !== undefined && mayLack(this.#actionOf(test).current, reader.trace, trace, hasJustFailed);
  }

  mayBeEarly({ test, trace: { inputs, unseen } }: Result): boolean {
    const { places } = this.#actionOf(test).current;
    return (
      unseen ??
      inputsOf(inputs).some(
        (input) =>
          pathOf(input, places) !== undefined &&
          (input.kind === 'list' || (input.kind !== 'link' && inputs[nameOf(input)] === '')),
      )
    );
  }

  concluded(result: Result): void {
    this.#concluded.add(result.test);
    const published = this.#published(result);
    this.#session.events.emit(testEvent(this.#session.workspace, published));
    this.#onConcluded?.(published);
    this.#showProgress();
  }

  again({ file }: Test, cause: string): void {
    this.#session.events.notice(`${file} runs again, since ${cause}`);
  }

  #actionOf(test: Test): Action<Pass> {
    return this.#actions.get(test) as Action<Pass>;
  }

  #published({ test, verdict, trace, reused, why }: Result): TestResult {
    const early = reused ? this.#early?.passed.get(test.file) : undefined;
    return {
      ...verdict,
      test,
      reused,
      ...why,
      used: pathsOf(trace.inputs, this.#actionOf(test).current.places),
      dated: trace.chance !== undefined && !trace.uncacheable,
      ...(trace.uncacheable?.kind === 'flaky' && { warning: verdict.warning ?? FLAKY }),
      ...(early && { ...early, reused: false }),
    };
  }

  #forks(test: Test): boolean {
    return test.settings.fork && !this.#session.verification && !this.#history.of(test).plain;
  }

  #recordWritten(paths: string[]): void {
    for (const path of paths) this.#written.add(path).add(posix.dirname(path));
  }

  #recordRewritten(): void {
    this.#anyRewritten ||= this.#rewritten?.any() === true;
    if (this.#anyRewritten) this.#runner?.forgetPreloaded();
  }

  /** A file that turns out to have asked `setup/xref` before that was brought up to date runs once more. */
  async #attemptWithManuals(
    test: Test,
    alone: boolean,
    signal: AbortSignal,
    isFirst = true,
  ): Promise<Attempt | undefined> {
    const wasCurrent = this.#xref.watch(this.#runnable.inputs);
    const attempt = this.#stopped ? undefined : await this.#attempt(test, alone, signal);
    if (!attempt?.observation || attempt.wants || !withoutXref(this.#session.root, attempt.observation))
      return attempt;
    const sawManuals = await this.#waitFor(test, wasCurrent());
    if (sawManuals || !isFirst) return { ...attempt, sawManuals };
    attempt.undo();
    this.again(test, 'the index of setup/xref has changed');
    return this.#attemptWithManuals(test, alone, signal, false);
  }

  async #attempt(test: Test, alone: boolean, signal: AbortSignal): Promise<Attempt | undefined> {
    const attempt = await this.#start().run(test, { alone, fork: this.#forks(test), signal });
    if (attempt?.wants !== 'plain') return attempt;
    this.#history.record(test, { plain: true });
    return this.#start().run(test, { alone, fork: false, signal });
  }

  /** The manuals need a place in the scheduler too. */
  #waitFor<Value>(test: Test, other: Promise<Value>): Promise<Value> {
    return this.#running.get(test)?.(other) ?? other;
  }

  #start(): Runner {
    return (this.#runner ??= new Runner(this.#session, this.#runnable));
  }

  #showProgress(): void {
    const [oldest] = this.#running.keys();
    if (oldest)
      this.#session.events.emit({
        type: 'progress',
        done: this.#concluded.size,
        total: this.#actions.size,
        file: oldest.file,
      });
  }
}

const ranProgram = ({ inputs }: Trace): boolean =>
  inputsOf(inputs).some(
    ({ kind, subject }) => kind === 'program' || (kind === 'environment' && subject === 'program'),
  );

const reasonOf = (miss: Miss): Why => ({
  why: describeMiss(miss),
  followsChange: miss.kind === 'key' || miss.kind === 'input',
});

/** Why a file runs whatever the store has. */
function fixedReason(test: Test, isStored: boolean): Why | undefined {
  if (test.alwaysRuns) return reasonOf({ kind: 'always' });
  if (!usesCache(test)) return reasonOf({ kind: 'off' });
  return isStored ? { why: 'its stored pass is being verified' } : undefined;
}
