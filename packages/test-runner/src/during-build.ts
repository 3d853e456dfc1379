// A test file waits only for its own modules, so it can start while others are compiled. It then gives up before any
// effect, and only its pass is kept, in the store. That counts if its inputs are unchanged once the build is over.
import { existsSync } from 'node:fs';
import { describeMiss, importKey, type Outcome, runAnew, whyRun } from '@plt/action-cache';
import { type Building, type ReadyModules, RewrittenModules } from '@plt/collection-setup';
import type { Session } from '@plt/workspace-session';
import type { Attempt } from './attempt.ts';
import { History } from './history.ts';
import { outcomeOf, type Pass, testAction, usesCache } from './passes.ts';
import type { Test, TestResult } from './result.ts';
import { Runner } from './runner.ts';
import { lacksSubmodule, withoutNeedlessFlag } from './submodules.ts';

export class TestsDuringBuild {
  /** The files that have passed here, and so have been run by this job though their result is found in the store. */
  readonly passed = new Map<string, Pick<TestResult, 'output' | 'why'>>();
  readonly #session: Session;
  readonly #running = new Map<string, { ended: Promise<unknown>; stopping: AbortController }>();
  #runner: Runner | undefined;
  #stopped = false;

  constructor(session: Session) {
    this.#session = session;
  }

  /** Those that have not started when the build is `over` are left to the run that follows, which can fork them. */
  schedule(tests: Test[], building: Building, over: Promise<unknown>): void {
    const { scheduler, verification, store } = this.#session;
    const history = new History(this.#session);
    for (const test of verification || store.isBypassed ? [] : tests) {
      const { alone, failed } = history.of(test);
      const { cover, handedOver } = test.settings;
      if (!usesCache(test) || cover || handedOver || test.alwaysRuns || test.lock || alone || failed)
        continue;
      const task = history.taskFor(test);
      const start = (): Promise<void> => this.#start(test, building.current);
      building.after(test.file, task.rank, () => void scheduler.runIfSpare(task, over, start));
    }
  }

  hasBegun(file: string): boolean {
    return this.#running.has(file) || this.passed.has(file);
  }

  /** Waits for the file if it is running, and ends it if `signal` is aborted. */
  async ended({ file }: Test, signal: AbortSignal): Promise<void> {
    const running = this.#running.get(file);
    signal.addEventListener('abort', () => running?.stopping.abort());
    await running?.ended;
  }

  stop(): void {
    this.#stopped = true;
    this.#runner?.stop();
  }

  #start(test: Test, ready: ReadyModules): Promise<void> {
    const stopping = new AbortController();
    // The run that follows meets any fault again, and tells it.
    const ended = this.#run(test, ready, stopping.signal)
      .catch(() => undefined)
      .finally(() => this.#running.delete(test.file));
    this.#running.set(test.file, { ended, stopping });
    return ended;
  }

  async #run(test: Test, ready: ReadyModules, signal: AbortSignal): Promise<void> {
    const session = this.#session;
    const { root } = session;
    // It may have been found stale again since it was queued.
    if (!ready.stampOf(test.file) || lacksSubmodule(test, ready)) return;
    const action = testAction(session, ready, withoutNeedlessFlag(test, ready));
    const miss = await whyRun(action);
    if (!miss || this.#stopped) return;
    let attempt: Attempt | undefined;
    const run = async (): Promise<Outcome<Pass> | undefined> => {
      // The build's lock may be gone before the test ends.
      const rewritten = new RewrittenModules(ready);
      this.#runner ??= new Runner(session, ready);
      attempt = await this.#runner.run({ ...test, early: true }, { alone: false, fork: false, signal });
      if (!attempt?.observation || attempt.wants || attempt.verdict.status !== 'passed') return undefined;
      const { observation } = attempt;
      // A temporary file that it leaves is for the run that follows to make.
      if (observation.written.some((path) => !path.startsWith('/dev/') && existsSync(path))) return undefined;
      const loaded = observation.modules.map((module) => importKey(root, module));
      return outcomeOf(root, test, attempt, observation, rewritten.usedBy(test, loaded)[0]);
    };
    const { made, trace } = await runAnew({ kind: 'test file', name: test.file, action, run }).finally(() =>
      attempt?.undo(),
    );
    if (made && attempt && !trace.uncacheable)
      this.passed.set(test.file, { output: attempt.verdict.output, why: describeMiss(miss) });
  }
}
