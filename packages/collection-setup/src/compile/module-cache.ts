// Compiling a module as a cached action. Its result is the bytecode, and its record is the action's trace.
import { existsSync, readFileSync } from 'node:fs';
import {
  Action,
  type ActionStore,
  checkoutOf,
  declaredBy,
  forThisRun,
  type Found,
  type Input,
  inputOf,
  type InputTable,
  isModule,
  type Outcome,
  reuse,
  runAnew,
  type Step,
  type Trace,
} from '@plt/action-cache';
import { writeAtomically } from '@plt/atomic-file';
import { components, isCertain } from '@plt/collection-graph';
import type { CompileReply } from '@plt/racket-bridge';
import { sha1, workspacePath } from '@plt/workspace-files';
import { expandedPieces } from './bytecode-search.ts';
import { recordedDep } from './dep-files.ts';
import { withEarlierCode } from './earlier-code.ts';
import type { Freshness } from './freshness.ts';
import { importsOf, type Imports } from './imports.ts';
import { PACKAGE_NAME, packageNamesOf, placeOf } from './place.ts';
import { removeBytecode } from './prune.ts';
import type { ModuleRecord, StampParts } from './records.ts';
import { stampFrom } from './stamps.ts';
import { withoutTestAndMain } from './submodules.ts';
import { takenBy } from './taken.ts';

type Result = StampParts & Pick<ModuleRecord, 'bytecode' | 'dep' | 'depParts' | 'depFor' | 'milliseconds'>;
type Compiled = Pick<CompileReply, 'fault' | 'observation' | 'machineCode' | 'uses' | 'interface'> & {
  milliseconds: number;
};
type Settle = (module: string) => Promise<unknown>;

/** Racket reads this whenever it names a source for a contract, though it fetches nothing. */
const PLANET_SERVER = 'PLTPLANETURL';

export class ModuleCache {
  readonly #freshness: Freshness;
  readonly #store: ActionStore & { hasRemote: boolean };
  readonly #actions = new Map<string, Action<Result>>();
  /** Lookups that missed, with all of the module's imports settled. */
  readonly #missed = new Set<string>();
  readonly #predictions = new Map<string, string>();
  readonly #compiled = new Set<string>();
  /** Modules whose interface the store has never seen. None of their dependents can be on the remote. */
  readonly #novel = new Set<string>();

  constructor(freshness: Freshness, store: ActionStore & { hasRemote: boolean }) {
    this.#freshness = freshness;
    this.#store = store;
  }

  get hasRemote(): boolean {
    return this.#store.hasRemote;
  }

  actionFor(file: string): Action<Result> {
    const known = this.#actions.get(file);
    if (known) return known;
    const { inputs, placement } = this.#freshness;
    const { workspace } = inputs;
    const action = new Action<Result>(checkoutOf(inputs), this.#store, {
      name: ['module', placement.mode, file, workspace.ownerOf(file)?.collection],
      key: { [file]: inputs.hash(file), [PACKAGE_NAME]: packageNamesOf(workspace, file) },
      source: file,
      env: inputs.environmentFor(file),
      modules: this.#freshness,
      declared: declaredBy(workspace.ownerOf(file), file),
      ignoresLocale: true,
      isPartOfSetup: true,
      needsAllWrites: true,
    });
    this.#actions.set(file, action);
    return action;
  }

  /** Asks the remote for all of them at once, so that round trips do not add up along a chain of imports. */
  prefetch(files: string[]): void {
    if (this.#store.hasRemote)
      for (const file of files) this.actionFor(file).prefetch(this.#predictionFor(file));
  }

  /** `settle` brings an import up to date. Without it, only results whose imports are settled are found. */
  find(file: string, settle?: Settle): Promise<Found<Result> | undefined> {
    return this.#reuse(file, settle, () => true);
  }

  async #reuse(
    file: string,
    settle: Settle | undefined,
    restore: Step<Result>['restore'],
  ): Promise<Found<Result> | undefined> {
    if (this.#missed.has(file)) return undefined;
    const freshness = this.#freshness;
    let conclusive = true;
    const settleImport = async (key: string): Promise<void> => {
      await settle?.(freshness.inputs.moduleOf(key) ?? key);
      conclusive &&= freshness.stampOf(key) !== undefined;
    };
    const search: Step<Result>['search'] = {
      prediction: this.#store.hasRemote ? this.#predictionFor(file) : undefined,
      novel: this.#isNovel(file),
      settle: (key) => (freshness.stampOf(key) ? undefined : settleImport(key)),
    };
    const found = await reuse({ action: this.actionFor(file), search, restore });
    if (!found && conclusive) this.#missed.add(file);
    return found;
  }

  /** Whether the local folder has any result for this source, whatever it was compiled against. */
  async isKnownHere(file: string): Promise<boolean> {
    const action = this.actionFor(file);
    return (await action.find({ novel: true })) !== undefined || action.differing.length > 0;
  }

  /** Writes the module's bytecode from the store, and gives its record. Undefined if the store has none that fits. */
  async restore(file: string, settle?: Settle): Promise<ModuleRecord | undefined> {
    const found = await this.#reuse(file, settle, (stored) => {
      const { zo, dep } = stored.files;
      if (!zo || !dep || sha1(zo) !== stored.result?.bytecode || !this.actionFor(file).restore(stored))
        return false;
      removeBytecode(this.#freshness, file);
      writeAtomically(this.#pathOf(file, 'zo'), zo);
      // One that names files of the checkout is written from the record.
      if (!stored.result.depParts) writeAtomically(this.#pathOf(file, 'dep'), dep);
      return true;
    });
    return found && this.#recordOf(file, found.result, found.trace);
  }

  /** Stores the bytecode that `work` writes, and gives its record. Undefined if it has written none. */
  async compile<Work extends Compiled>(
    file: string,
    work: (earlier: string | undefined) => Promise<Work>,
  ): Promise<[Work, ModuleRecord | undefined]> {
    const action = this.actionFor(file);
    const owner = this.#freshness.inputs.workspace.ownerOf(file);
    const declared = action.current.tableOf(declaredBy(owner, file).inputs ?? []);
    let done!: Work;
    const run = async (): Promise<Outcome<Result> | undefined> => {
      done = await withEarlierCode(this.#freshness.inputs.workspace.root, await action.nearestFiles(), work);
      // For a source that is gone, Racket may neither complain nor write anything.
      const isWritten = !done.fault && existsSync(this.#pathOf(file, 'zo'));
      return isWritten ? this.#outcomeOf(file, done, declared) : undefined;
    };
    const { made, trace } = await runAnew({ kind: 'module', name: file, action, run });
    if (made) this.#recordCompiled(file, made.result);
    return [done, made && this.#recordOf(file, made.result, forThisRun(action.current, trace))];
  }

  #outcomeOf(
    file: string,
    {
      observation: seen,
      milliseconds,
      machineCode = new Uint8Array(),
      uses,
      interface: interfaceHash,
    }: Compiled,
    declared: InputTable,
  ): Outcome<Result> {
    const freshness = this.#freshness;
    const { inputs } = freshness;
    const { root } = inputs.workspace;
    const [zo, dep] = [
      readFileSync(this.#pathOf(file, 'zo')),
      readFileSync(this.#pathOf(file, 'dep'), 'utf8'),
    ];
    const imports = importsOf(freshness, file, dep, seen);
    const parts = this.#stampPartsOf(file, zo, imports, declared, interfaceHash);
    const result: Result = {
      bytecode: sha1(zo),
      ...recordedDep(dep, root),
      ...parts,
      depFor: stampFrom(parts, freshness).hash,
      milliseconds: Math.round(milliseconds),
    };
    const registered = imports.files
      .map((key) => inputs.hashes.absolute(inputs.resolve(key) ?? key))
      .filter((path) => !seen.written.includes(path))
      .map((path) => ({ kind: 'file' as const, path, value: inputs.hashes.of(workspacePath(root, path)) }));
    return {
      observation: {
        ...seen,
        modules: [],
        paths: [...seen.paths, ...registered].filter(
          ({ kind, path }) => path !== inputs.hashes.absolute(file) || kind === 'time' || kind === 'mode',
        ),
        variables: seen.variables.filter((name) => name !== PLANET_SERVER),
      },
      inputs: takenBy(freshness, file, parts, { uses, observation: seen }),
      expanded: expandedPieces(zo),
      result,
      files: { zo, dep: Buffer.from(result.depParts ? '' : dep), index: Buffer.from(machineCode) },
      uncacheable:
        inputs.hashNow(file) === inputs.hash(file)
          ? undefined
          : { kind: 'changed', input: { kind: 'file', subject: file } },
    };
  }

  /** A dependent observes for itself what this module's macros load and read, but not what has to be declared. */
  #stampPartsOf(
    file: string,
    zo: Buffer,
    imports: Imports,
    declared: InputTable,
    interfaceHash?: string,
  ): StampParts {
    const { inputs, placement } = this.#freshness;
    const { required, imported, loaded } = imports;
    const own = (hash: string): string => sha1(JSON.stringify([file, hash, declared]));
    // A test loads an omitted module's whole source, and coverage numbers the probes of a whole file.
    const isDivisible = placement.flavour === 'setup' && !imports.importsOwnTestOrMain;
    const keys = [...new Set([...required, ...loaded])];
    return {
      stamp: own(sha1(zo)),
      importStamp: own(sha1(isDivisible ? withoutTestAndMain(zo) : zo)),
      interface: isDivisible && interfaceHash !== undefined ? own(interfaceHash) : undefined,
      imports: keys,
      loaded: loaded.filter((key) => !required.includes(key)),
      onlyToRun: isDivisible ? required.filter((key) => !imported.includes(key)) : [],
      whole: keys.filter((key) => imports.whole.has(inputs.moduleOf(key) ?? '')),
    };
  }

  #recordOf(file: string, result: Result, trace: Trace): ModuleRecord {
    const { inputs } = this.#freshness;
    const [taken, others]: [InputTable, InputTable] = [{}, {}];
    for (const [name, value] of Object.entries(trace.inputs))
      (isModule(inputOf(name)) ? taken : others)[name] = value;
    return {
      ...result,
      toolchain: inputs.toolchain,
      place: placeOf(inputs.workspace, file),
      source: inputs.hash(file),
      taken,
      trace: { ...trace, inputs: others },
    };
  }

  #pathOf(file: string, suffix: 'zo' | 'dep'): string {
    const { inputs, placement } = this.#freshness;
    return inputs.hashes.absolute(placement.fileOf(file, suffix));
  }

  /** Covers the sources that the scan expects the module to depend on. */
  #predictionFor(file: string): string | undefined {
    const { inputs } = this.#freshness;
    const known = this.#predictions;
    const linked = (module: string): string[] =>
      (inputs.workspace.modules.get(module)?.links ?? []).flatMap(({ to }) => to ?? []);
    const unhashed = (module: string): string[] => linked(module).filter((each) => !known.has(each));
    for (const members of known.has(file) ? [] : components([file], unhashed)) {
      const parts = members
        .sort()
        .map((module) => [inputs.hash(module), linked(module).map((each) => known.get(each))]);
      for (const module of members) known.set(module, sha1(JSON.stringify(parts)));
    }
    return known.get(file);
  }

  /** An import that only its `test` or `main` needs is nothing to its dependents. */
  #recordCompiled(file: string, parts: StampParts): void {
    const { covered } = stampFrom(parts, this.#freshness);
    const moduleOf = (key: string): string => this.#freshness.inputs.moduleOf(key) ?? '';
    const isNews = (input: Input): boolean =>
      input.kind === 'interface' &&
      covered.includes(input.subject) &&
      this.#compiled.has(moduleOf(input.subject));
    if (covered.some((key) => this.#novel.has(moduleOf(key))) || this.actionFor(file).differing.some(isNews))
      this.#novel.add(file);
    this.#compiled.add(file);
  }

  #isNovel(file: string): boolean {
    const links = this.#freshness.inputs.workspace.modules.get(file)?.links ?? [];
    return links.some((link) => isCertain(link) && this.#novel.has(link.to ?? ''));
  }
}
