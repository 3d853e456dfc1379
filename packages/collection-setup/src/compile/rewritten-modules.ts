import { checkoutOf } from '@plt/action-cache';
import { closure } from '@plt/collection-graph';
import { isAbsolute } from '@plt/system';
import { signature } from '@plt/workspace-files';
import type { Runnable } from './runnable.ts';

/** Notices the modules that are written while tests or executables use them. Such a one may not be what its stamp is for. */
export class RewrittenModules {
  readonly #runnable: Pick<Runnable, 'inputs' | 'importsOf'>;
  readonly #signatures: Map<string, string>;

  constructor(runnable: Pick<Runnable, 'inputs' | 'importsOf'>) {
    const files = [...runnable.inputs.workspace.modules.keys()].filter((file) => !isAbsolute(file));
    this.#runnable = runnable;
    this.#signatures = new Map(files.map((file) => [file, this.#signatureOf(file)]));
  }

  any(): boolean {
    return [...this.#signatures.keys()].some((file) => this.#isRewritten(file));
  }

  /** Those that a file depends on. `keys` are of the modules that it has loaded. */
  usedBy({ file }: { file: string }, keys: string[]): string[] {
    const { inputs, importsOf } = this.#runnable;
    const loaded = keys.flatMap((key) => inputs.moduleOf(key) ?? []);
    return [...closure([file, ...loaded], importsOf)].filter((each) => this.#isRewritten(each));
  }

  #isRewritten(file: string): boolean {
    const before = this.#signatures.get(file);
    return before !== undefined && before !== this.#signatureOf(file);
  }

  #signatureOf(file: string): string {
    const { inputs } = this.#runnable;
    return [file, ...checkoutOf(inputs).racket.bytecodeOf(file)]
      .map((path) => signature(inputs.hashes.stat(path)))
      .join();
  }
}
