// What earlier runs in this checkout have shown. It orders the work, and never vouches for a pass.
import { DerivedTable } from '@plt/collection-graph';
import type { Session } from '../../session/session.ts';
import type { Test } from './result.ts';

export interface Past {
  milliseconds?: number;
  failed?: boolean;
  /** It has failed where the store has a pass for the same inputs, so it uses something that is not seen. */
  contradicted?: boolean;
  alone?: boolean;
  /** It can tell a fork from a new process. */
  plain?: boolean;
}

export class History {
  readonly #session: Session;
  readonly #table: DerivedTable<Past>;

  constructor(session: Session) {
    this.#session = session;
    this.#table = new DerivedTable(session.root, 'tests');
  }

  of({ file }: Test): Past {
    return this.#table.get(file) ?? {};
  }

  note(test: Test, news: Past): void {
    this.#table.set(test.file, { ...this.of(test), ...news });
  }

  /** Recent failures first, then files that have never run, the longest first, then the slowest. */
  inOrder<Entry extends { test: Test }>(entries: Entry[]): Entry[] {
    const { tree } = this.#session.workspace;
    const rankOf = ({ test }: Entry): [number, number] => {
      const { failed, milliseconds } = this.of(test);
      const size = (): number => (tree.has(test.file) ? tree.read(test.file).length : 0);
      return [failed ? 2 : milliseconds === undefined ? 1 : 0, milliseconds ?? size()];
    };
    const ranked = entries.map((entry) => ({ entry, rank: rankOf(entry) }));
    return ranked.sort((a, b) => b.rank[0] - a.rank[0] || b.rank[1] - a.rank[1]).map(({ entry }) => entry);
  }

  save(): void {
    this.#table.save();
  }
}
