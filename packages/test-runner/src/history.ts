// What earlier runs have shown. It orders the work, and never vouches for a pass.
import { loadedByNameIn } from '@plt/collection-setup';
import type { Lookup } from '@plt/result-store';
import { DerivedTable } from '@plt/workspace-files';
import type { Session, Task } from '@plt/workspace-session';
import type { Pass } from './passes.ts';
import type { Test } from './result.ts';
import { variantOf } from './settings.ts';

export interface Past {
  milliseconds?: number;
  failed?: boolean;
  alone?: boolean;
  /** It can tell a fork from a new process. */
  plain?: boolean;
}

/** A fresh clone has no past, so the store has that of the files that run alone, or take this long. */
const SLOW_MILLISECONDS = 2000;
/** Longer than any path. */
const URGENT = 1e9;

const nameOf = ({ file, settings }: Test): string => [file, ...variantOf(settings)].join(' ');

export class History {
  readonly #session: Session;
  readonly #table: DerivedTable<Past>;
  readonly #loadedByName: DerivedTable<string[]>;
  readonly #elsewhere = new Map<string, Lookup<Past>>();

  constructor(session: Session) {
    this.#session = session;
    this.#table = new DerivedTable(session.root, 'tests');
    this.#loadedByName = loadedByNameIn(session.root);
  }

  of(test: Test): Past {
    return this.#table.get(nameOf(test)) ?? this.#elsewhere.get(nameOf(test))?.found?.result ?? {};
  }

  record(test: Test, news: Past): void {
    this.#table.set(nameOf(test), { ...this.of(test), ...news });
  }

  recordPass(test: Test, { loadedByName }: Pass): void {
    this.#loadedByName.set(nameOf(test), loadedByName);
  }

  /** Asks the store about the files that have not run here. */
  async recall(tests: Test[]): Promise<void> {
    const ask = async (test: Test): Promise<unknown> =>
      this.#elsewhere.set(
        nameOf(test),
        await this.#session.store.find({ key: ['past of a test', nameOf(test)], current: () => '' }),
      );
    await Promise.all(tests.filter((test) => this.of(test).milliseconds === undefined).map(ask));
  }

  async share(test: Test): Promise<void> {
    const { milliseconds = 0, alone } = this.of(test);
    if (milliseconds >= SLOW_MILLISECONDS || alone)
      await this.#elsewhere.get(nameOf(test))?.save({ inputs: {}, result: { milliseconds, alone } });
  }

  /** Recent failures go first, then files known to be slow, then those that have never run, then the rest by their time. */
  taskFor(test: Test): Required<Task> {
    const { workspace, scheduler } = this.#session;
    const { failed, milliseconds } = this.of(test);
    const pool = { name: 'test', limit: test.settings.jobs ?? scheduler.limit };
    if (failed || (milliseconds ?? 0) >= SLOW_MILLISECONDS)
      return { pool, rank: (milliseconds ?? 0) + (failed ? URGENT : 0) };
    // A quick file's time is that of its fork, so no module is to wait for it: its rank stays under 2.
    if (milliseconds !== undefined) return { pool, rank: milliseconds / SLOW_MILLISECONDS };
    const size = workspace.tree.has(test.file) ? workspace.tree.read(test.file).length : 0;
    return { pool, rank: 2 - 1 / (1 + size) };
  }

  save(): void {
    this.#table.save();
    this.#loadedByName.save();
  }
}
