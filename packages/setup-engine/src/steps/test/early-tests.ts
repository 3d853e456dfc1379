// The tests that run during a build; see spare-cores.ts. Under Nx they outlast the session of that build.
import { importKey } from '../../action/index.ts';
import type { Session } from '../../session/session.ts';
import { needsNoInstaller, type EarlyWork, type ReadyModules } from '../compile/spare-cores.ts';
import { History } from './history.ts';
import { outcomeOf, RewrittenModules, testAction, usesCache } from './passes.ts';
import type { Test } from './result.ts';
import { Runner } from './runner.ts';
import { lacksSubmodule } from './submodules.ts';

export class EarlyTests {
  /** The files that have passed here, and so have been run by this job though their result is found in the store. */
  readonly passed = new Set<string>();
  /** It never rejects. */
  readonly running = new Map<string, Promise<unknown>>();
  readonly #runners = new Map<Session, Runner>();
  #stopped = false;

  workFor(session: Session, tests: Test[]): EarlyWork[] {
    const history = new History(session);
    const isFree = needsNoInstaller(session);
    const isFit = (test: Test): boolean => {
      const { alone, failed } = history.of(test);
      const { cover, handedOver } = test.settings;
      if (!usesCache(test) || cover || handedOver || this.running.has(test.file)) return false;
      return !test.alwaysRuns && !test.lock && !alone && !failed && isFree(test.project);
    };
    return history.inOrder(tests.filter(isFit)).map((test) => ({
      modules: [test.file],
      run: (ready) => {
        const run = this.#run(session, test, ready).finally(() => this.running.delete(test.file));
        this.running.set(test.file, Promise.allSettled([run]));
        return run;
      },
    }));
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

  async #run(session: Session, test: Test, ready: ReadyModules): Promise<void> {
    const { root } = session;
    if (lacksSubmodule(test, ready)) return;
    const action = testAction(session, ready, test);
    if ((await action.find()) || this.#stopped) return;
    const finish = action.start();
    // The build's lock may be gone before the test ends.
    const rewritten = new RewrittenModules(ready);
    const runner = this.#runners.get(session) ?? new Runner(session, ready);
    this.#runners.set(session, runner);
    const attempt = await runner.run({ ...test, early: true }, { alone: false, fork: false });
    try {
      if (!attempt?.observation || attempt.wants || attempt.verdict.status !== 'passed') return;
      const loaded = attempt.observation.modules.map((module) => importKey(root, module));
      const [module] = rewritten.usedBy(test, loaded);
      const { obstacle } = await finish(outcomeOf(root, test, attempt, attempt.observation, module));
      if (!obstacle) this.passed.add(test.file);
    } finally {
      attempt?.undo();
    }
  }
}
