import type { InputTable, Trace } from '@plt/action-cache';
import { readJsonIfSound, shapes, writeIfChanged } from '@plt/atomic-file';
import type { Project, Workspace } from '@plt/collection-graph';
import { join } from '@plt/system';
import { RECORDS_FOLDER, recordsFile } from '@plt/workspace-session';

/** A module's stamp is made of these and of its imports' stamps. A key is `lib:` and a collection path, or a file's path. */
export interface StampParts {
  /** Hashes of its own bytecode: all of it, and that outside its `test` and `main` submodules. */
  stamp: string;
  importStamp: string;
  /** Of its own interface. Absent if it counts whole for its dependents. */
  interface?: string;
  /** The keys of the modules that it requires or has loaded. */
  imports: string[];
  /** Those of them that only its macros have loaded. */
  loaded: string[];
  /** Those that only its `test` and `main` submodules require. */
  onlyToRun: string[];
  /** Those that count with their own `test` and `main` submodules. */
  whole: string[];
}

/**
 * Everything that one module's bytecode was made from. It travels with the bytecode, through the store and through
 * Nx's cache, so it holds no path of the checkout and no variable's value.
 */
export interface ModuleRecord extends StampParts {
  /** Racket's identity and the plugin's build. */
  toolchain: string;
  /** The collection and the package by which bytecode names its source. */
  place: string;
  /** Hashes of the source, and of the `.zo` and `.dep` files that were written. */
  source: string;
  bytecode: string;
  dep: string;
  /** The stamp's `hash` when the `.dep` file was written. */
  depFor: string;
  /** What it took from other modules. */
  taken: InputTable;
  /** All else that it used, and what its macros wrote. */
  trace: Trace;
  /** For a `.dep` file that names workspace files by absolute path: its text, split at the root's. */
  depParts?: string[];
  milliseconds: number;
}

export type Records = Record<string, ModuleRecord>;

const { fields, optional, table, text } = shapes;
const RECORDS = table(
  fields({ taken: optional(fields({})), trace: optional(fields({ inputs: fields({}) })), stamp: text }),
);

/** A damaged file vouches for nothing, so its modules are compiled again. */
export function readRecords(file: string): Records {
  const records = (readJsonIfSound(file, RECORDS) ?? {}) as Records;
  // An older build's record lacks some fields. It is stale, but still says which bytecode is ours.
  for (const record of Object.values(records)) {
    record.trace ??= { inputs: {} };
    if (!Array.isArray(record.imports)) record.imports = Object.keys(record.imports ?? {});
  }
  return records;
}

/** The records of all modules, stored in one file for each project. */
export class RecordStore {
  readonly #workspace: Workspace;
  readonly #folder: string;
  readonly #byProject = new Map<Project, Records>();
  readonly #keepers = new Map<string, Project>();
  readonly #changed = new Set<Project>();

  constructor(workspace: Workspace, folder = RECORDS_FOLDER) {
    this.#workspace = workspace;
    this.#folder = folder;
    for (const project of workspace.projects) {
      const records = readRecords(join(workspace.root, recordsFile(project.name, folder)));
      this.#byProject.set(project, records);
      for (const file of Object.keys(records)) {
        if (!this.#keepers.has(file) || workspace.ownerOf(file) === project) this.#keepers.set(file, project);
      }
    }
  }

  get(file: string): ModuleRecord | undefined {
    const keeper = this.#keepers.get(file);
    return keeper && this.#byProject.get(keeper)?.[file];
  }

  /** The modules that a project has records of. */
  filesOf(project: Project): string[] {
    return Object.keys(this.#byProject.get(project) ?? {});
  }

  keeperOf(file: string): Project | undefined {
    return this.#keepers.get(file);
  }

  /** A module that no project owns is kept by `user`, the project that needed it. */
  set(file: string, record: ModuleRecord, user: Project): void {
    const keeper = this.#workspace.ownerOf(file) ?? user;
    this.delete(file);
    this.#keepers.set(file, keeper);
    this.#update(keeper, (records) => Object.assign(records, { [file]: record }));
  }

  replace(file: string, record: ModuleRecord): void {
    const keeper = this.#keepers.get(file);
    if (keeper) this.#update(keeper, (records) => Object.assign(records, { [file]: record }));
  }

  delete(file: string, keeper = this.#keepers.get(file)): void {
    if (!keeper) return;
    if (this.#keepers.get(file) === keeper) this.#keepers.delete(file);
    this.#update(keeper, (records) => Reflect.deleteProperty(records, file));
  }

  save(): void {
    for (const project of this.#changed) {
      const entries = Object.entries(this.#byProject.get(project) ?? {}).sort(([a], [b]) => (a < b ? -1 : 1));
      writeIfChanged(
        join(this.#workspace.root, recordsFile(project.name, this.#folder)),
        JSON.stringify(Object.fromEntries(entries)),
      );
    }
    this.#changed.clear();
  }

  #update(project: Project, change: (records: Records) => unknown): void {
    change(this.#byProject.get(project) ?? {});
    this.#changed.add(project);
  }
}
