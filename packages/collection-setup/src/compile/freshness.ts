import {
  declaredBy,
  isCircumstance,
  type Change,
  changesSince,
  CurrentInputs,
  checkoutOf,
  inputOf,
  valueInStamp,
} from '@plt/action-cache';
import { components } from '@plt/collection-graph';
import type { Stamp } from '@plt/racket-bridge';
import { DerivedTable } from '@plt/workspace-files';
import type { Inputs } from '@plt/workspace-session';
import { updateDep } from './dep-files.ts';
import { makeUsable } from './make-usable.ts';
import { placeOf } from './place.ts';
import { Placement, type Flavour } from './placement.ts';
import { RecordStore, type ModuleRecord } from './records.ts';
import { stampFrom, type ModuleStamp } from './stamps.ts';

/** Why a module's bytecode is not current. */
export type Cause =
  | { kind: 'new' | 'source' | 'place' | 'bytecode' }
  | { kind: 'rejected' }
  | { kind: 'toolchain'; was: string }
  | { kind: 'installed' | 'import'; name: string }
  | Change;

export interface FreshnessOptions {
  /** False changes nothing on disk. */
  repairs?: boolean;
  flavour?: Flavour;
  /** Its current modules count as current here. */
  base?: Base;
}

export type Base = Pick<Freshness, 'stamps' | 'importsOf' | 'bytecodeOf'>;

/** Decides which bytecode is current, from content alone. */
export class Freshness {
  /** The modules known to be current. */
  readonly stamps: Map<string, ModuleStamp>;
  readonly inputs: Inputs;
  readonly placement: Placement;
  readonly records: RecordStore;
  /** Hashes of the bytecode that `--verify` has found wrong, which Nx's cache could bring back. */
  readonly rejected: DerivedTable<string>;
  readonly #repairs: boolean;
  readonly #base: Base | undefined;
  readonly #ownCauses = new Map<string, Cause | undefined>();

  constructor(inputs: Inputs, { repairs = true, flavour = 'setup', base }: FreshnessOptions = {}) {
    this.stamps = new Map(base?.stamps);
    this.inputs = inputs;
    this.placement = new Placement(inputs.workspace, inputs.installation.toolchain, flavour);
    this.records = new RecordStore(inputs.workspace, this.placement.recordsFolder);
    this.rejected = new DerivedTable(inputs.workspace.root, 'rejected');
    this.#repairs = repairs;
    this.#base = base;
  }

  /** Every module that has a record. */
  get recorded(): string[] {
    return this.inputs.workspace.projects.flatMap((project) => this.records.filesOf(project));
  }

  /** Checks `files` and all that they were compiled against. Returns the stale ones, dependencies first. */
  check(files: Iterable<string>): Map<string, Cause> {
    const stale = new Map<string, Cause>();
    const unchecked = (file: string): string[] => (this.stamps.has(file) ? [] : this.recordedImports(file));
    for (const file of components(files, unchecked).flat()) {
      const cause = this.stamps.has(file) ? undefined : this.causeOf(file);
      if (cause) stale.set(file, cause);
      else this.accept(file);
    }
    this.records.save();
    return stale;
  }

  /** The workspace modules that a module was compiled against, unless it has changed itself since then. */
  recordedImports(file: string): string[] {
    return this.#ownCause(file) ? [] : this.importsOf(file);
  }

  importsOf(file: string): string[] {
    if (this.#base?.stamps.has(file)) return this.#base.importsOf(file);
    return (this.records.get(file)?.imports ?? []).flatMap((key) => this.inputs.moduleOf(key) ?? []);
  }

  /** The path of a current module's bytecode. */
  bytecodeOf(file: string): string | undefined {
    if (this.#base?.stamps.has(file)) return this.#base.bytecodeOf(file);
    return this.stamps.has(file) ? this.placement.fileOf(file, 'zo') : undefined;
  }

  /** Undefined if the module is current. Its workspace imports must have been settled first. */
  causeOf(file: string): Cause | undefined {
    const own = this.#ownCause(file);
    if (own) return own;
    for (const [name, value] of Object.entries(this.records.get(file)?.taken ?? {})) {
      const { kind, subject: key } = inputOf(name);
      const stamp = this.stampOf(key);
      if (stamp && valueInStamp(stamp, kind) === value) continue;
      const module = this.inputs.moduleOf(key);
      return module === undefined ? { kind: 'installed', name: key } : { kind: 'import', name: module };
    }
    return undefined;
  }

  /** Undefined for a workspace module that is not known to be current. */
  stampOf(key: string): Stamp | undefined {
    const file = this.inputs.moduleOf(key);
    return file === undefined ? this.inputs.installedStamp(key) : this.stamps.get(file);
  }

  /** Takes a module's record as current. */
  accept(file: string): void {
    let record = this.records.get(file);
    if (!record || this.stamps.has(file)) return;
    const stamp = stampFrom(record, this);
    this.stamps.set(file, stamp);
    if (!this.#repairs) return;
    if (record.depFor !== stamp.hash) {
      record = { ...record, ...updateDep(this, file, record), depFor: stamp.hash };
      this.records.replace(file, record);
    }
    const importTimes = record.imports.map((key) => this.stampOf(key)?.time ?? 0);
    stamp.time = makeUsable(this.inputs.hashes, this.placement, file, record, importTimes);
  }

  #ownCause(file: string): Cause | undefined {
    // A record can be removed after its module has been looked at.
    const record = this.records.get(file);
    if (!record) return { kind: 'new' };
    if (!this.#ownCauses.has(file)) this.#ownCauses.set(file, this.#findOwnCause(file, record));
    return this.#ownCauses.get(file);
  }

  #findOwnCause(file: string, record: ModuleRecord): Cause | undefined {
    const { inputs, placement } = this;
    if (record.toolchain !== inputs.toolchain) return { kind: 'toolchain', was: record.toolchain };
    if (record.source !== inputs.hash(file)) return { kind: 'source' };
    if (record.place !== placeOf(inputs.workspace, file)) return { kind: 'place' };
    const change = this.#changeOf(file, record);
    if (change) return change;
    if (this.rejected.get(file) === record.bytecode) return { kind: 'rejected' };
    const intact =
      inputs.hashes.of(placement.fileOf(file, 'zo')) === record.bytecode &&
      (record.depParts !== undefined || inputs.hashes.of(placement.fileOf(file, 'dep')) === record.dep);
    return intact ? undefined : { kind: 'bytecode' };
  }

  #changeOf(file: string, { trace }: ModuleRecord): Cause | undefined {
    const { inputs } = this;
    const declared = declaredBy(inputs.workspace.ownerOf(file), file).inputs;
    const current = new CurrentInputs(checkoutOf(inputs), this, inputs.environmentFor(file));
    const changes = changesSince(current, trace, declared);
    return changes.find((each) => each.kind !== 'input' || !isCircumstance(each.input)) ?? changes[0];
  }
}
