import type { Worker } from '@plt/racket-bridge';
import { isCircumstance, type Freshness } from './freshness.ts';
import type { ModuleRecord } from './records.ts';

const namespaces = new WeakMap<Worker, Namespace>();

export function namespaceOf(worker: Worker): Namespace {
  const namespace = namespaces.get(worker) ?? new Namespace();
  namespaces.set(worker, namespace);
  return namespace;
}

export function resetNamespace(worker: Worker): void {
  namespaces.delete(worker);
  worker.tell('reset');
}

/** What a worker's namespace has taken in. It may serve another build only while all of that is unchanged. */
class Namespace {
  /** Stamps of workspace and installed modules, by their import keys. */
  readonly #modules = new Map<string, string>();
  /** A reader is instantiated once in a namespace, and may have kept what it read. */
  readonly #inputs = new Map<string, string>();
  /** Racket remembers where it found each module, which a new file can change. */
  #layout: string | undefined;
  /** A compilation that fails does not tell what it has loaded. */
  #doubtful = false;

  has(key: string): boolean {
    return this.#modules.has(key);
  }

  noteModule(key: string, freshness: Freshness): void {
    this.#layout ??= freshness.inputs.layout;
    this.#modules.set(key, freshness.stampOf(key)?.hash ?? '');
  }

  /** `record` is undefined if the compilation has failed. */
  noteCompiled(record: ModuleRecord | undefined, { inputs }: Freshness): void {
    this.#layout ??= inputs.layout;
    this.#doubtful ||= record === undefined;
    for (const [key, stamp] of Object.entries(record?.imports ?? {})) this.#modules.set(key, stamp);
    for (const [name, value] of Object.entries(record?.inputs ?? {}))
      if (!isCircumstance(name) && !this.#inputs.has(name)) this.#inputs.set(name, value);
  }

  isCurrent(freshness: Freshness): boolean {
    const { inputs } = freshness;
    if (this.#doubtful || (this.#layout ?? inputs.layout) !== inputs.layout) return false;
    freshness.check([...this.#modules.keys()].flatMap((key) => inputs.moduleOf(key) ?? []));
    return (
      [...this.#modules].every(([key, stamp]) => freshness.stampOf(key)?.hash === stamp) &&
      [...this.#inputs].every(([name, value]) => inputs.valueOf(name) === value)
    );
  }
}
