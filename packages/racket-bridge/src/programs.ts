// Keeps the bytecode of our Racket programs in the workspace and in the store. racket/boot.rkt compiles and runs it.
import { readFileSync, rmSync } from 'node:fs';
import { readIfPresent, writeAtomically } from '@plt/atomic-file';
import type { Lookup, Store } from '@plt/result-store';
import { basename, join } from '@plt/system';
import { makeStateFolder, sha1, STATE_FOLDER } from '@plt/workspace-files';
import { moduleAt, modulesOf, type Module } from './collection.ts';

export const PROGRAMS_FOLDER = `${STATE_FOLDER}/racket`;
const HASH_BYTES = 20;

/** The two files of a module, by their names in the programs' folder. */
interface Copy {
  text: string;
  /** It does not have a module's suffix, or `raco test .` would run it. */
  source: string;
  bytecode: string;
}

/** Runs our programs from bytecode that the store has, which spares each fresh checkout a second or two. */
export class Programs {
  readonly #root: string;
  readonly #folder: string;
  readonly #store: Store;
  readonly #unstored = new Map<string, { lookup: Lookup<null>; names: string[] }>();

  constructor(root: string, store: Store) {
    this.#root = root;
    this.#folder = join(root, PROGRAMS_FOLDER);
    this.#store = store;
  }

  /**
   * Racket's arguments to run a module of the collection, such as `docs/render-docs`. `identity` must change whenever
   * the libraries that the program requires may have.
   */
  async argumentsFor({ identity }: { identity: string }, program: string): Promise<string[]> {
    makeStateFolder(this.#root);
    const boot = copier('')(moduleAt('boot'));
    const copyOf = copier(identity + boot.source);
    const { atStart, onDemand } = modulesOf(program);
    const groups = [onDemand, atStart].map((modules) => modules.map(copyOf));
    this.#writeSource(boot);
    await Promise.all(groups.map((copies) => this.#provide(copies)));
    const sources = groups.flatMap((copies) => [...copies.map(({ source }) => source), '--']);
    // With `-u`, the program's name would be that of boot.rkt.
    return ['-t', join(this.#folder, boot.source), '--', this.#folder, ...sources];
  }

  /** Stores what Racket has compiled since. */
  async save(): Promise<void> {
    for (const [key, { lookup, names }] of this.#unstored) {
      if (!names.every((name) => isWhole(readIfPresent(join(this.#folder, name))))) continue;
      this.#unstored.delete(key);
      const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(this.#folder, name))]));
      await lookup.save({ inputs: {}, result: null, files });
    }
  }

  /** Leaves each module's bytecode, or else its source. */
  async #provide(copies: Copy[]): Promise<void> {
    const lacking = copies.filter(({ bytecode }) => !this.#keepIfWhole(bytecode));
    if (lacking.length === 0) return;
    const stored = await this.#find(copies.map(({ bytecode }) => bytecode));
    for (const copy of lacking) {
      const bytecode = stored?.[copy.bytecode];
      if (isWhole(bytecode)) writeAtomically(join(this.#folder, copy.bytecode), bytecode);
      else this.#writeSource(copy);
    }
  }

  async #find(names: string[]): Promise<Record<string, Buffer> | undefined> {
    const key = names.join();
    if (this.#unstored.has(key)) return undefined;
    const lookup = await this.#store.find<null>({ key: ['program', key], current: () => '' });
    if (!lookup.found) this.#unstored.set(key, { lookup, names });
    return lookup.found?.files;
  }

  #keepIfWhole(name: string): boolean {
    const bytecode = readIfPresent(join(this.#folder, name));
    if (isWhole(bytecode)) return true;
    if (bytecode) rmSync(join(this.#folder, name), { force: true });
    return false;
  }

  #writeSource({ source, text }: Copy): void {
    const file = join(this.#folder, source);
    if (readIfPresent(file)?.toString() !== text) writeAtomically(file, text);
  }
}

/** Bytecode inlines what it requires, so a module's files are named by a hash of its text and of its imports' names. */
function copier(identity: string): (module: Module) => Copy {
  const copies = new Map<Module, Copy>();
  return function copyOf(module): Copy {
    const known = copies.get(module);
    if (known) return known;
    const { path, text, imports } = module;
    const hash = sha1([identity, text, ...imports.map((each) => copyOf(each).source)].join('\0'));
    const name = `${basename(path)}-${hash.slice(0, 12)}`;
    const copy = { text, source: `${name}.rktl`, bytecode: `${name}.zo` };
    copies.set(module, copy);
    return copy;
  };
}

/** boot.rkt ends each file with the hash of the rest. A power cut can leave one empty, or cut short. */
function isWhole(bytecode: Buffer | undefined): bytecode is Buffer {
  return bytecode?.subarray(-HASH_BYTES).toString('hex') === sha1(bytecode?.subarray(0, -HASH_BYTES) ?? '');
}
