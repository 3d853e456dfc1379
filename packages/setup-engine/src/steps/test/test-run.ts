// One run of many files: those with a pass are reused, the others run side by side, and last come those that take turns.
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { readIfPresent } from '@plt/atomic-file';
import { workspacePath } from '@plt/collection-graph';
import type { Lookup } from '@plt/result-store';
import { pathOfInput, splitInput } from '../../session/observed.ts';
import type { Session } from '../../session/session.ts';
import type { Runnable } from '../compile/apart.ts';
import type { Attempt } from './attempt.ts';
import { History } from './history.ts';
import type { Memory } from './memory.ts';
import { Passes, type Pass, type Used } from './passes.ts';
import { hasFailed, type Test, type TestReporter, type TestResult } from './result.ts';
import { Runner } from './runner.ts';
import { hasSubmodule } from './submodules.ts';

interface Entry {
  test: Test;
  lookup?: Lookup<Pass>;
  result?: TestResult;
  /** What the result rests on. */
  used: Used;
  /** What its run wrote. */
  written: string[];
}

/** A file that is still running is named after this long, and again after twice as long, and so on. */
const LONG_SECONDS = 10;
const ABSENT: Attempt['verdict'] = { status: 'absent', failed: 0, total: 0, output: '', milliseconds: 0 };

export class TestRun {
  readonly #session: Session;
  readonly #runnable: Runnable;
  readonly #reporter: TestReporter;
  readonly #entries: Entry[];
  readonly #passes: Passes;
  readonly #history: History;
  readonly #memory: Memory | undefined;
  readonly #running = new Set<Entry>();
  #runner: Runner | undefined;
  #preloaded: Promise<void> | undefined;
  #modulesChanged = false;
  #stopped = false;

  /** `tests` are in the order in which `raco test` would run them. */
  constructor(session: Session, runnable: Runnable, tests: Test[], reporter: TestReporter, memory?: Memory) {
    this.#memory = memory;
    this.#session = session;
    this.#runnable = runnable;
    this.#reporter = reporter;
    this.#entries = tests.map((test) => ({ test, used: {}, written: [] }));
    this.#passes = new Passes(session, runnable);
    this.#history = new History(session);
  }

  async run(): Promise<TestResult[]> {
    const entries = this.#entries;
    try {
      await Promise.all(entries.map((entry) => this.#lookUp(entry)));
      const wanted = entries.filter(({ result }) => !result);
      if (wanted.length > 0) this.#passes.noteModules();
      await this.#runTogether(wanted);
      await this.#takeTurns(() => true);
      const missed = this.#recallWriters();
      if (missed.size > 0) await this.#takeTurns((path) => missed.has(path));
      this.#remember();
      return entries.flatMap(({ result }) => result ?? []);
    } finally {
      this.stop();
    }
  }

  stop(): void {
    this.#stopped = true;
    this.#runner?.stop();
    this.#history.save();
  }

  async #lookUp(entry: Entry): Promise<void> {
    const { test } = entry;
    const passes = this.#passes;
    const last = this.#memory?.results.get(test.file);
    if (
      last?.key === passes.keyOf(test) &&
      Object.entries(last.used).every(([name, value]) => passes.present(name, test) === value)
    ) {
      entry.used = last.used;
      return void this.#conclude(entry, last.verdict, true);
    }
    if (this.#lacksSubmodule(test)) return void this.#conclude(entry, ABSENT, false);
    if (!isStorable(test) || !test.settings.cache) return;
    const { found } = (entry.lookup = await passes.find(test));
    if (!found || this.#history.of(test).contradicted) return;
    entry.used = found.inputs;
    this.#conclude(entry, found.result.verdict, true);
  }

  /** Racket would take a `.ss` file's name for that of a `.rkt` file. */
  #lacksSubmodule({ file, settings }: Test): boolean {
    const path = settings.runIfAbsent || file.endsWith('.ss') ? undefined : this.#runnable.bytecodeOf(file);
    const bytecode = path && readIfPresent(this.#runnable.inputs.hashes.absolute(path));
    return !!bytecode && hasSubmodule(bytecode, settings.submodule ?? 'test') === false;
  }

  async #runTogether(wanted: Entry[]): Promise<void> {
    if (wanted.length === 0 || this.#stopped) return;
    const given = wanted.flatMap(({ test }) => test.settings.jobs ?? []);
    const jobs = given.length > 0 ? Math.min(...new Set(given)) : availableParallelism();
    await this.#history.recall(wanted.map(({ test }) => test));
    const queue = this.#history.inOrder(
      wanted.filter(({ test }) => !this.#history.of(test).alone && !test.lock),
    );
    const forkable = wanted.map(({ test }) => test).filter(({ settings }) => settings.fork);
    // Preloading pays once some core would have to start Racket twice.
    if (forkable.length > Math.max(1, Math.min(jobs, queue.length)))
      this.#preloaded = this.#start().preload(forkable);
    if (wanted.length === 1) return;
    const work = async (_: unknown, slot: number): Promise<void> => {
      if (slot === 0) await this.#preloaded;
      for (let entry = queue.shift(); entry; entry = queue.shift()) await this.#runFile(entry, false);
    };
    await Promise.all(Array.from({ length: Math.min(jobs, queue.length) }, work));
  }

  /**
   * Goes through all the files in `raco test`'s order. One that has a result already runs again if a file before it
   * has changed what it used, or if it has failed on something that was changing.
   */
  async #takeTurns(counts: (path: string) => boolean): Promise<void> {
    let disturbed = false;
    for (const entry of this.#entries) {
      const { test, result, used, written } = entry;
      if (result) {
        const changed =
          disturbed || (hasFailed(result) && !result.reused)
            ? this.#passes.changed(test, used, { withModules: this.#modulesChanged })
            : [];
        const path = changed
          .map((name) => splitInput(name)[1])
          .find((each) => counts(each) && !written.includes(each));
        // A failure that has only seen its own collection change may well have changed it.
        if (path === undefined || (!disturbed && this.#history.of(test).alone)) continue;
        this.#reporter.notice?.(`${test.file} runs again, since ${path} has changed`);
        if (entry.lookup) entry.lookup = await this.#passes.find(test);
      }
      await this.#preloaded;
      await this.#runFile(entry, true);
      disturbed = true;
    }
  }

  /** A file that was not run has not written what another one reads. Takes back its result, and gives those paths. */
  #recallWriters(): Set<string> {
    const { hashes } = this.#runnable.inputs;
    const missed = new Set<string>();
    for (const [index, writer] of this.#entries.entries()) {
      const left = Object.entries((writer.result?.reused && writer.lookup?.found?.result.left) || {});
      for (const [path] of left.filter(([file, hash]) => hashes.of(file) !== hash)) {
        const names = [`file:${path}`, `kind:${path}`, `size:${path}`, `list:${posix.dirname(path)}`];
        if (!this.#entries.slice(index + 1).some(({ used }) => names.some((name) => name in used))) continue;
        writer.result = undefined;
        missed.add(path).add(posix.dirname(path));
      }
    }
    return missed;
  }

  /** What the tests have written themselves is no reason for another round. */
  #remember(): void {
    if (!this.#memory) return;
    const written = new Set(
      this.#entries.flatMap((entry) => entry.written.flatMap((path) => [path, posix.dirname(path)])),
    );
    const anyAlone = this.#entries.some(
      ({ test, result }) => !result?.reused && this.#history.of(test).alone,
    );
    for (const { test, result, used } of this.#entries) {
      const settled = Object.entries(used).map(([name, value]): [string, string] => {
        const isOwnDoing = /^(files|variables):/.test(name) ? anyAlone : written.has(pathOfInput(name) ?? '');
        return [name, isOwnDoing ? this.#passes.present(name, test) : value];
      });
      if (result)
        this.#memory.results.set(test.file, {
          key: this.#passes.keyOf(test),
          used: Object.fromEntries(settled),
          verdict: result,
        });
    }
  }

  async #runFile(entry: Entry, alone: boolean): Promise<void> {
    if (this.#stopped) return;
    const { test } = entry;
    const [passes, history] = [this.#passes, this.#history];
    const before = passes.before(test);
    const attempt = await this.#attempt(entry, alone);
    if (!attempt || attempt.wants) return;
    const { verdict, observation, random, tookTurn } = attempt;
    const { root } = this.#session;
    if (alone) passes.forget();
    entry.used = observation ? passes.usedBy(test, observation, before) : before;
    entry.written = (observation?.written ?? []).map((path) => workspacePath(root, path));
    this.#modulesChanged ||= tookTurn && passes.hasAnyModuleChanged();
    if (this.#modulesChanged) this.#runner?.forgetPreloaded();

    const failed = hasFailed(this.#conclude(entry, verdict, false));
    const contradicted = failed && isStorable(test) && (await passes.find(test)).found !== undefined;
    history.note(test, { milliseconds: verdict.milliseconds, failed, contradicted, alone: tookTurn });
    await history.share(test);
    if (!failed && observation && !random && entry.lookup && !entry.lookup.found)
      await passes.save(test, entry.lookup, attempt, entry.used);
  }

  async #attempt(entry: Entry, alone: boolean): Promise<Attempt | undefined> {
    const { test } = entry;
    let timer: NodeJS.Timeout | undefined;
    const remind = (seconds: number, wait: number): void => {
      timer = setTimeout(() => {
        this.#reporter.notice?.(`${test.file} is still running, after ${seconds} s`);
        remind(2 * seconds, seconds);
      }, wait * 1000);
    };
    remind(LONG_SECONDS, LONG_SECONDS);
    this.#running.add(entry);
    this.#showProgress();
    try {
      const attempt = await this.#start().run(test, { alone, fork: !this.#history.of(test).plain });
      if (attempt?.wants !== 'plain') return attempt;
      this.#history.note(test, { plain: true });
      return await this.#start().run(test, { alone, fork: false });
    } finally {
      clearTimeout(timer);
      this.#running.delete(entry);
    }
  }

  #start(): Runner {
    return (this.#runner ??= new Runner(this.#session, this.#runnable));
  }

  #conclude(entry: Entry, verdict: Attempt['verdict'], reused: boolean): TestResult {
    const used = Object.keys(entry.used).flatMap((name) => pathOfInput(name) ?? []);
    entry.result = { ...verdict, test: entry.test, reused, used };
    this.#reporter.tested?.(entry.result);
    this.#showProgress();
    return entry.result;
  }

  #showProgress(): void {
    const [oldest] = this.#running;
    if (!oldest) return;
    const done = this.#entries.filter(({ result }) => result).length;
    this.#reporter.progress?.({ done, total: this.#entries.length, file: oldest.test.file });
  }
}

/** With errortrace, a module can be loaded from plain bytecode for which there is no stamp. */
const isStorable = ({ alwaysRuns, settings }: Test): boolean => !alwaysRuns && !settings.errortrace;
