// The tests that run during a build; see spare-cores.ts.
import type { Session } from '../../session/session.ts';
import type { EarlyWork, ReadyModules } from '../compile/spare-cores.ts';
import { History } from './history.ts';
import { outcomeOf, testAction, usesCache } from './passes.ts';
import type { Test } from './result.ts';
import { Runner } from './runner.ts';
import { lacksSubmodule } from './submodules.ts';

export class EarlyTests {
  /** The files that have passed here, and so have been run by this job though their result is found in the store. */
  readonly passed = new Set<string>();
  /** It never rejects. */
  readonly running = new Map<string, Promise<unknown>>();
  readonly #session: Session;
  #runner: Runner | undefined;
  #stopped = false;

  constructor(session: Session) {
    this.#session = session;
  }

  workFor(tests: Test[]): EarlyWork[] {
    const history = new History(this.#session);
    const isFit = (test: Test): boolean => {
      const { alone, failed } = history.of(test);
      return usesCache(test) && !test.alwaysRuns && !test.lock && !alone && !failed;
    };
    return history.inOrder(tests.filter(isFit)).map((test) => ({
      modules: [test.file],
      run: (ready) => {
        const run = this.#run(test, ready).finally(() => this.running.delete(test.file));
        this.running.set(test.file, Promise.allSettled([run]));
        return run;
      },
    }));
  }

  stop(): void {
    this.#stopped = true;
    this.#runner?.stop();
  }

  async #run(test: Test, ready: ReadyModules): Promise<void> {
    const session = this.#session;
    if (lacksSubmodule(test, ready)) return;
    const action = testAction(session, ready, test);
    if ((await action.find()) || this.#stopped) return;
    const finish = action.start();
    this.#runner ??= new Runner(session, ready);
    const attempt = await this.#runner.run({ ...test, early: true }, { alone: false, fork: false });
    try {
      if (!attempt?.observation || attempt.wants || attempt.verdict.status !== 'passed') return;
      const { obstacle } = await finish(
        outcomeOf(session.root, test, attempt, attempt.observation, undefined),
      );
      if (!obstacle) this.passed.add(test.file);
    } finally {
      attempt?.undo();
    }
  }
}
