import { EventEmitter, once } from 'node:events';
import { closure, isCertain, workspacePath, type Project } from '@plt/collection-graph';
import type { WorkerPool, Answer, Outcome, Worker } from '@plt/racket-bridge';
import type { Store } from '@plt/result-store';
import type { Reporter } from '../../session/report.ts';
import { describeFault } from './describe-fault.ts';
import type { Freshness } from './freshness.ts';
import { loadedBy } from './loaded-modules.ts';
import { makeRecord } from './make-record.ts';
import { bringToPresent } from './make-usable.ts';
import { removeBytecode } from './prune.ts';
import { Reuse } from './reuse.ts';
import { Schedule } from './schedule.ts';
import { WorkerSlots } from './worker-slots.ts';

/** Either a message, or the module whose failure is the cause. */
export type Failure = { message: string; cause?: undefined } | { cause: string; message?: undefined };

/** One worker's thread of work: a module, and above it those that it turned out to need. */
interface Lane {
  /** Taken when it first has to compile, and kept until its stack is empty. */
  slot?: number;
  stack: string[];
  /** A module that another lane is busy with. */
  waitingFor?: string;
}

const SLOW_SECONDS = 10;
/** How many modules of a chain an idle worker prepares for. */
const LOOK_AHEAD = 2;

/** Brings modules up to date: from the store if it has them, and otherwise on the pool's workers. */
export class Compilation {
  readonly failures = new Map<string, Failure>();
  /** What was compiled, each with what it printed. */
  readonly compiled = new Map<string, string>();
  readonly reused = new Set<string>();
  readonly #freshness: Freshness;
  readonly #pool: WorkerPool;
  readonly #slots: WorkerSlots;
  readonly #reuse: Reuse;
  readonly #reporter: Reporter;
  readonly #running = new Map<string, Lane>();
  /** Those of the running modules that a worker has. */
  readonly #compiling = new Set<string>();
  /** The modules that are being looked for in the store, which takes no lane. */
  readonly #screening = new Map<string, Promise<void>>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  #schedule: Schedule | undefined;
  #stopped = false;
  #fault: unknown;

  constructor(freshness: Freshness, pool: WorkerPool, store: Store, reporter: Reporter) {
    this.#freshness = freshness;
    this.#pool = pool;
    this.#slots = new WorkerSlots(freshness, pool);
    this.#reuse = new Reuse(freshness, store);
    this.#reporter = reporter;
  }

  isSettled(file: string): boolean {
    return this.#freshness.stamps.has(file) || this.failures.has(file);
  }

  /** Starts no more modules. */
  stop(): void {
    this.#stopped = true;
    this.#events.emit('change');
  }

  async run(stale: string[], onSettled: (file: string) => void): Promise<void> {
    const schedule = (this.#schedule = new Schedule(stale, this.#freshness));
    const total = schedule.remaining;
    this.#events.on('settled', (file: string) => {
      this.#reporter.progress?.({ done: total - schedule.remaining, total, file });
      onSettled(file);
    });
    this.#refreshWorkers();
    const lanes = Array.from({ length: Math.min(this.#pool.size, total) }, (): Lane => ({ stack: [] }));
    this.#reuse.prefetch(stale);
    this.#screenUnblocked();
    await Promise.all(lanes.map((lane) => this.#work(lane, schedule))).finally(() => this.stop());
    await Promise.all(this.#screening.values());
    if (this.#fault) throw this.#fault;
  }

  /** A warm worker must not compile against a module that has changed since it was loaded. */
  #refreshWorkers(): void {
    for (const worker of this.#pool.running.filter(({ mode }) => mode === this.#freshness.placement.mode)) {
      if (loadedBy(worker).isCurrent(this.#freshness)) worker.beginBuild();
      else worker.forgetDeclarations();
    }
  }

  #screenUnblocked(): void {
    for (const file of this.#stopped ? [] : (this.#schedule?.takeUnblocked() ?? [])) {
      const screening = Promise.resolve()
        .then(() => this.#screen(file))
        .catch((error: unknown) => {
          this.#fault ??= error;
          this.stop();
        });
      this.#screening.set(file, screening);
    }
  }

  async #screen(file: string): Promise<void> {
    if (this.#running.has(file)) return;
    if (!this.isSettled(file) && !this.#freshness.causeOf(file)) this.#freshness.accept(file);
    if (this.isSettled(file) || (await this.#restore(file, [file]))) return this.#finish(file);
    const dependents = this.#schedule?.offer(file) ?? 0;
    // Workers take a moment to start, so those that a first build will have work for start now.
    if (!this.#stopped && !this.#freshness.records.get(file))
      for (let slot = 0; slot < Math.min(dependents, this.#pool.size); slot++)
        this.#slots.workerFor(file, slot);
    this.#events.emit('change');
  }

  async #work(lane: Lane, schedule: Schedule): Promise<void> {
    while (schedule.remaining > 0 && !this.#stopped) {
      const file = schedule.next();
      if (file === undefined) {
        this.#slots.prepareFor([...this.#compiling].flatMap((each) => schedule.following(each, LOOK_AHEAD)));
        await once(this.#events, 'change');
      } else if (!this.#running.has(file)) await this.#settle(file, lane);
      if (lane.slot !== undefined) await this.#slots.release(lane.slot);
      lane.slot = undefined;
    }
  }

  async #settle(file: string, lane: Lane): Promise<Answer> {
    while (this.#screening.has(file)) {
      await this.#screening.get(file);
      this.#screening.delete(file);
    }
    if (this.#running.has(file)) {
      if (this.#wouldDeadlock(file, lane)) return 'cycle';
      lane.waitingFor = file;
      while (this.#running.has(file)) await once(this.#events, 'change');
      lane.waitingFor = undefined;
    } else if (!this.isSettled(file)) {
      this.#running.set(file, lane);
      lane.stack.push(file);
      if (await this.#isStillCurrent(file, lane)) this.#freshness.accept(file);
      else if (!(await this.#restore(file, lane.stack, lane))) await this.#compile(file, lane);
      lane.stack.pop();
      this.#running.delete(file);
      this.#finish(file);
    }
    return this.failures.has(file) ? 'failed' : 'ok';
  }

  #finish(file: string): void {
    this.#schedule?.finish(file);
    this.#events.emit('settled', file);
    this.#screenUnblocked();
    this.#events.emit('change');
  }

  #wouldDeadlock(file: string, lane: Lane): boolean {
    let other = this.#running.get(file);
    while (other && other !== lane) other = this.#running.get(other.waitingFor ?? '');
    return other === lane;
  }

  /** A module whose imports came out as they were needs no compiling. */
  async #isStillCurrent(file: string, lane: Lane): Promise<boolean> {
    for (let cause = this.#freshness.causeOf(file); cause; cause = this.#freshness.causeOf(file)) {
      if (cause.kind !== 'import' || this.isSettled(cause.name)) return false;
      if ((await this.#settle(cause.name, lane)) !== 'ok') return false;
    }
    return true;
  }

  /** With a lane, the imports of a stored result are brought up to date, to see whether it fits. */
  async #restore(file: string, stack: string[], lane?: Lane): Promise<boolean> {
    const { inputs, records } = this.#freshness;
    const user = this.#userOf(stack);
    if (!user || !inputs.workspace.tree.has(file)) return false;
    const required = (module: string): string[] =>
      (inputs.workspace.modules.get(module)?.links ?? []).filter(isCertain).flatMap(({ to }) => to ?? []);
    // An import of an old result may by now require this module.
    const settle = async (module: string): Promise<unknown> =>
      lane && !closure([module], required).has(file) && this.#settle(module, lane);
    const record = await this.#reuse.restore(file, settle);
    if (!record) return false;
    records.set(file, record, user);
    this.#freshness.accept(file);
    this.reused.add(file);
    return true;
  }

  /** The project that keeps the record of the last of these modules, each of which needs the next. */
  #userOf(stack: string[]): Project | undefined {
    const { inputs, records } = this.#freshness;
    return stack
      .map((module) => inputs.workspace.ownerOf(module) ?? records.keeperOf(module))
      .findLast(Boolean);
  }

  async #compile(file: string, lane: Lane): Promise<void> {
    const { inputs, records, placement } = this.#freshness;
    const { workspace } = inputs;
    const user = this.#userOf(lane.stack) ?? workspace.projects[0];
    removeBytecode(this.#freshness, file);
    if (!workspace.tree.has(file)) {
      return this.#fail(file, {
        message: `${file}: \`compile-include-files\` names this file, but it does not exist`,
      });
    }
    // Racket would fetch a PLaneT package that is not locked.
    const refusal = workspace.modules.get(file)?.refusal;
    if (refusal) return this.#fail(file, { message: refusal.message });
    bringToPresent(inputs.hashes, file);

    this.#reporter.compiling?.(file);
    const worker = this.#slots.workerFor(file, (lane.slot ??= this.#slots.take(file)));
    this.#compiling.add(file);
    this.#events.emit('change');
    const started = performance.now();
    let waited = 0;
    let cause: string | undefined;
    const watchdog = setInterval(() => {
      const seconds = (performance.now() - started - waited) / 1000;
      if (lane.stack.at(-1) !== file || lane.waitingFor !== undefined || seconds < SLOW_SECONDS - 1) return;
      this.#reporter.notice?.(`still compiling ${file} (${Math.round(seconds)} s)`);
    }, SLOW_SECONDS * 1000);
    const outcome = await worker
      .compile(inputs.hashes.absolute(file), placement.roots, async (path) => {
        const asked = performance.now();
        const needed = inputs.moduleOf(workspacePath(workspace.root, path));
        const answer = needed === undefined ? 'ok' : await this.#provide(needed, lane, worker);
        if (answer === 'failed') cause = needed;
        waited += performance.now() - asked;
        return answer;
      })
      .finally(() => {
        clearInterval(watchdog);
        this.#compiling.delete(file);
      });

    const { fault } = outcome;
    if (!fault) await this.#record(file, outcome, performance.now() - started - waited, user);
    loadedBy(worker).noteCompiled(records.get(file), this.#freshness);
    if (!fault) return;
    const blocked = cause !== undefined && (fault.kind === 'needed' || fault.kind === 'died');
    const message = [outcome.output.trimEnd(), await describeFault(inputs, file, fault)]
      .filter(Boolean)
      .join('\n');
    this.#fail(file, blocked && cause !== undefined ? { cause } : { message });
  }

  async #provide(file: string, lane: Lane, worker: Worker): Promise<Answer> {
    const answer = await this.#settle(file, lane);
    if (answer === 'ok') loadedBy(worker).noteModule(file, this.#freshness);
    return answer;
  }

  async #record(
    file: string,
    outcome: Outcome,
    milliseconds: number,
    user: Project | undefined,
  ): Promise<void> {
    const { inputs, records } = this.#freshness;
    const record = makeRecord(this.#freshness, file, outcome.observation, milliseconds);
    if (inputs.hashNow(file) !== record.source || !user) {
      return this.#fail(file, {
        message: `${file}: changed while it was compiling\n  hint: run the command again`,
      });
    }
    records.set(file, record, user);
    await this.#reuse.save(file, record);
    this.#freshness.accept(file);
    this.compiled.set(file, outcome.output);
  }

  #fail(file: string, failure: Failure): void {
    removeBytecode(this.#freshness, file);
    this.failures.set(file, failure);
  }
}
