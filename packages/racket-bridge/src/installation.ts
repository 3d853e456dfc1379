import { readdirSync, type Stats } from 'node:fs';
import { readIfPresent } from '@plt/atomic-file';
import { closure, scanModule, spellings } from '@plt/collection-graph';
import { dirname, join, resolve } from '@plt/system';
import { type FileHashes, isWithin, sha1, STATE_FOLDER } from '@plt/workspace-files';
import { bytecodePlaces, parseDepFile } from './dep-file.ts';
import { readPrivateInstalls, type PrivateInstalls } from './private-installs.ts';
import { readLinks, readPackages, type CollectionLink, type InstalledPackage } from './tables.ts';
import type { Toolchain } from './toolchain.ts';
import { addonOf, linksOfScope, userLinksOf } from './user-links.ts';

/** Changes when a module's meaning may have. `time` is that of its bytecode. */
export interface Stamp {
  /** Of a module's bytecode and that of all that it requires, each file whole. */
  hash: string;
  /** For a workspace module: the same, less the `test` and `main` submodules that nothing in the file requires. */
  ofFile?: string;
  /** The same, less its own `test` and `main` too. It is all that importing the module can depend on. */
  ofImport?: string;
  /** What a compilation can tell of it and of all that it requires, without using any of them. */
  interface?: string;
  /** Its own bytecode alone, less its `test` and `main`. It serves only together with `interface`. */
  own?: string;
  time: number;
}

export interface InstalledImport {
  /** Its collection path, if it is named by one. */
  library?: string;
  /** The installed file that it leads to. */
  to: string | undefined;
}

/** An add-on folder for the packages of the distribution that a minimal Racket lacks. */
export const SUPPLEMENT_FOLDER = `${STATE_FOLDER}/distribution`;

const ABSENT: Stamp = { hash: '', time: 0 };

/** One look at the modules outside the workspace: Racket's own, and the user's packages. */
export class Installation {
  readonly toolchain: Toolchain;
  /** The user's links, but for those into the workspace, which has its own. */
  readonly userLinks: CollectionLink[];
  /** Holds the packages of the distribution that have been fetched because this Racket lacks them. */
  readonly supplement: string;
  /** The add-on folders, in the order that they are searched. */
  readonly scopes: string[];
  /** What the user has installed into the workspace's add-on folder. It counts among the user's links and packages. */
  readonly privateInstalls: PrivateInstalls;
  readonly #hashes: FileHashes;
  readonly #replaced: string[];
  readonly #core: Map<string, string[]>;
  readonly #linked: Map<string, string[]>;
  readonly #found = new Map<string, string | undefined>();
  readonly #stats = new Map<string, Stats | undefined>();
  readonly #stamps = new Map<string, Stamp>();
  readonly #imports = new Map<string, InstalledImport[]>();
  #ownPackages: InstalledPackage[] | undefined;

  constructor(
    toolchain: Toolchain,
    hashes: FileHashes,
    isWorkspaceFolder: (absolute: string) => boolean,
    workspacePackages: ReadonlySet<string> = new Set(),
  ) {
    const { user, version, collectionPaths, linksFiles } = toolchain;
    const root = (directory: string): CollectionLink => ({ collection: undefined, directory });
    this.toolchain = toolchain;
    this.#hashes = hashes;
    this.supplement = join(hashes.root, SUPPLEMENT_FOLDER, toolchain.installationName);
    this.scopes = [this.supplement, user];
    this.privateInstalls = readPrivateInstalls(addonOf(hashes.root, toolchain), version);
    this.#replaced = this.#scopedPackages().flatMap(({ name, directory }) =>
      workspacePackages.has(name) || this.privateInstalls.packages.some((each) => each.name === name)
        ? directory
        : [],
    );
    this.userLinks = [
      ...linksOfScope(this.supplement, version),
      ...userLinksOf(toolchain),
      ...this.privateInstalls.links,
    ].filter(
      ({ directory }) =>
        hashes.stat(directory)?.isDirectory() && !isWorkspaceFolder(directory) && !this.isReplaced(directory),
    );
    this.#core = indexCollections([collectionPaths.map(root)]);
    this.#linked = indexCollections([this.userLinks, ...linksFiles.map((file) => readLinks(file, version))]);
  }

  /** The installed folders of a top-level collection, in the order that Racket searches them. */
  foldersOf(collection: string): string[] {
    return [...(this.#core.get(collection) ?? []), ...(this.#linked.get(collection) ?? [])];
  }

  /** The file for a collection path in Racket's own `collects` or in PLTCOLLECTS, which win over the workspace. */
  findCore(path: string): string | undefined {
    return this.#find('core', this.#core, path);
  }

  find(path: string): string | undefined {
    return this.findCore(path) ?? this.#find('linked', this.#linked, path);
  }

  findFile(path: string): string | undefined {
    return spellings(path).find((file) => this.#stat(file, file) ?? this.#bytecodeOf(file));
  }

  /** Whether the path is in one of the user's packages that the workspace has its own copy of. */
  isReplaced(path: string): boolean {
    return this.#replaced.some((directory) => isWithin(path, directory));
  }

  userPackages(): InstalledPackage[] {
    return [...this.#scopedPackages(), ...this.privateInstalls.packages];
  }

  packages(): InstalledPackage[] {
    this.#ownPackages ??= this.toolchain.packageFolders.flatMap(readPackages);
    return [...this.userPackages(), ...this.#ownPackages];
  }

  /** Stands for all installed packages, where it is not known which are used. */
  catalogHash(): string {
    return sha1(
      this.packages()
        .map(({ name, checksum }) => `${name} ${checksum}`)
        .sort()
        .join('\n'),
    );
  }

  /**
   * The installation's `.dep` files vouch for all that their modules require, so those are not followed.
   * The user's packages can be edited without being compiled, so theirs are.
   */
  stampOf(file: string | undefined): Stamp {
    if (file === undefined) return ABSENT;
    let stamp = this.#stamps.get(file);
    if (stamp) return stamp;
    const used = [
      ...closure([file], (module) =>
        this.isOwn(module) && this.#bytecodeOf(module) ? [] : this.#usedBy(module),
      ),
    ];
    const bytecode = this.#bytecodeOf(file);
    stamp = {
      hash: sha1(
        used
          .map((module) => this.#hashOf(module))
          .sort()
          .join(),
      ),
      time: bytecode === undefined ? 0 : (this.#stat(bytecode, file)?.mtimeMs ?? 0),
    };
    this.#stamps.set(file, stamp);
    return stamp;
  }

  /** What an installed module needs: by its `.dep` file, and by its source if that has changed since. */
  importsOf(file: string): InstalledImport[] {
    let imports = this.#imports.get(file);
    if (imports) return imports;
    const dep = readIfPresent(this.#bytecodeOf(file)?.replace(/zo$/, 'dep') ?? '');
    const recorded = dep && parseDepFile(dep.toString());
    const current = recorded?.sourceHash === this.#hashes.of(file);
    const scanned = current ? [] : scanModule(readIfPresent(file) ?? new Uint8Array()).references;
    imports = [...(recorded?.dependencies ?? []), ...scanned].flatMap(({ kind, path }): InstalledImport[] => {
      if (kind === 'planet') return [];
      return [
        kind === 'lib'
          ? { library: path, to: this.find(path) }
          : { to: this.findFile(resolve(dirname(file), path)) },
      ];
    });
    this.#imports.set(file, imports);
    return imports;
  }

  /** Whether the file is part of the installation itself, and not of the user's packages. */
  isOwn(file: string): boolean {
    const { folders, packageFolders } = this.toolchain;
    return [folders.collects, ...packageFolders].some((folder) => isWithin(file, folder));
  }

  /** Whether the file is part of an installed package, the user's included. */
  holds(file: string): boolean {
    return this.isOwn(file) || this.userLinks.some(({ directory }) => isWithin(file, directory));
  }

  #scopedPackages(): InstalledPackage[] {
    return this.scopes.flatMap((scope) => readPackages(join(scope, 'pkgs')));
  }

  #hashOf(file: string): string {
    const bytecode = this.#bytecodeOf(file);
    const compiled = bytecode === undefined ? [] : [bytecode, bytecode.replace(/zo$/, 'dep')];
    return [file, ...compiled].map((path) => this.#hashes.of(path, this.#stat(path, file))).join();
  }

  #usedBy(file: string): string[] {
    return this.importsOf(file).flatMap(({ to }) => to ?? []);
  }

  #bytecodeOf(file: string): string | undefined {
    return this.#remember(`bytecode ${file}`, () =>
      bytecodePlaces(file, this.toolchain.compiledRoots).find((path) => this.#stat(path, file)),
    );
  }

  #find(tier: string, index: ReadonlyMap<string, string[]>, path: string): string | undefined {
    const slash = path.indexOf('/');
    const folders = index.get(path.slice(0, slash));
    if (!folders) return undefined;
    return this.#remember(`${tier} ${path}`, () => {
      const candidates = folders.map((folder) => folder + path.slice(slash));
      return (
        candidates.flatMap(spellings).find((file) => this.#stat(file, file)) ??
        candidates.flatMap(spellings).find((file) => this.#bytecodeOf(file))
      );
    });
  }

  /** Of a module's source or bytecode. The installation's stay as they are, and most tries are in no existing folder. */
  #stat(path: string, module: string): Stats | undefined {
    if (!this.isOwn(module)) return this.#hashes.stat(path);
    const once = (each: string): Stats | undefined => {
      if (!this.#stats.has(each)) this.#stats.set(each, this.#hashes.stat(each));
      return this.#stats.get(each);
    };
    return once(dirname(path)) && once(path);
  }

  #remember(key: string, search: () => string | undefined): string | undefined {
    if (!this.#found.has(key)) this.#found.set(key, search());
    return this.#found.get(key);
  }
}

/** Within one links file, Racket tries named links before roots. */
function indexCollections(files: CollectionLink[][]): Map<string, string[]> {
  const index = new Map<string, string[]>();
  const add = (collection: string, directory: string): unknown =>
    index.get(collection)?.push(directory) ?? index.set(collection, [directory]);
  for (const links of files) {
    for (const { collection, directory } of links) if (collection !== undefined) add(collection, directory);
    for (const { collection, directory } of links) {
      if (collection === undefined)
        for (const name of subfolders(directory)) add(name, `${directory}/${name}`);
    }
  }
  return index;
}

function subfolders(directory: string): string[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).flatMap((entry) =>
      entry.isFile() ? [] : entry.name,
    );
  } catch {
    // Racket passes over a link whose folder is gone.
    return [];
  }
}
