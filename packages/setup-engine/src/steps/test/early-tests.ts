// While a build leaves a core free, a test whose own modules are ready runs on it. This only fills the store: a pass
// counts if the run proper, which follows the build, finds its inputs unchanged. A file gives up before any effect.
import { availableParallelism } from 'node:os';
import type { Session } from '../../session/session.ts';
import type { Compiling } from '../compile/unit-progress.ts';
import { omittedVariables } from '../compile/runnable.ts';
import { History } from './history.ts';
import { outcomeOf, testAction, usesCache } from './passes.ts';
import type { Test } from './result.ts';
import { Runner } from './runner.ts';
import { lacksSubmodule } from './submodules.ts';

/** A core counts as free if it is so at two looks in a row. */
const LOOK_MILLISECONDS = 100;

export class EarlyTests {
  /** The files that have passed here, and so have been run by this job though their result is found in the store. */
  readonly passed = new Set<string>();
  readonly running = new Map<string, Promise<void>>();
  readonly #session: Session;
  readonly #tests: () => Test[];
  #waiting: Test[] | undefined;
  #runner: Runner | undefined;
  #stopped = false;

  constructor(session: Session, tests: () => Test[]) {
    this.#session = session;
    this.#tests = session.verification || session.store.isBypassed ? () => [] : tests;
  }

  /** Gives the function to call when the compiling is over. */
  readonly beside = (compiling: Compiling): (() => void) => {
    const cores = this.#session.options.workers ?? availableParallelism();
    let wasFree = false;
    let isOver = false;
    const isFree = (): boolean => !isOver && compiling.busyWorkers + this.running.size < cores;
    const startNext = (): void => {
      const waiting = (this.#waiting ??= this.#inOrder());
      const index = waiting.findIndex(({ file }) => compiling.freshness.stamps.has(file));
      const [test] = index < 0 || !isFree() ? [] : waiting.splice(index, 1);
      if (!test) return;
      // The run proper meets any fault again, and tells it.
      const run = this.#run(test, compiling).catch(() => undefined);
      this.running.set(
        test.file,
        run.finally(() => {
          this.running.delete(test.file);
          setImmediate(startNext);
        }),
      );
    };
    const timer = setInterval(() => {
      if (wasFree && isFree()) startNext();
      wasFree = isFree();
    }, LOOK_MILLISECONDS);
    return () => {
      isOver = true;
      clearInterval(timer);
    };
  };

  stop(): void {
    this.#stopped = true;
    this.#runner?.stop();
  }

  #inOrder(): Test[] {
    const history = new History(this.#session);
    const isFit = (test: Test): boolean =>
      usesCache(test) &&
      !test.alwaysRuns &&
      !test.lock &&
      !history.of(test).alone &&
      !history.of(test).failed;
    return history.inOrder(this.#tests().filter(isFit));
  }

  async #run(test: Test, { freshness }: Compiling): Promise<void> {
    const session = this.#session;
    const { inputs, placement } = freshness;
    if (lacksSubmodule(test, inputs.hashes.absolute(placement.fileOf(test.file, 'zo')))) return;
    // A module that is not ready now may be loaded from stale bytecode, so it must have no stamp when the test ends.
    const stamps = new Map(freshness.stamps);
    const modules = {
      inputs,
      variables: omittedVariables(session),
      importsOf: (file: string) => freshness.importsOf(file),
      stampOf(key: string) {
        const file = inputs.moduleOf(key);
        return file === undefined ? inputs.installedStamp(key) : stamps.get(file);
      },
    };
    const action = testAction(session, modules, test);
    if ((await action.find()) || this.#stopped) return;
    const finish = action.start();
    this.#runner ??= new Runner(session, modules);
    const attempt = await this.#runner.run({ ...test, early: true }, { alone: false, fork: false });
    try {
      if (!attempt?.observation || attempt.wants || attempt.verdict.status !== 'passed') return;
      this.passed.add(test.file);
      await finish(outcomeOf(session.root, test, attempt, attempt.observation, undefined));
    } finally {
      attempt?.undo();
    }
  }
}
