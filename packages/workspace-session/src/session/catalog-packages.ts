import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readIfPresent } from '@plt/atomic-file';
import {
  allDependencies,
  declarationsOf,
  isRemote,
  layoutOf,
  modulesOf,
  pinsOf,
  readLock,
  type Dependency,
  type Description,
  type Lock,
  type OwnPackage,
} from '@plt/catalog-client';
import {
  type CatalogPackage,
  type CatalogPackages,
  closure,
  collecting,
  type Workspace,
} from '@plt/collection-graph';
import { INFO_FILE_NAMES, parseInfo } from '@plt/info-reader';
import type { Environment } from '@plt/racket-bridge';
import { join, relative, resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, STATE_FOLDER } from '@plt/workspace-files';

export const PACKAGES_FOLDER = `${STATE_FOLDER}/pkgs`;

/** Has the fields of an info file, but makes no package: `deps` for plain folders, and `build-deps` for tools. */
export const FOLDERS_DEPS_FILE = 'pkgs.deps';

/** A package of the workspace, or a collection that declares dependencies as one does. */
export interface DeclaringPackage extends OwnPackage {
  root: string;
  infoFile: string;
}

/** The workspace's `pkgs.lock.json`, as the graph sees it. */
export class CatalogLock implements CatalogPackages {
  readonly lock: Lock | undefined;
  readonly identity: string;
  readonly packages: CatalogPackage[];

  constructor(root: string) {
    this.lock = readLock(root);
    const entries = [...(this.lock?.packages ?? [])];
    const tools = this.lock ? toolsIn(root, this.lock) : new Set();
    const isEnclosed = INFO_FILE_NAMES.some((name) => existsSync(join(root, name)));
    this.identity = JSON.stringify([entries, [...tools], isEnclosed]);
    this.packages = entries.map(([name, pkg]) => {
      const layout = layoutOf(pkg);
      const pins = pinsOf(pkg).filter(({ collection }) => collection === layout.collection);
      const folders = pins.flatMap(({ modules }) => Object.keys(modules));
      return {
        name,
        root: rootOf(name, layout.collection, isEnclosed),
        multi: layout.collection === undefined,
        dependencies: [
          ...new Set(
            pinsOf(pkg)
              .flatMap(allDependencies)
              .map((each) => each.name),
          ),
        ],
        collections: [...new Set(folders.filter((folder) => !folder.includes('/')))].sort(),
        supplies: new Set(pins.flatMap(modulesOf)),
        isManual: pins.every((pin) => holdsOnlyManuals(name, pin)),
        isTool: tools.has(name),
        standsFor: pins.flatMap((pin) => standsFor(name, pin)).map((each) => each.name),
      };
    });
  }
}

/**
 * A package at the workspace's root encloses the locked ones. Racket gives a file to the first linked package that
 * contains it, in hash order, and then finds no collection path for it: `.dep` files and bytecode get its absolute
 * path. But Racket first tries the names of the file's folders, so there the folder is named after the collection.
 */
function rootOf(name: string, collection: string | undefined, isEnclosed: boolean): string {
  const folder = `${PACKAGES_FOLDER}/${name}`;
  return isEnclosed && collection !== undefined && collection !== name ? `${folder}/${collection}` : folder;
}

/** A tool's commands are often in a package that it implies or stands for, such as `cover-lib`. */
function toolsIn(root: string, { packages }: Lock): Set<string> {
  const bytes = readIfPresent(join(root, FOLDERS_DEPS_FILE));
  const declared =
    bytes && collecting([], () => declarationsOf(parseInfo(bytes, FOLDERS_DEPS_FILE)).buildDeps);
  return closure(declared?.map(({ name }) => name) ?? [], (name) => {
    const pkg = packages.get(name);
    return (pkg ? pinsOf(pkg) : []).flatMap((pin) => [
      ...pin.implies,
      ...standsFor(name, pin).map((each) => each.name),
    ]);
  });
}

export const isManualFile = (path: string): boolean => /\.scrbl$|\/(scribblings|docs?)\//.test(path);

/** A package named `…-doc` may keep its manuals' own modules anywhere. */
export function holdsOnlyManuals(name: string, description: Description): boolean {
  const modules = modulesOf(description);
  return (
    modules.some((path) => path.endsWith('.scrbl')) && (name.endsWith('-doc') || modules.every(isManualFile))
  );
}

/** `tally` often holds just the manual of `tally-lib`, or nothing at all, and is declared in its place. */
export function standsFor(name: string, description: Description): Dependency[] {
  const { deps, implies, modules } = description;
  if (Object.keys(modules).length === 0) return deps;
  if (!holdsOnlyManuals(name, description)) return [];
  return deps.filter((each) => implies.includes(each.name) || each.name.startsWith(`${name}-`));
}

export interface OwnPackagesOptions {
  /** Leaves out a package with a faulty info file, which is otherwise thrown. */
  onFault?: (error: UserError, root: string) => void;
  /** Contents to take in place of info files. */
  edits?: ReadonlyMap<string, Uint8Array>;
}

export function ownPackages(
  workspace: Workspace,
  env: Environment,
  { onFault, edits }: OwnPackagesOptions = {},
): DeclaringPackage[] {
  const { tree, packages, projects } = workspace;
  const collections = projects
    .filter(
      (project) => project.kind === 'collection' && !project.locked && !packages.includes(project.package),
    )
    .map(({ name, root }) => ({ name, root }));
  const folders = { name: FOLDERS_DEPS_FILE, root: '.' };
  return [...packages, ...collections, folders].flatMap(({ name, root }) => {
    const infoFile = (name === folders.name ? [name] : INFO_FILE_NAMES)
      .map((each) => child(root, each))
      .find((file) => tree.has(file) || edits?.has(file));
    if (infoFile === undefined) return [];
    try {
      const info = parseInfo(edits?.get(infoFile) ?? tree.read(infoFile), infoFile, {
        env,
      });
      const { deps, buildDeps, ...rest } = declarationsOf(info);
      const placed = (each: Dependency): Dependency => fromWorkspace(workspace.root, root, each);
      return {
        ...rest,
        deps: deps.map(placed),
        buildDeps: buildDeps.map(placed),
        name,
        root,
        infoFile,
        locate: info.location,
      };
    } catch (error) {
      if (!onFault || !(error instanceof UserError)) throw error;
      onFault(error, root);
      return [];
    }
  });
}

/** A path in `deps` starts from the package that has it. */
export function fromWorkspace(root: string, folder: string, dependency: Dependency): Dependency {
  const { source } = dependency;
  if (source === undefined || isRemote(source)) return dependency;
  const path = source.startsWith('file://') ? fileURLToPath(source) : source;
  return {
    ...dependency,
    source: `./${relative(root, resolve(root, folder, path))}`.replace(/^\.\/(?=\.\.\/)/, ''),
  };
}
