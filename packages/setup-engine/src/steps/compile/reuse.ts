import { readFileSync } from 'node:fs';
import { writeAtomically } from '@plt/atomic-file';
import { components, isCertain, sha1 } from '@plt/collection-graph';
import type { Lookup, Question, Store } from '@plt/result-store';
import { declaredInputsOf, placeOf } from './declared.ts';
import type { Freshness } from './freshness.ts';
import { removeBytecode } from './prune.ts';
import type { ModuleRecord } from './records.ts';

export const IMPORT = 'import:';

/** What the store holds of a record, besides the inputs. */
type Result = Pick<ModuleRecord, 'bytecode' | 'dep' | 'stamp' | 'depParts' | 'unshared' | 'milliseconds'>;

/** Takes modules' bytecode from the store, and puts it there. */
export class Reuse {
  readonly #freshness: Freshness;
  readonly #store: Store;
  /** Lookups that missed, with all of the module's imports settled. */
  readonly #misses = new Map<string, Lookup<Result>>();
  readonly #hints = new Map<string, string>();
  readonly #compiled = new Set<string>();
  /** Modules with a stamp that nobody has had before, so that no store can have their dependents. */
  readonly #novel = new Set<string>();

  constructor(freshness: Freshness, store: Store) {
    this.#freshness = freshness;
    this.#store = store;
  }

  /** Asks the remote for all of them at once, so that round trips do not add up along a chain of imports. */
  prefetch(files: string[]): void {
    if (this.#store.hasRemote) for (const file of files) void this.#store.prefetch(this.#addressOf(file));
  }

  /** `settle` brings an import up to date. Without it, only results whose imports are settled are found. */
  async find(file: string, settle?: (module: string) => Promise<unknown>): Promise<Lookup<Result>> {
    const missed = this.#misses.get(file);
    if (missed) return missed;
    const freshness = this.#freshness;
    const { inputs } = freshness;
    const env = inputs.environmentFor(file);
    let [looking, conclusive] = [true, true];
    const present = async (name: string): Promise<string> => {
      if (!name.startsWith(IMPORT)) return inputs.valueOf(name, env);
      const key = name.slice(IMPORT.length);
      if (looking && !freshness.stampOf(key)) await settle?.(inputs.moduleOf(key) ?? key);
      conclusive &&= freshness.stampOf(key) !== undefined;
      return freshness.stampOf(key)?.hash ?? 'unsettled';
    };
    const lookup = await this.#store.find<Result>({
      ...this.#addressOf(file),
      present,
      novel: this.#isNovel(file),
    });
    looking = false;
    if (!lookup.found && conclusive) this.#misses.set(file, lookup);
    return lookup;
  }

  /** Whether the local folder has any result for this source, whatever it was compiled against. */
  async isKnownHere(file: string): Promise<boolean> {
    const { found, differs } = await this.#store.find({
      ...this.#addressOf(file),
      present: () => '',
      novel: true,
    });
    return found !== undefined || differs !== undefined;
  }

  /** Writes the module's bytecode from the store, and gives its record. Undefined if the store has none that fits. */
  async restore(
    file: string,
    settle?: (module: string) => Promise<unknown>,
  ): Promise<ModuleRecord | undefined> {
    const { inputs, placement } = this.#freshness;
    const { found } = await this.find(file, settle);
    const { zo, dep } = found?.files ?? {};
    if (!found || !zo || !dep || sha1(zo) !== found.result?.bytecode) return undefined;
    removeBytecode(this.#freshness, file);
    writeAtomically(inputs.hashes.absolute(placement.fileOf(file, 'zo')), zo);
    // One that names files of the checkout is written from the record.
    if (!found.result.depParts) writeAtomically(inputs.hashes.absolute(placement.fileOf(file, 'dep')), dep);
    const all = Object.entries(found.inputs);
    const imports = all.filter(([name]) => name.startsWith(IMPORT));
    const others = all.filter(([name]) => !name.startsWith(IMPORT));
    return {
      ...resultOf(found.result),
      toolchain: inputs.toolchain,
      place: placeOf(inputs.workspace, file),
      source: inputs.hash(file),
      imports: Object.fromEntries(imports.map(([name, stamp]) => [name.slice(IMPORT.length), stamp])),
      inputs: others.length > 0 ? Object.fromEntries(others) : undefined,
    };
  }

  async save(file: string, record: ModuleRecord): Promise<void> {
    const { inputs, placement } = this.#freshness;
    if (this.#store.isBypassed || (record.unshared && record.unshared !== 'path')) return;
    const read = (suffix: 'zo' | 'dep'): Buffer =>
      readFileSync(inputs.hashes.absolute(placement.fileOf(file, suffix)));
    const files = { zo: read('zo'), dep: record.depParts ? Buffer.alloc(0) : read('dep') };
    const lookup = await this.find(file);
    const isNews = (name: string): boolean =>
      name.startsWith(IMPORT) && this.#compiled.has(inputs.moduleOf(name.slice(IMPORT.length)) ?? '');
    if (this.#isNovel(file) || lookup.differing.some(isNews)) this.#novel.add(file);
    this.#compiled.add(file);
    const imports = Object.entries(record.imports).map(([key, stamp]) => [IMPORT + key, stamp] as const);
    await lookup.save({
      inputs: { ...record.inputs, ...Object.fromEntries(imports) },
      result: resultOf(record),
      files,
    });
  }

  #addressOf(file: string): Pick<Question, 'key' | 'hint'> {
    const { inputs, placement } = this.#freshness;
    const { workspace } = inputs;
    const own = [file, inputs.hash(file), placeOf(workspace, file), declaredInputsOf(workspace, file)];
    return {
      key: ['bytecode', inputs.toolchain, placement.mode, own],
      hint: this.#store.hasRemote ? this.#hintOf(file) : undefined,
    };
  }

  /** Covers the sources that the scan expects the module to depend on. */
  #hintOf(file: string): string | undefined {
    const { inputs } = this.#freshness;
    const linked = (module: string): string[] =>
      (inputs.workspace.modules.get(module)?.links ?? []).flatMap(({ to }) => to ?? []);
    const unhashed = (module: string): string[] => linked(module).filter((each) => !this.#hints.has(each));
    for (const members of this.#hints.has(file) ? [] : components([file], unhashed)) {
      const parts = members
        .sort()
        .map((module) => [inputs.hash(module), linked(module).map((each) => this.#hints.get(each))]);
      for (const module of members) this.#hints.set(module, sha1(JSON.stringify(parts)));
    }
    return this.#hints.get(file);
  }

  #isNovel(file: string): boolean {
    const links = this.#freshness.inputs.workspace.modules.get(file)?.links ?? [];
    return links.some((link) => isCertain(link) && this.#novel.has(link.to ?? ''));
  }
}

function resultOf({ bytecode, dep, stamp, depParts, unshared, milliseconds }: Result): Result {
  return { bytecode, dep, stamp, depParts, unshared, milliseconds };
}
