import { existsSync } from 'node:fs';
import { closure, isCertain, type Project } from '@plt/collection-graph';
import type { Events, ModulesEvent } from '@plt/event-stream';
import type { Answer, CompileReply, Worker, WorkerPool } from '@plt/racket-bridge';
import { workspacePath } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import type { Building } from './building.ts';
import { describeFault } from './describe-fault.ts';
import { expectationsOf } from './expectations.ts';
import { explainCompiling } from './explain.ts';
import type { Freshness } from './freshness.ts';
import { loadedBy } from './loaded-modules.ts';
import { clampTime } from './make-usable.ts';
import { ModuleCache } from './module-cache.ts';
import { ModuleWalk, type Enqueue, type Thread, type ModuleWork, type Settle } from './module-walk.ts';
import { removeBytecode } from './prune.ts';
import { Schedule } from './schedule.ts';
import { WorkerSlots } from './worker-slots.ts';

/** Either a message, or the module whose failure is the cause. */
export type Failure = { message: string; cause?: undefined } | { cause: string; message?: undefined };

const SLOW_SECONDS = 10;
const NOTHING_REUSED =
  'this Racket does not let plt see what code uses, so nothing is reused\n  hint: Racket CS does, and Racket BC does not';

const disturbed = (file: string, how: string): Failure => ({
  message: `${file}: ${how}\n  hint: run the command again`,
});

/** Brings modules up to date: from the store if it has them, and otherwise on the pool's workers. */
export class Compilation {
  readonly failures = new Map<string, Failure>();
  /** What was compiled, each with what it printed. */
  readonly compiled = new Map<string, string>();
  readonly reused = new Set<string>();
  readonly #freshness: Freshness;
  readonly #pool: WorkerPool;
  readonly #slots: WorkerSlots;
  /** A thread takes a slot when it first has to compile, and keeps it until its stack is empty. */
  readonly #slotOf = new Map<Thread, number>();
  readonly #cache: ModuleCache;
  readonly #events: Events;
  readonly #enqueue: Enqueue;
  #walk: ModuleWalk | undefined;
  #stopped = false;

  constructor(freshness: Freshness, pool: WorkerPool, { store, events, scheduler }: Session) {
    this.#enqueue = (rank, task) => scheduler.run({ rank, pool: { name: 'module', limit: pool.size } }, task);
    this.#freshness = freshness;
    this.#pool = pool;
    this.#slots = new WorkerSlots(freshness, pool);
    this.#cache = new ModuleCache(freshness, store);
    this.#events = events;
  }

  /** `files` are the modules that were asked for. It names no failure. */
  eventFor(files: Iterable<string>): ModulesEvent {
    const { stamps, records } = this.#freshness;
    const current = [...new Set([...files, ...this.reused])].filter((file) => stamps.has(file));
    return {
      type: 'modules',
      compiled: [...this.compiled.keys()].map((file) => ({
        file,
        milliseconds: records.get(file)?.milliseconds,
      })),
      reused: current.filter((file) => !this.compiled.has(file)),
      failed: [],
    };
  }

  /** Starts no more modules. */
  stop(): void {
    this.#stopped = true;
    this.#walk?.stop();
  }

  async run(stale: string[], onSettled: (file: string) => void, building?: Building): Promise<void> {
    const freshness = this.#freshness;
    building?.follow(freshness);
    const millisecondsAfter = (file: string): number => building?.millisecondsAfter(file) ?? 0;
    const schedule = new Schedule(stale, { ...expectationsOf(freshness), millisecondsAfter });
    const total = schedule.remaining;
    const work: ModuleWork = {
      stateOf: (file) => (this.failures.has(file) ? 'failed' : freshness.stamps.has(file) ? 'ok' : undefined),
      review: (file) => {
        const cause = freshness.causeOf(file);
        if (!cause) freshness.accept(file);
        return { current: !cause, pending: cause?.kind === 'import' ? cause.name : undefined };
      },
      restore: (file, stack, settle) => this.#restore(file, stack, settle),
      compile: (file, thread, settle) => this.#compile(file, thread, settle),
      // Workers take a moment to start, so those that a first build will have work for start now.
      queued: (file, dependents) => {
        const slots = freshness.records.get(file) ? 0 : Math.min(dependents, this.#pool.size);
        for (let slot = 0; slot < slots; slot++) this.#slots.workerFor(file, slot);
      },
      idle: (coming) => this.#slots.prepareFor(coming),
      release: async (thread) => {
        const slot = this.#slotOf.get(thread);
        if (this.#slotOf.delete(thread)) await this.#slots.release(slot ?? 0);
      },
      settled: (file) => {
        this.#events.emit({ type: 'progress', done: total - schedule.remaining, total, file });
        onSettled(file);
        building?.settled(file);
      },
    };
    this.#walk = new ModuleWalk(schedule, work, this.#enqueue);
    // A warm worker must not compile against a module that has changed since it was loaded.
    for (const worker of this.#pool.running.filter(({ mode }) => mode === freshness.placement.mode)) {
      if (loadedBy(worker).isCurrent(freshness)) worker.beginBuild();
      else worker.forgetDeclarations();
    }
    this.#cache.prefetch(stale);
    if (!this.#stopped) await this.#walk.run();
  }

  async #restore(file: string, stack: string[], settle?: Settle): Promise<boolean> {
    const { inputs, records } = this.#freshness;
    const user = this.#userOf(stack);
    if (!user || !inputs.workspace.tree.has(file)) return false;
    const required = (module: string): string[] =>
      (inputs.workspace.modules.get(module)?.links ?? []).filter(isCertain).flatMap(({ to }) => to ?? []);
    // An import of an old result may by now require this module.
    const record = await this.#cache.restore(
      file,
      async (module) => settle && !closure([module], required).has(file) && settle(module),
    );
    if (!record) return false;
    records.set(file, record, user);
    this.#freshness.accept(file);
    this.reused.add(file);
    return true;
  }

  /** The project that keeps the record of the last of these modules, each of which needs the next. */
  #userOf(stack: string[]): Project | undefined {
    const { inputs, records } = this.#freshness;
    const users = stack.map((module) => inputs.workspace.ownerOf(module) ?? records.keeperOf(module));
    return users.findLast(Boolean) ?? inputs.workspace.projects[0];
  }

  async #compile(file: string, thread: Thread, settle: Settle): Promise<void> {
    const freshness = this.#freshness;
    const { inputs, records, rejected } = freshness;
    const { workspace } = inputs;
    const user = this.#userOf(thread.stack);
    const cause = this.#events.explains.module ? freshness.causeOf(file) : undefined;
    removeBytecode(freshness, file);
    if (!workspace.tree.has(file))
      return this.#fail(file, {
        message: `${file}: \`compile-include-files\` names this file, but it does not exist`,
      });
    // Racket would fetch a PLaneT package that is not locked.
    const refusal = workspace.modules.get(file)?.refusal;
    if (refusal) return this.#fail(file, { message: refusal.message });
    clampTime(inputs.hashes, file);

    const slot = this.#slotOf.get(thread) ?? this.#slots.take(file);
    this.#slotOf.set(thread, slot);
    const worker = this.#slots.workerFor(file, slot);
    const why = cause && (await explainCompiling(file, cause, freshness, this.#cache));
    this.#events.emit({ type: 'started', kind: 'module', file, why });
    const [{ fault, output, observation, failedImport }, record] = await this.#cache.compile(
      file,
      (earlier) => this.#onWorker(worker, file, earlier, thread, settle),
    );
    if (observation.effects.includes('unwatched')) this.#events.warn(NOTHING_REUSED, 'machine');
    loadedBy(worker).recordCompiled(record, freshness);
    if (!existsSync(inputs.hashes.absolute(file)))
      return this.#fail(file, disturbed(file, 'it was deleted during the build'));
    if (fault && failedImport !== undefined && (fault.kind === 'needed' || fault.kind === 'died'))
      return this.#fail(file, { cause: failedImport });
    if (fault) {
      const lines = [output.trimEnd(), await describeFault(inputs, file, fault)];
      return this.#fail(file, { message: lines.filter(Boolean).join('\n') });
    }
    if (!record) return this.#fail(file, disturbed(file, 'its bytecode was deleted during the build'));
    if (!user || inputs.hashNow(file) !== record.source)
      return this.#fail(file, disturbed(file, 'changed while it was compiling'));
    records.set(file, record, user);
    rejected.delete(file);
    rejected.save();
    freshness.accept(file);
    this.compiled.set(file, output);
  }

  async #onWorker(
    worker: Worker,
    file: string,
    earlier: string | undefined,
    thread: Thread,
    settle: Settle,
  ): Promise<CompileReply & { milliseconds: number; failedImport?: string }> {
    const { inputs, placement } = this.#freshness;
    let started = performance.now();
    let failedImport: string | undefined;
    const watchdog = setInterval(() => {
      const seconds = (performance.now() - started) / 1000;
      if (thread.stack.at(-1) !== file || thread.waitingFor !== undefined || seconds < SLOW_SECONDS - 1)
        return;
      this.#events.notice(`still compiling ${file} (${Math.round(seconds)} s)`);
    }, SLOW_SECONDS * 1000);
    const need = async (path: string): Promise<Answer> => {
      const asked = performance.now();
      const needed = inputs.moduleOf(workspacePath(inputs.workspace.root, path));
      if (needed === undefined) return 'ok';
      const answer = await settle(needed);
      if (answer === 'ok') loadedBy(worker).recordModule(needed, this.#freshness);
      if (answer === 'failed') failedImport = needed;
      started += performance.now() - asked;
      return answer;
    };
    const reply = await worker
      .compile(inputs.hashes.absolute(file), placement.roots, need, earlier)
      .finally(() => clearInterval(watchdog));
    return { ...reply, milliseconds: performance.now() - started, failedImport };
  }

  #fail(file: string, failure: Failure): void {
    removeBytecode(this.#freshness, file);
    this.failures.set(file, failure);
  }
}
