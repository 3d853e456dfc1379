import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readJsonIfSound, writeAtomically } from '@plt/atomic-file';
import { isProse, ownFiles, sha1, type Project } from '@plt/collection-graph';
import type { Session } from '../../session/session.ts';
import { installStateFile } from '../../session/state-files.ts';

interface Stored {
  /** Installers have effects that no cache holds, so a copy of this file says nothing in another checkout. */
  root: string;
  /** For each phase, a hash of what it last ran on. */
  phases: Record<string, string>;
  /** The files in the collection that its installers wrote. They are not inputs. */
  products: Record<string, { hash: string; createdBy?: string }>;
}

/** What a project's installers have done in this checkout. */
export class InstallState {
  readonly #session: Session;
  readonly #name: string;
  readonly #stored: Stored;

  constructor(session: Session, { name }: Project) {
    this.#session = session;
    this.#name = name;
    const stored = readJsonIfSound(join(session.root, installStateFile(name))) as Stored | undefined;
    this.#stored = {
      root: session.root,
      products: stored?.products ?? {},
      phases: stored?.root === session.root ? stored.phases : {},
    };
  }

  /** The files that would not be there without the installers. */
  get created(): string[] {
    return Object.entries(this.#stored.products).flatMap(([file, { createdBy }]) => (createdBy ? file : []));
  }

  /** `beneath` stands for the compiled code that the phase can use. */
  isCurrent(phase: string, beneath: string): boolean {
    const { tree } = this.#session.workspace;
    if (Object.entries(this.#stored.products).some(([file, { hash }]) => tree.hash(file) !== hash))
      this.#stored.phases = {};
    return this.#stored.phases[phase] === this.#fingerprint(beneath);
  }

  /** Runs a phase, and notes which files it wrote. */
  async record(phase: string, beneath: string, run: () => Promise<void>): Promise<void> {
    const { products, phases } = this.#stored;
    Reflect.deleteProperty(phases, phase);
    this.#save();
    await this.#removeGeneratedModules(phase);
    const before = this.#hashes();
    try {
      await run();
    } finally {
      await this.#session.reload();
      const after = this.#hashes();
      for (const [file, hash] of after) {
        const known = products[file];
        if (!known && before.get(file) === hash) continue;
        products[file] = { hash, createdBy: before.has(file) ? known?.createdBy : phase };
      }
      for (const file of Object.keys(products)) if (!after.has(file)) Reflect.deleteProperty(products, file);
      this.#save();
    }
    phases[phase] = this.#fingerprint(beneath);
    this.#save();
  }

  /** A module that is no longer generated must not linger. One that the user has edited since is left alone. */
  async #removeGeneratedModules(phase: string): Promise<void> {
    const { root, workspace } = this.#session;
    const generated = (workspace.project(this.#name)?.sources ?? []).filter((file) => {
      const product = this.#stored.products[file];
      return product?.createdBy === phase && product.hash === workspace.tree.hash(file);
    });
    for (const file of generated) rmSync(join(root, file), { force: true });
    if (generated.length > 0) await this.#session.reload();
  }

  #hashes(): Map<string, string> {
    const { workspace } = this.#session;
    const project = workspace.project(this.#name);
    const files = project ? [...ownFiles(project), ...project.inputs] : [];
    return new Map(files.map((file) => [file, workspace.tree.hash(file)]));
  }

  #fingerprint(beneath: string): string {
    const inputs = [...this.#hashes()].filter(([file]) => !(file in this.#stored.products) && !isProse(file));
    return sha1(JSON.stringify([beneath, inputs]));
  }

  #save(): void {
    writeAtomically(join(this.#session.root, installStateFile(this.#name)), JSON.stringify(this.#stored));
  }
}
