import { posix } from 'node:path';
import { isAlien } from '@plt/archive-format/rules';
import { isAbsolute } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, follow, isWithin, parentOf, sortedSet, type SourceTree } from '@plt/workspace-files';
import { spellings, type Target } from '../scan/module-path.ts';
import type { ScanCache } from '../scan/scan-cache.ts';
import type { Reference } from '../scan/scan-forms.ts';
import type { Folder, Link, Module, PlanetPackages } from '../workspace.ts';

/** Resolves each module's references to the files that hold them. */
export class ModuleLinker {
  readonly modules = new Map<string, Module>();
  readonly #tree: SourceTree;
  readonly #scans: ScanCache;
  readonly #planet: PlanetPackages | undefined;
  readonly #suppliers = new Map<string, string[]>();
  readonly #libraries = new Map<string, string | undefined>();

  constructor(tree: SourceTree, scans: ScanCache, folders: Folder[], planet: PlanetPackages | undefined) {
    this.#tree = tree;
    this.#scans = scans;
    this.#planet = planet;
    for (const { collection, root } of folders) {
      if (collection) this.#suppliers.set(collection, [...this.suppliersOf(collection), root]);
    }
  }

  suppliersOf(collection: string): string[] {
    return this.#suppliers.get(collection) ?? [];
  }

  /** Where a collection path could be in the workspace, in the order that Racket looks. */
  libraryCandidates(path: string): string[] {
    const slash = path.indexOf('/');
    const rest =
      path.includes('/.') || path.includes('//')
        ? posix.normalize(path.slice(slash + 1))
        : path.slice(slash + 1);
    return this.suppliersOf(path.slice(0, slash)).map((root) => child(root, rest));
  }

  findLibrary(path: string): string | undefined {
    if (!this.#libraries.has(path)) this.#libraries.set(path, this.#firstOf(this.libraryCandidates(path)));
    return this.#libraries.get(path);
  }

  /** The files that a reference could name. A relative `require` in an included file starts from the module. */
  candidates(module: string, { kind, path, role, from }: Reference & { from: string }): string[] {
    if (kind === 'lib') return this.libraryCandidates(path);
    if (kind === 'file') return [follow(this.#tree.root, parentOf(role === 'include' ? from : module), path)];
    try {
      return this.#planet ? [this.#planet.resolve(path)] : [];
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  }

  link(file: string): Module {
    const known = this.modules.get(file);
    if (known) return known;
    const module: Module = { links: [], inputs: [], env: [], runUses: [], readsFiles: false, opaque: false };
    this.modules.set(file, module);
    const texts = new Set([file]);
    for (const from of texts) {
      const scan = this.#scans.of(this.#tree, from);
      module.opaque ||= scan.opaque === true;
      module.readsFiles ||= scan.syntaxReads === true;
      module.env.push(...(scan.syntaxEnv ?? []));
      for (const reference of scan.references) {
        const link = this.#resolve(file, from, reference);
        module.links.push(link);
        if (link.to === undefined) continue;
        if (link.role === 'include') texts.add(link.to);
        if (link.role !== 'syntax') continue;
        const { runEnv = [], runReads = false } = this.#scans.of(this.#tree, link.to);
        module.env.push(...runEnv);
        module.readsFiles ||= runReads;
      }
      for (const target of scan.runUses ?? []) module.runUses.push(...this.#filesOf(from, target));
      for (const mention of scan.mentions ?? []) {
        const path = follow(this.#tree.root, parentOf(from), mention);
        if (!isAbsolute(path) && !/(^|\/)compiled\//.test(path) && this.#tree.has(path))
          module.inputs.push(path);
      }
    }
    texts.delete(file);
    module.inputs = sortedSet([...module.inputs, ...texts]);
    module.env = sortedSet(module.env);
    return module;
  }

  #resolve(module: string, from: string, { kind, path, role, at }: Reference): Link {
    const link: Link = {
      kind,
      path,
      role,
      at,
      from,
      to: kind === 'lib' ? this.findLibrary(path) : undefined,
    };
    const file = kind === 'lib' ? undefined : this.candidates(module, link)[0];
    if (file === undefined) return link;
    if (role === 'include') link.to = this.#tree.find(file);
    else if (!isAbsolute(file)) link.to = this.#firstOf([file]);
    return link;
  }

  /** A folder stands for its files, unless it holds the module itself: that is how programs find their own folder. */
  #filesOf(from: string, target: Target): string[] {
    const paths = this.candidates(from, { ...target, role: 'include', at: 0, from }).filter(
      (path) => !isAbsolute(path),
    );
    const folders = paths.filter((path) => this.#tree.hasFolder(path) && !isWithin(from, path));
    const files = folders.flatMap((folder) => this.#tree.walk(folder, (name) => !isAlien(name)));
    return [this.#firstOf(paths) ?? [], files].flat();
  }

  #firstOf(paths: string[]): string | undefined {
    for (const file of paths.flatMap(spellings)) {
      const found = this.#tree.find(file);
      if (found !== undefined) return found;
    }
    return undefined;
  }
}
