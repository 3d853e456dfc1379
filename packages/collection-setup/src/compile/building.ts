// A build as other work sees it while it goes on: which modules are current, and when one becomes so.
import type { Session } from '@plt/workspace-session';
import type { Freshness } from './freshness.ts';
import { omittedVariables, type Runnable } from './runnable.ts';

export type ReadyModules = Pick<Runnable, 'inputs' | 'variables' | 'stampOf' | 'importsOf' | 'bytecodeOf'>;

export class Building {
  readonly #session: Session;
  readonly #waiting = new Map<string, { milliseconds: number; start(): void }>();
  #begin: (() => void) | undefined;
  #freshness: Freshness | undefined;

  /** `begin` is called when a module is first found stale. By then the pre-installers have run. */
  constructor(session: Session, begin: () => void) {
    this.#session = session;
    this.#begin = begin;
  }

  /** Calls `start` if the module is or becomes current during the build. `milliseconds` is how long that work may take. */
  after(file: string, milliseconds: number, start: () => void): void {
    this.#waiting.set(file, { milliseconds, start });
  }

  /** A module that is not current now may be loaded from stale bytecode, so it never gets a stamp here. */
  get current(): ReadyModules {
    const freshness = this.#freshness as Freshness;
    const { inputs } = freshness;
    const stamps = new Map(freshness.stamps);
    return {
      inputs,
      variables: omittedVariables(this.#session),
      importsOf: (file) => freshness.importsOf(file),
      bytecodeOf: (file) => (stamps.has(file) ? freshness.bytecodeOf(file) : undefined),
      stampOf(key) {
        const file = inputs.moduleOf(key);
        return file === undefined ? inputs.installedStamp(key) : stamps.get(file);
      },
    };
  }

  /** The rest is for the compilation, which calls this as it starts. */
  follow(freshness: Freshness): void {
    this.#freshness = freshness;
    this.#begin?.();
    this.#begin = undefined;
    for (const file of this.#waiting.keys()) this.settled(file);
  }

  millisecondsAfter(file: string): number {
    return this.#waiting.get(file)?.milliseconds ?? 0;
  }

  settled(file: string): void {
    const waiting = this.#waiting.get(file);
    if (waiting && this.#freshness?.stamps.has(file) && this.#waiting.delete(file)) waiting.start();
  }
}
