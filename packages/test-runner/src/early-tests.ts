// The tests that run during a build; see spare-cores.ts. Under Nx they outlast the session of that build.
import { existsSync } from 'node:fs';
import { describeMiss, importKey } from '@plt/action-cache';
import { type EarlyWork, needsNoInstaller, type ReadyModules } from '@plt/collection-setup';
import type { Session } from '@plt/workspace-session';
import { History } from './history.ts';
import { outcomeOf, RewrittenModules, testAction, usesCache } from './passes.ts';
import type { Test, TestResult } from './result.ts';
import { Runner } from './runner.ts';
import { lacksSubmodule, withoutNeedlessFlag } from './submodules.ts';

export class EarlyTests {
  /** The files that have passed here, and so have been run by this job though their result is found in the store. */
  readonly passed = new Map<string, Pick<TestResult, 'output' | 'why'>>();
  readonly #running = new Map<string, { ended: Promise<unknown>; stopping: AbortController }>();
  readonly #runners = new Map<Session, Runner>();
  #stopped = false;

  workFor(session: Session, tests: Test[]): EarlyWork[] {
    const history = new History(session);
    const isFree = needsNoInstaller(session);
    const isFit = (test: Test): boolean => {
      const { alone, failed } = history.of(test);
      const { cover, handedOver } = test.settings;
      if (!usesCache(test) || cover || handedOver || this.#running.has(test.file)) return false;
      return !test.alwaysRuns && !test.lock && !alone && !failed && isFree(test.project);
    };
    return history.inOrder(tests.filter(isFit)).map((test) => ({
      modules: [test.file],
      run: (ready) => {
        const stopping = new AbortController();
        const run = this.#run(session, test, ready, stopping.signal).finally(() =>
          this.#running.delete(test.file),
        );
        this.#running.set(test.file, { ended: Promise.allSettled([run]), stopping });
        return run;
      },
    }));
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
    for (const runner of this.#runners.values()) runner.stop();
  }

  /** Stops, and sees to what the tests have added to the store since their sessions were closed. */
  async close(): Promise<void> {
    this.stop();
    for (const { programs, store } of this.#runners.keys()) {
      await programs.save();
      await store.flush();
    }
  }

  async #run(session: Session, test: Test, ready: ReadyModules, signal: AbortSignal): Promise<void> {
    const { root } = session;
    if (lacksSubmodule(test, ready)) return;
    const action = testAction(session, ready, withoutNeedlessFlag(test, ready));
    if (await action.find()) return;
    const why = describeMiss(await action.explain());
    if (this.#stopped) return;
    const finish = action.start();
    // The build's lock may be gone before the test ends.
    const rewritten = new RewrittenModules(ready);
    const runner = this.#runners.get(session) ?? new Runner(session, ready);
    this.#runners.set(session, runner);
    const attempt = await session.jobLimit.run(() =>
      runner.run({ ...test, early: true }, { alone: false, fork: false, signal }),
    );
    try {
      if (!attempt?.observation || attempt.wants || attempt.verdict.status !== 'passed') return;
      // A temporary file that it leaves is for the run proper to make.
      if (attempt.observation.written.some((path) => !path.startsWith('/dev/') && existsSync(path))) return;
      const loaded = attempt.observation.modules.map((module) => importKey(root, module));
      const [module] = rewritten.usedBy(test, loaded);
      const { uncacheable } = await finish(outcomeOf(root, test, attempt, attempt.observation, module));
      if (!uncacheable) this.passed.set(test.file, { output: attempt.verdict.output, why });
    } finally {
      attempt?.undo();
    }
  }
}
