import type { Info } from '@plt/info-reader';
import type { UserError } from '@plt/user-error';
import type { SourceTree } from '@plt/workspace-files';
import type { Reference } from './scan/scan-forms.ts';

export interface GraphOptions {
  /** Folders whose subfolders are collections. Default: `collects`. */
  collects?: string[];
  /** Folders of modules that are in no collection, each a project. `*` stands for any part of one name. */
  folders?: string[];
  /** Folders of packages or collections that are left out. */
  exclude?: string[];
  /** The name of a package at the root. Default: the repository's. */
  packageName?: string;
  /** Gives the `module-suffixes` of packages outside the workspace. Called only where they could matter. */
  installedSuffixes?: () => Promise<string[]>;
  /** Folders that hold the build's own outputs. They are never searched. */
  outputFolders?: string[];
  /** The environment that info files see. */
  env?: NodeJS.ProcessEnv;
  planet?: PlanetPackages;
  catalog?: CatalogPackages;
}

/** The locked catalog packages, as the graph needs them: for every platform, and every version of Racket. */
export interface CatalogPackages {
  /** Differs whenever `packages` may differ. */
  identity: string;
  packages: CatalogPackage[];
}

export interface CatalogPackage extends Package {
  collections: string[];
  /** Its modules, as collection paths. */
  supplies: ReadonlySet<string>;
  /** It holds only manuals, so declaring it makes nothing depend on it. */
  isManual: boolean;
  /** For a package with no code of its own: those that are meant by declaring it. */
  standsFor: string[];
  /** The workspace uses it as a tool, so its `raco` commands are compiled though no package declares it. */
  isTool: boolean;
}

/** The locked PLaneT packages, as the graph needs them. */
export interface PlanetPackages {
  /** Differs whenever `packages` or what `resolve` gives may differ. */
  identity: string;
  /** `dependencies` are the folders of other locked packages. */
  packages: { name: string; root: string; dependencies: string[] }[];
  /** The file that a written `(planet …)` path names. Throws a `UserError` if it is not locked. */
  resolve(modulePath: string): string;
}

export interface Package {
  name: string;
  root: string;
  /** Its subfolders are collections; otherwise it is one itself. */
  multi: boolean;
  /** The packages that its info file declares in `deps`, `build-deps` and `implies`. */
  dependencies: string[];
}

export interface Archive {
  name: string;
  file: string;
  /** Where it is unpacked. */
  directory: string;
  /** Whether `directory` holds exactly this archive's files. */
  unpacked: boolean;
  /** The top-level collections that its header asks to have set up. */
  setupCollections: string[];
  error?: UserError;
}

/** A top-level collection folder, before its files are looked at. */
export interface Folder {
  root: string;
  /**
   * `planet`: a locked PLaneT package, which only `planet` paths reach. `plain`: a folder of modules in no collection,
   * which only file paths reach, and which stands for its own package.
   */
  kind: 'collection' | 'plain' | 'planet';
  /** Undefined for a PLaneT package, and empty for a plain folder. */
  collection: string | undefined;
  /** @deprecated Use `kind`. */
  plain?: true;
  package: Package;
  archive?: Archive;
  /** Set for a collection of a locked catalog package, which has files only once it is fetched. */
  locked?: CatalogPackage;
  /** Faults that fail this folder's tasks, and nothing else. */
  errors: UserError[];
}

export interface CollectionInfo {
  /** The path of the collection or sub-collection that the info file describes. */
  collection: string[];
  directory: string;
  info: Info;
  /** Its `compile-omit-paths` is `'all`, which also keeps it out of the info-domain. */
  omitted: boolean;
}

/** What an info file's `compile-inputs` and `compile-env` say of its own folder, and of those below it. */
export interface Declaration {
  directory: string;
  inputs: string[];
  env: string[];
}

export interface Project extends Folder {
  name: string;
  infos: CollectionInfo[];
  /** Every file in the folder, bytecode aside. */
  files: string[];
  /** Those behind a symbolic link, which Nx does not follow. */
  linked: string[];
  /** Those that are modules by their suffix, omitted ones too. */
  sources: string[];
  /** Other files that are modules, by their first line or by `test-include-paths`. Manuals are among them. */
  otherModules: string[];
  /** Folders inside it that are not its own: other projects, outputs and worktrees. */
  foreign: string[];
  /** What is probably a mistake, and fails nothing. */
  warnings: UserError[];
  /** Folders that can hold bytecode of this project. */
  directories: string[];
  /** What to compile. Racket then compiles whatever these need. */
  modules: string[];
  /** This project's modules that some compiled module may load, those in no collection included. */
  reached: string[];
  /** Other files that compiling may read. */
  inputs: string[];
  /** The `compile-inputs` of its info files. A name that ends in `/` stands for a folder's list of names. */
  declaredInputs: string[];
  /** The `compile-env` of its info files. */
  declaredEnv: string[];
  /** The same two, for each info file that has either. */
  declarations: Declaration[];
  /** Environment variables that its info files and compile-time code read. */
  env: string[];
  /** Files, and collections with a final `/`, that would change what a `require` means if they were there. */
  absent: string[];
  /** Modules from outside the workspace: collection paths, and absolute file names. */
  external: string[];
  /** Some compiled module is not made of S-expressions. */
  opaque: boolean;
  /** Every project that one of its files refers to. */
  dependencies: string[];
  /** Those that compiling needs. */
  compileDependencies: string[];
  /** Archives to unpack first. */
  archives: Archive[];
}

/** Projects that compile together: one project, or all of a cycle. */
export interface Unit {
  /** The first of `projects`. Its task compiles them all. */
  name: string;
  projects: Project[];
  dependencies: Unit[];
}

export interface Link extends Reference {
  /** The file that holds the reference: the module, or a file that it includes. */
  from: string;
  /** The workspace file that it resolves to. */
  to: string | undefined;
}

export interface Module {
  links: Link[];
  /** Files that it includes, or that its macros may read. */
  inputs: string[];
  env: string[];
  /** Workspace files that it uses only when it runs. */
  runUses: string[];
  /** Its macros read files whose names they work out. */
  readsFiles: boolean;
  /** Why it must not be compiled: it requires a PLaneT package that is not locked. */
  refusal?: UserError;
  opaque: boolean;
}

export interface Workspace {
  root: string;
  tree: SourceTree;
  projects: Project[];
  /** Its own packages with an info file, those that have no collection too. */
  packages: Package[];
  /** Dependencies before their dependents. */
  units: Unit[];
  archives: Archive[];
  modules: ReadonlyMap<string, Module>;
  /** Modules that are in no project, and that no project requires. */
  uncovered: string[];
  /** The folders in which a `project.json` or a `package.json` configures an Nx project. */
  nxFolders: string[];
  /** The files that had no cached scan. */
  scanned: string[];
  project(name: string): Project | undefined;
  unitOf(project: Project): Unit;
  /** The project whose task writes the file's bytecode. */
  ownerOf(file: string): Project | undefined;
  /** The workspace file for a collection path such as `tally/main.rkt`. */
  findLibrary(path: string): string | undefined;
}
