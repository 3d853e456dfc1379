import { isAbsolute } from 'node:path';
import { components, sha1 } from '@plt/collection-graph';
import { compiledFile, type Stamp } from '@plt/racket-bridge';
import type { Inputs } from '../../session/inputs.ts';
import { makeUsable } from './make-usable.ts';
import type { RecordStore } from './records.ts';

/** Why a module must be compiled. */
export type Cause =
  | { kind: 'new' | 'source' | 'bytecode' | 'checkout' }
  | { kind: 'toolchain'; was: string }
  | { kind: 'file' | 'variable' | 'installed' | 'import'; name: string };

/** Decides which bytecode is current, from content alone. */
export class Freshness {
  /** The modules known to be current. */
  readonly stamps = new Map<string, Stamp>();
  readonly inputs: Inputs;
  readonly records: RecordStore;
  readonly #repairs: boolean;
  readonly #ownCauses = new Map<string, Cause | undefined>();

  /** With `repairs` off, nothing on disk is changed. */
  constructor(inputs: Inputs, records: RecordStore, repairs = true) {
    this.inputs = inputs;
    this.records = records;
    this.#repairs = repairs;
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
    return stale;
  }

  /** The workspace modules that a module was compiled against, unless it has changed itself since then. */
  recordedImports(file: string): string[] {
    return this.#ownCause(file) ? [] : this.importsOf(file);
  }

  importsOf(file: string): string[] {
    return Object.keys(this.records.get(file)?.imports ?? {}).flatMap(
      (key) => this.inputs.moduleOf(key) ?? [],
    );
  }

  /** Undefined if the module is current. Its workspace imports must have been settled first. */
  causeOf(file: string): Cause | undefined {
    const own = this.#ownCause(file);
    if (own) return own;
    for (const [key, hash] of Object.entries(this.records.get(file)?.imports ?? {})) {
      if (this.stampOf(key)?.hash === hash) continue;
      const module = this.inputs.moduleOf(key);
      return module === undefined ? { kind: 'installed', name: key } : { kind: 'import', name: module };
    }
    return undefined;
  }

  /** Undefined for a workspace module that is not known to be current. */
  stampOf(key: string): Stamp | undefined {
    const file = this.inputs.resolve(key);
    return file === undefined || isAbsolute(file)
      ? this.inputs.installation.stampOf(file)
      : this.stamps.get(file);
  }

  /** Takes a module's record as current. Its stamp covers all beneath it, since macros and inlining reach far. */
  accept(file: string): void {
    const record = this.records.get(file);
    if (!record || this.stamps.has(file)) return;
    const hash = sha1(JSON.stringify([file, record.bytecode, Object.values(record.imports), record.env]));
    const importTimes = Object.keys(record.imports).map((key) => this.stampOf(key)?.time ?? 0);
    this.stamps.set(file, {
      hash,
      time: this.#repairs ? makeUsable(this.inputs.hashes, file, record, importTimes) : 0,
    });
  }

  #ownCause(file: string): Cause | undefined {
    if (!this.#ownCauses.has(file)) this.#ownCauses.set(file, this.#findOwnCause(file));
    return this.#ownCauses.get(file);
  }

  #findOwnCause(file: string): Cause | undefined {
    const { inputs } = this;
    const record = this.records.get(file);
    if (!record) return { kind: 'new' };
    if (record.toolchain !== inputs.toolchain) return { kind: 'toolchain', was: record.toolchain };
    if (record.source !== inputs.hash(file)) return { kind: 'source' };
    const { files = {}, probes = {}, env = {} } = record;
    const declared = inputs.workspace.ownerOf(file)?.declaredInputs ?? [];
    const changed =
      [...Object.keys(files), ...declared].find((name) => files[name] !== inputs.hash(name)) ??
      Object.keys(probes).find((name) => probes[name] !== inputs.workspace.tree.has(name));
    if (changed !== undefined) return { kind: 'file', name: changed };
    const variable = [...Object.keys(env), ...inputs.variablesOf(file)].find(
      (name) => env[name] !== inputs.variable(name),
    );
    if (variable !== undefined) return { kind: 'variable', name: variable };
    if (record.checkout && record.checkout !== sha1(inputs.workspace.root)) return { kind: 'checkout' };
    const intact =
      inputs.hashes.of(compiledFile(file, 'zo')) === record.bytecode &&
      (record.depParts !== undefined || inputs.hashes.of(compiledFile(file, 'dep')) === record.dep);
    return intact ? undefined : { kind: 'bytecode' };
  }
}
