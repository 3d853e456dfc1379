import type { Worker } from '@plt/racket-bridge';
import type { Freshness } from './freshness.ts';
import type { ModuleRecord } from './records.ts';

const byDeclarations = new WeakMap<object, LoadedModules>();

export function loadedBy({ declarations }: Worker): LoadedModules {
  const loaded = byDeclarations.get(declarations) ?? new LoadedModules();
  byDeclarations.set(declarations, loaded);
  return loaded;
}

/** The modules whose declarations a worker keeps. They may serve another build only while all are unchanged. */
class LoadedModules {
  /** Stamps of workspace and installed modules, by their import keys. */
  readonly #modules = new Map<string, string>();
  /** Racket remembers where it found each module, which a new file can change. */
  #layout: string | undefined;
  /** A compilation that fails does not tell what it has loaded. */
  #doubtful = false;

  has(key: string): boolean {
    return this.#modules.has(key);
  }

  recordModule(key: string, freshness: Freshness): void {
    this.#layout ??= freshness.inputs.layout;
    this.#modules.set(key, freshness.stampOf(key)?.hash ?? '');
  }

  /** `record` is undefined if the compilation has failed. */
  recordCompiled(record: ModuleRecord | undefined, freshness: Freshness): void {
    this.#layout ??= freshness.inputs.layout;
    this.#doubtful ||= record === undefined;
    for (const key of record?.imports ?? []) this.recordModule(key, freshness);
  }

  isCurrent(freshness: Freshness): boolean {
    const { inputs } = freshness;
    if (this.#doubtful || (this.#layout ?? inputs.layout) !== inputs.layout) return false;
    freshness.check([...this.#modules.keys()].flatMap((key) => inputs.moduleOf(key) ?? []));
    return [...this.#modules].every(([key, stamp]) => freshness.stampOf(key)?.hash === stamp);
  }
}
