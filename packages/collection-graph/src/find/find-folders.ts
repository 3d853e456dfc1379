import { posix } from 'node:path';
import { isAlien } from '@plt/archive-format/rules';
import type { Info } from '@plt/info-reader';
import { itemsOf, symbolName, textOf } from '@plt/sexp';
import { basename } from '@plt/system';
import type { UserError } from '@plt/user-error';
import { below, child, type SourceTree } from '@plt/workspace-files';
import type { Archive, Folder, Package } from '../workspace.ts';
import { collecting, infoFileIn, type InfoLookup } from './info-files.ts';
import { isModuleFile, startsAsModule } from './module-files.ts';
import { isWorktree } from './repository.ts';

export interface FolderSearch {
  tree: SourceTree;
  infoIn: InfoLookup;
  /** Folders that belong to no package around them: collects roots and outputs. */
  reserved: string[];
  /** The name of a package at the workspace's root. */
  rootName: string;
  /** That name, if the options give it. It then also names a collection that has no name of its own. */
  statedName: string | undefined;
  /** Each package's `implies`, noted as it is found. A package can have these and no collection. */
  implied: Map<string, string[]>;
  /** Each package, noted as it is found. */
  packages: Package[];
}

/** Whether a subfolder is no part of the package around it. */
export function isForeign({ tree, reserved }: FolderSearch, path: string): boolean {
  return reserved.includes(path) || isWorktree(tree, path);
}

/** Each subfolder of a collects root. Racket is told of the root as if it were a package. */
export function collectsFolders(search: FolderSearch, root: string, given?: string): Folder[] {
  const name = given ?? (root === '.' ? search.rootName : posix.basename(root));
  return subfolders(search, { name, root, multi: true, dependencies: [] }, []);
}

export function packageFolders(search: FolderSearch, root: string, folderName?: string): Folder[] {
  const errors: UserError[] = [];
  const info = search.infoIn(root, errors);
  const packagesIn = (...fields: string[]): string[] =>
    (info && collecting(errors, () => declaredPackages(info, fields))) ?? [];
  const dependencies = packagesIn('deps', 'build-deps', 'implies');
  const declared = info
    ? collecting(errors, () => collectionField(info))
    : apparentCollection(search.tree, root);
  const multi = declared === MULTI;
  const own =
    folderName ?? (root === '.' ? (search.statedName ?? basename(search.tree.root)) : posix.basename(root));
  const collection = typeof declared === 'string' ? declared : own;
  const name = root === '.' && declared !== undefined ? search.rootName : own;
  const owner: Package = { name, root, multi, dependencies };
  search.packages.push(owner);
  search.implied.set(name, packagesIn('implies'));
  return multi
    ? subfolders(search, owner, errors)
    : [{ root, kind: 'collection', collection, package: owner, errors }];
}

/** An archive holds a collects root, one package, or plain folders that are each a collection. */
export function archiveFolders(search: FolderSearch, archive: Archive): Folder[] {
  const { tree } = search;
  const { directory, name } = archive;
  const collects = child(directory, 'collects');
  const stem = posix.basename(archive.file, '.plt');
  const folders = tree.list(directory).folders.has('collects')
    ? collectsFolders(search, collects, name)
    : [...tree.list(directory).files].some(isModuleFile)
      ? packageFolders(search, directory, stem)
      : collectsFolders(search, directory, name);
  return folders.map((folder) => ({ ...folder, archive }));
}

/** Whether a folder of sources already holds this archive's collection, as when it was packed from there. */
export function isSuperseded(tree: SourceTree, archived: Folder, sources: Folder[]): boolean {
  const rivals = sources.filter(({ collection }) => collection === archived.collection);
  if (rivals.length === 0) return false;
  const files = tree.walk(archived.root).map((file) => below(archived.root, file));
  // Each part of a collection can have an info file and a README, so those decide only where there is nothing else.
  const modules = files.filter((file) => isModuleFile(file) && !/(^|\/)info\.\w+$/.test(file));
  const telling = modules.length > 0 ? modules : files;
  return rivals.some(({ root }) => telling.some((file) => tree.has(child(root, file))));
}

function subfolders(search: FolderSearch, owner: Package, errors: UserError[]): Folder[] {
  const { tree } = search;
  // Deleting a collection can leave its `compiled` folders. Beside a root package's collections stand folders
  // such as `docs` and `tools`, with no Racket in them.
  const isOwn = (name: string, path: string): boolean => !isAlien(name) && !isForeign(search, path);
  const tells = (file: string): boolean =>
    owner.root !== '.' || isModuleFile(file) || startsAsModule(tree, file);
  const isCollection = (root: string): boolean =>
    (owner.root !== '.' && tree.faultIn(root) !== undefined) ||
    [...tree.list(root).files].some((name) => tells(child(root, name))) ||
    tree.walk(root, isOwn).some(tells);
  return [...tree.list(owner.root).folders]
    .map((collection) => ({
      root: child(owner.root, collection),
      kind: 'collection' as const,
      collection,
      package: owner,
      errors: [...errors],
    }))
    .filter(({ root, collection }) => isOwn(collection, root))
    .filter(({ root }) => isCollection(root));
}

const MULTI = Symbol('multi');

function collectionField(info: Info): string | typeof MULTI | undefined {
  const value = info.get('collection');
  if (symbolName(value) === 'multi') return MULTI;
  if (value === undefined || symbolName(value) === 'use-pkg-name') return undefined;
  if (value.type === 'string' && /^[^/\\.][^/\\]*$/.test(value.value)) return value.value;
  throw info.error(
    'collection',
    "`collection` must be one collection's name, or 'multi",
    `write (define collection "tally")`,
  );
}

/** Keeps a broken package's projects as they were, so that their dependents still fail with them. */
function apparentCollection(tree: SourceTree, root: string): string | typeof MULTI | undefined {
  const file = infoFileIn(tree, root);
  const text = file && collecting([], () => Buffer.from(tree.read(file)).toString());
  const match = /\(define\s+collection\s+(?:(?:'|\(quote\s+)multi\b|"([\w+-]+)")/.exec(text ?? '');
  return match ? (match[1] ?? MULTI) : undefined;
}

export function declaredPackages(info: Info, fields: string[]): string[] {
  return fields
    .flatMap((field) => itemsOf(info.get(field)) ?? [])
    .flatMap((entry) => textOf(itemsOf(entry)?.[0] ?? entry) ?? [])
    .map(packageNameInSource);
}

/** A dependency may be written as a URL or a path, whose last part is the package's name. */
function packageNameInSource(source: string): string {
  const path = /[?&]path=([^&#]+)/.exec(source)?.[1] ?? source.replace(/[?#].*$/, '');
  return posix.basename(path).replace(/\.(git|zip|tgz|tar|tar\.gz|plt)$/, '');
}
