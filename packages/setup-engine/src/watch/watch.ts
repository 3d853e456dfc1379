import { setTimeout as sleep } from 'node:timers/promises';
import type { Project } from '@plt/collection-graph';
import { describeError, UserError } from '@plt/user-error';
import { count, type Reporter } from '../session/report.ts';
import { projectsNamed } from '../session/select.ts';
import type { Session } from '../session/session.ts';
import { setupPlan } from '../setup/setup.ts';
import { build } from '../steps/build.ts';
import { watchFiles, type FileWatcher } from './file-watcher.ts';
import { FollowUp } from './follow-up.ts';
import { differences, takeSnapshot, type Snapshot } from './snapshot.ts';

export interface WatchOptions {
  /** Default: all. Their dependencies are watched too. */
  collections?: string[];
  /** A program and its arguments, run after each good build. The previous run is stopped first. */
  command?: string[];
  /** Looks for changes at intervals, where the system does not report them. */
  poll?: boolean;
  /** Ends the watch. Default: SIGINT, SIGTERM or SIGHUP does. */
  signal?: AbortSignal;
  print(line: string): void;
  progress?: Reporter['progress'];
}

/** How long the files must be still before a build starts: after a save, and after a burst such as a checkout. */
const QUIET_MILLISECONDS = { save: 12, burst: 150 };
const BURST_FILES = 4;

/** Sets the collections up, and again after each change, until it is told to end. */
export async function watch(session: Session, options: WatchOptions): Promise<void> {
  const stop = new AbortController();
  const end = (): void => stop.abort();
  const signals = options.signal ? [] : ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const name of signals) process.on(name, end);
  options.signal?.addEventListener('abort', end);
  try {
    await new Watch(session, options, stop).run();
  } finally {
    for (const name of signals) process.off(name, end);
  }
}

class Watch {
  readonly #session: Session;
  readonly #options: WatchOptions;
  readonly #stop: AbortController;
  readonly #followUp: FollowUp;
  readonly #touched = new Set<string>();
  #events = 0;
  #wake = (): void => undefined;
  #fault: unknown;
  #built: Snapshot = new Map();
  #failing = false;

  constructor(session: Session, options: WatchOptions, stop: AbortController) {
    this.#session = session;
    this.#options = options;
    this.#stop = stop;
    this.#followUp = new FollowUp(options.command ?? [], options.print);
    stop.signal.addEventListener('abort', () => {
      this.#wake();
      void session.workers.interrupt();
    });
  }

  async run(): Promise<void> {
    this.#chosen();
    const watcher = await watchFiles(this.#session, {
      poll: this.#options.poll ?? false,
      onChange: (path) => {
        this.#touched.add(path);
        this.#events++;
        this.#wake();
      },
      onError: (error) => {
        this.#fault ??= error;
        this.#stop.abort();
      },
    });
    try {
      await this.#session.inputs();
      // The first save should not have to wait for Racket to start.
      await this.#session.workers.startOne(this.#session.options);
      if (!this.#stop.signal.aborted) await this.#rebuild(watcher, true);
      while (await this.#nextChange()) await this.#rebuild(watcher, false);
    } finally {
      await Promise.all([watcher.close(), this.#followUp.stop(), this.#session.close()]);
    }
    if (this.#fault) throw this.#fault;
  }

  #chosen(): Project[] {
    const { workspace } = this.#session;
    const { collections = [] } = this.#options;
    return collections.length > 0
      ? collections.flatMap((name) => projectsNamed(workspace, name))
      : workspace.projects;
  }

  /** Waits for changes, and then for them to end. A change made during a build is already waiting here. */
  async #nextChange(): Promise<boolean> {
    const { signal } = this.#stop;
    while (this.#touched.size === 0 && !signal.aborted)
      await new Promise<void>((resolve) => (this.#wake = resolve));
    for (let seen = -1; seen !== this.#events && !signal.aborted;) {
      seen = this.#events;
      await sleep(
        this.#touched.size >= BURST_FILES || this.#options.poll
          ? QUIET_MILLISECONDS.burst
          : QUIET_MILLISECONDS.save,
      );
    }
    this.#touched.clear();
    return !signal.aborted;
  }

  async #rebuild(watcher: FileWatcher, first: boolean): Promise<void> {
    const session = this.#session;
    const { print, progress, command = [], collections = [] } = this.#options;
    const started = performance.now();
    const took = (): string => `${((performance.now() - started) / 1000).toFixed(2)} s`;
    let changed: string[] = [];
    try {
      await session.reload();
      const snapshot = await takeSnapshot(session, this.#chosen(), command.length > 0);
      changed = differences(this.#built, snapshot);
      if (!first && changed.length === 0 && !this.#failing) return;
      this.#built = snapshot;

      const plan = setupPlan(session, this.#chosen(), collections.length === 0);
      const results = await build(session, plan, { reporter: { notice: print, progress } });
      if (this.#stop.signal.aborted) return;
      const failed = results.filter(({ status }) => status === 'failure').map(({ project }) => project);
      const modules = count(results.flatMap(({ compiled = [] }) => compiled).length, 'module');
      const repeated = !first && changed.length === 0 && failed.length > 0;
      this.#failing = failed.length > 0;
      if (repeated) return;
      for (const message of results.flatMap(({ messages }) => messages)) print(message);
      if (first)
        print(
          `watching ${count(plan.compile?.length ?? 0, 'collection')}: ${failed.length > 0 ? `${failed.join(', ')} failed` : `compiled ${modules}`} in ${took()}`,
        );
      else
        print(
          `${failed.length > 0 ? `failed ${failed.join(', ')}` : `rebuilt ${modules}`} in ${took()} (${summarise(changed)})`,
        );

      await this.#noteNewInputs(watcher, command.length > 0);
      if (!this.#failing) await this.#followUp.restart(session.racketEnvironment);
    } catch (error) {
      if (this.#stop.signal.aborted) return;
      if (!(error instanceof UserError)) await session.workers.stop();
      this.#failing = true;
      print(describeError(error));
      print(`failed in ${took()} (${summarise(changed)})`);
    }
  }

  /** A build can show that a macro reads a file. That file's having become known is not a change. */
  async #noteNewInputs(watcher: FileWatcher, everything: boolean): Promise<void> {
    const after = await takeSnapshot(this.#session, this.#chosen(), everything);
    this.#built = new Map([...after].map(([file, hash]) => [file, this.#built.get(file) ?? hash]));
    watcher.include([...after.keys()].filter((file) => !file.startsWith('.setup-plt/')));
  }
}

function summarise(changed: string[]): string {
  if (changed.length === 0) return 'tried again';
  return changed.length > 3
    ? `${changed.slice(0, 2).join(', ')} and ${changed.length - 2} more files changed`
    : `${changed.join(', ')} changed`;
}
