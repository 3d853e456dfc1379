import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import { join } from '@plt/system';
import { STATE_FOLDER } from './paths.ts';
import { makeStateFolder } from './state-folder.ts';

declare const PLT_BUILD_ID: string | undefined;

/** Identifies this build of the plugin. What another build derived is not trusted. */
export const BUILD_ID = typeof PLT_BUILD_ID === 'string' ? PLT_BUILD_ID : 'source';

export const tableFile = (root: string, name: string): string =>
  join(root, STATE_FOLDER, 'cache', `${name}.json`);

/** A table kept between runs to save work. Losing it, or failing to store it, costs only time. */
export class DerivedTable<Value> {
  readonly #root: string;
  readonly #file: string;
  #loaded: Map<string, Value> | undefined;
  #changed = false;

  constructor(root: string, name: string) {
    this.#root = root;
    this.#file = tableFile(root, name);
  }

  get #entries(): Map<string, Value> {
    return (this.#loaded ??= this.#load());
  }

  #load(): Map<string, Value> {
    try {
      const stored = JSON.parse(readIfPresent(this.#file)?.toString() ?? '{}') as {
        build?: string;
        entries: [string, Value][];
      };
      return new Map(stored.build === BUILD_ID ? stored.entries : []);
    } catch {
      return new Map();
    }
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key);
  }

  set(key: string, value: Value): void {
    this.#entries.set(key, value);
    this.#changed = true;
  }

  delete(key: string): void {
    if (this.#entries.delete(key)) this.#changed = true;
  }

  /** Drops the other entries, once they outnumber those in use. */
  trimTo(used: ReadonlySet<string>): void {
    if (this.#entries.size <= 2 * used.size + 100) return;
    for (const key of this.#entries.keys()) if (!used.has(key)) this.delete(key);
  }

  save(): void {
    if (!this.#changed) return;
    this.#changed = false;
    try {
      makeStateFolder(this.#root);
      writeAtomically(this.#file, JSON.stringify({ build: BUILD_ID, entries: [...this.#entries] }));
    } catch {
      // A read-only checkout or a full disk must not stop the graph from being made.
    }
  }
}
