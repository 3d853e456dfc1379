import type { Project } from '@plt/collection-graph';
import { build, prepareToRun } from '@plt/collection-setup';
import { describeError, UserError } from '@plt/user-error';
import { sortedSet } from '@plt/workspace-files';
import { count, projectsNamed, type Session } from '@plt/workspace-session';
import { setupPlan } from '../plan/needs.ts';
import { FollowUp } from './follow-up.ts';
import { watchLoop, type LoopOptions, type Round } from './loop.ts';
import { differences, summariseChanges, takeSnapshot, type Snapshot } from './snapshot.ts';

export interface WatchOptions extends LoopOptions {
  /** Default: all. Their dependencies are watched too. */
  collections?: string[];
  /** A program and its arguments, run after each good build, and when a file that it read changes. The previous run is stopped first. */
  command?: string[];
}

/** Sets the collections up, and again after each change, until it is told to end. */
export function watch(session: Session, options: WatchOptions): Promise<void> {
  return new Watch(session, options).run();
}

class Watch {
  readonly #session: Session;
  readonly #options: WatchOptions;
  readonly #followUp: FollowUp;
  #built: Snapshot = new Map();
  #failing = false;

  constructor(session: Session, options: WatchOptions) {
    this.#session = session;
    this.#options = options;
    this.#followUp = new FollowUp(session, options.command ?? []);
  }

  async run(): Promise<void> {
    this.#chosen();
    try {
      await watchLoop(this.#session, this.#options, async (round) => {
        if (round.first) {
          await this.#session.register();
          // The first save should not have to wait for Racket to start.
          await this.#session.workers.startOne(this.#session.options);
        }
        if (!round.signal.aborted) await this.#rebuild(round);
      });
    } finally {
      await this.#followUp.stop();
    }
  }

  #chosen(): Project[] {
    const { workspace } = this.#session;
    const { collections = [] } = this.#options;
    return collections.length > 0
      ? collections.flatMap((name) => projectsNamed(workspace, name))
      : workspace.projects;
  }

  async #rebuild(round: Round): Promise<void> {
    const { first, prepared, touched, signal, include } = round;
    const session = this.#session;
    const { events } = session;
    const { command = [], collections = [] } = this.#options;
    const started = performance.now();
    const took = (): string => `${((performance.now() - started) / 1000).toFixed(2)} s`;
    let changed: string[] = [];
    try {
      await session.reload();
      const snapshot = await takeSnapshot(session, this.#chosen(), command.length > 0);
      const { reads } = this.#followUp;
      const read = (await reads?.changed(touched)) ?? [];
      const edited = await this.#edited(snapshot);
      changed = sortedSet([...edited, ...read]);
      // Nothing shows whether a command that is not traced uses what a task has made.
      const mayUse = prepared && command.length > 0 && !reads?.isWhole;
      if (!first && changed.length === 0 && !this.#failing && !mayUse) return;
      this.#built = snapshot;

      const plan = setupPlan(session, this.#chosen(), collections.length === 0);
      const results = await build(session, plan, { silent: true });
      if (signal.aborted) return;
      const failed = results.filter(({ status }) => status === 'failure').map(({ project }) => project);
      const reused = results.flatMap((result) => result.reused ?? []).length;
      const modules = `${count(results.flatMap(({ compiled = [] }) => compiled).length, 'module')}${reused > 0 ? `, reused ${reused}` : ''}`;
      void session.store.flush();
      const repeated = !first && edited.length === 0 && failed.length > 0;
      this.#failing = failed.length > 0;
      if (repeated) return;
      results.forEach(events.emit);
      if (first)
        events.notice(
          `watching ${count(plan.compile?.length ?? 0, 'collection')}: ${failed.length > 0 ? `${failed.join(', ')} failed` : `compiled ${modules}`} in ${took()}`,
        );
      else
        events.notice(
          `${failed.length > 0 ? `failed ${failed.join(', ')}` : `rebuilt ${modules}`} in ${took()} (${summariseChanges(changed)})`,
        );

      await this.#recordNewInputs(include, command.length > 0);
      if (this.#failing) return;
      // The command may load collections that are not watched, whose bytecode an edit has left behind.
      if (read.some((file) => session.workspace.modules.has(file) && !snapshot.has(file)))
        await prepareToRun(session);
      await this.#followUp.restart(round);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof UserError)) await session.workers.stop();
      this.#failing = true;
      events.fail(describeError(error));
      events.notice(`failed in ${took()} (${summariseChanges(changed)})`);
    }
  }

  /** A data file that the command has written, such as its log, is no edit, unless the build reads it. */
  async #edited(snapshot: Snapshot): Promise<string[]> {
    const changed = differences(this.#built, snapshot);
    const written = changed.filter((file) => this.#followUp.wrote(file));
    if (written.length === 0) return changed;
    const ofBuild = await takeSnapshot(this.#session, this.#chosen(), false);
    return changed.filter((file) => !written.includes(file) || ofBuild.has(file));
  }

  /** A build can show that a macro reads a file. That file's having become known is not a change. */
  async #recordNewInputs(include: Round['include'], everything: boolean): Promise<void> {
    const after = await takeSnapshot(this.#session, this.#chosen(), everything);
    this.#built = new Map([...after].map(([file, hash]) => [file, this.#built.get(file) ?? hash]));
    include([...after.keys()].filter((file) => !file.startsWith('.setup-plt/')));
  }
}
