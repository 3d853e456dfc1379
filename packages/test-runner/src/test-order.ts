// The order of one run of many files: those with a pass are reused, the others run side by side, and last come those
// that run alone. The verdicts are those that running them one by one would give. It touches no file.

/** A file's result so far. */
export interface Settled {
  reused: boolean;
  failed: boolean;
  /** It has just run, and what it wrote is still there. */
  leftFiles?: boolean;
  /** The file has nothing to run. */
  isEmpty?: boolean;
}

export interface TestWork<Test, Result extends Settled> {
  /** Other work that `raco` would have done first, and that may write files. No file runs alone until it ends. */
  otherWork?: Promise<unknown>;
  /** Whether the file has been started during the build, and may yet get a result from there. */
  isBegun?(test: Test): boolean;
  lookUp(test: Test): Promise<Result | undefined>;
  /** Of the files that have no result, gives those that may run side by side. */
  prepare(tests: Test[]): Promise<{ together: Test[]; ready?: Promise<void> }>;
  /**
   * Runs it when the scheduler has room. Undefined if the file has to run `alone`, or if the run has been stopped. One that takes much longer than expected
   * gives up too, once it `holdsUp` an earlier file: it may be waiting for what that one is to write.
   */
  run(test: Test, alone: boolean, holdsUp?: () => boolean): Promise<Result | undefined>;
  /** What a reused result has written, and is not there. */
  missingOutputs(result: Result): string[];
  /** Says whether they could be brought back. */
  restore(result: Result): boolean;
  /** Whether a file lacks a result because one of these paths differs. */
  waitsFor(test: Test, paths: string[]): boolean;
  /** A path that the result rests on, and that is no longer as it was. */
  changed(result: Result): string | undefined;
  /** Whether an earlier file has left a process running, which may change anything at any time. */
  hasLeftProcess(): Promise<boolean>;
  /** Whether the reader may lack something that the reused writer would have left, and that is no output. */
  lacks(reader: Result, writer: Result): boolean;
  /** Whether a failure could be for want of a file that an earlier test has yet to write. */
  mayBeEarly(result: Result): boolean;
  /** A later result replaces an earlier one. */
  concluded(result: Result): void;
  again(test: Test, cause: string): void;
}

interface Entry<Test, Result> {
  test: Test;
  result?: Result;
  /** The result is a failure that is not told until it is sure to stand. */
  held?: boolean;
}

export class TestOrder<Test, Result extends Settled> {
  readonly #entries: Entry<Test, Result>[];
  readonly #work: TestWork<Test, Result>;
  #ready: Promise<void> | undefined;

  /** `tests` are in the order in which `raco test` would run them. */
  constructor(tests: Test[], work: TestWork<Test, Result>) {
    this.#entries = tests.map((test) => ({ test }));
    this.#work = work;
  }

  get results(): Result[] {
    return this.#entries.flatMap(({ result }) => result ?? []);
  }

  async run(): Promise<void> {
    await Promise.all(
      this.#entries.map(async (entry) => this.#set(entry, await this.#work.lookUp(entry.test))),
    );
    await this.#runTogether();
    await this.#work.otherWork;
    await this.#runOneByOne();
    for (let [writers, readers] = this.#lacking(); writers.size > 0; [writers, readers] = this.#lacking()) {
      for (const entry of this.#entries.filter((each) => writers.has(each) || readers.has(each))) {
        entry.result = undefined;
        await this.#runAlone(entry);
      }
    }
    for (const { result, held } of this.#entries) if (result && held) this.#work.concluded(result);
  }

  async #runTogether(): Promise<void> {
    const work = this.#work;
    const coming: string[] = [];
    const wanted = new Map<Test, Entry<Test, Result>>();
    for (const entry of this.#entries) {
      if (entry.result?.reused) coming.push(...work.missingOutputs(entry.result));
      else if (!entry.result && !(coming.length > 0 && work.waitsFor(entry.test, coming)))
        wanted.set(entry.test, entry);
    }
    if (wanted.size === 0) return;
    const { together, ready } = await work.prepare([...wanted.keys()]);
    this.#ready = ready;
    if (wanted.size === 1 && !work.otherWork && ![...wanted.keys()].some((test) => work.isBegun?.(test)))
      return;
    const queue = together.flatMap((test) => wanted.get(test) ?? []);
    const open = new Set(queue);
    const waitsToRunAlone = (entry: Entry<Test, Result>): boolean =>
      entry.result ? work.missingOutputs(entry.result).length > 0 : !open.has(entry);
    const holdsUp = (entry: Entry<Test, Result>) => (): boolean =>
      this.#entries.slice(0, this.#entries.indexOf(entry)).some(waitsToRunAlone);
    const run = async (entry: Entry<Test, Result>): Promise<void> => {
      this.#set(entry, await work.run(entry.test, false, holdsUp(entry)));
      open.delete(entry);
    };
    await Promise.all([ready, ...queue.map(run)]);
  }

  /**
   * Goes through all the files in order. One that has a result loses it if a file before it has changed what it used,
   * or if it has failed on something that was changing.
   */
  async #runOneByOne(): Promise<void> {
    const work = this.#work;
    let disturbed = work.otherWork !== undefined;
    let hasLeftProcess = false;
    for (const entry of this.#entries) {
      const { test, result } = entry;
      const path =
        result && (disturbed || (result.failed && !result.reused)) ? work.changed(result) : undefined;
      let cause = path === undefined ? undefined : `${path} has changed`;
      if (hasLeftProcess && result && !result.isEmpty) cause ??= 'an earlier file has left a process running';
      if (cause) entry.result = undefined;
      // A failure that has been told is taken back by a run that is told too.
      const wasTold = result?.failed && !result.reused && !entry.held;
      if (disturbed && !hasLeftProcess && !entry.result && !wasTold)
        this.#set(entry, await work.lookUp(test));
      if (entry.result?.reused && work.missingOutputs(entry.result).length > 0) {
        disturbed = true;
        if (!work.restore(entry.result)) entry.result = undefined;
      }
      disturbed ||= entry.result?.leftFiles === true;
      if (entry.result) continue;
      if (cause && !entry.held) work.again(test, cause);
      await this.#runAlone(entry);
      disturbed = true;
      hasLeftProcess = await work.hasLeftProcess();
    }
  }

  /** The reused files that have to run after all, and the later ones that need them to. */
  #lacking(): [writers: Set<Entry<Test, Result>>, readers: Set<Entry<Test, Result>>] {
    const [writers, readers] = [new Set<Entry<Test, Result>>(), new Set<Entry<Test, Result>>()];
    for (const [index, writer] of this.#entries.entries()) {
      const { result } = writer;
      if (!result?.reused) continue;
      for (const reader of this.#entries.slice(index + 1)) {
        if (!reader.result || !this.#work.lacks(reader.result, result)) continue;
        writers.add(writer);
        readers.add(reader);
      }
    }
    return [writers, readers];
  }

  async #runAlone(entry: Entry<Test, Result>): Promise<void> {
    await this.#ready;
    this.#set(entry, await this.#work.run(entry.test, true));
  }

  #set(entry: Entry<Test, Result>, result: Result | undefined): void {
    entry.result = result;
    entry.held =
      result?.failed && !result.reused && entry !== this.#entries[0] && this.#work.mayBeEarly(result);
    if (result && !entry.held) this.#work.concluded(result);
  }
}
