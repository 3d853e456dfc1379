import { decodeText, locate } from '@plt/sexp';
import { isAbsolute } from '@plt/system';
import { UserError } from '@plt/user-error';
import { child, follow, parentOf, sortedSet, type SourceTree } from '@plt/workspace-files';
import { collecting } from '../find/info-files.ts';
import { hasPreInstaller, installerModules, isProduced } from '../find/installer-fields.ts';
import { spellings } from '../scan/module-path.ts';
import type { Link, PlanetPackages, Project } from '../workspace.ts';
import { closure } from './cycles.ts';
import { dataBeside, folderInputs } from './data-files.ts';
import type { ModuleLinker } from './link-modules.ts';
import { isSupplied } from './locked-packages.ts';

interface Surroundings {
  tree: SourceTree;
  linker: ModuleLinker;
  collects: string[];
  implied: ReadonlyMap<string, string[]>;
  planet: PlanetPackages | undefined;
}

/** Collections of every Racket installation, which a workspace cannot replace. */
const CORE = /^(racket|scheme|syntax|info|setup|s-exp|reader|mzscheme|mzlib|ffi|file|compiler|planet)\//;

export const isCertain = ({ role }: Link): boolean => role === 'import' || role === 'syntax';

/** Fills in each project's edges and inputs from its modules' references. */
export class ProjectConnector {
  readonly #around: Surroundings;
  readonly #projects: Project[];
  readonly #byRoot: Map<string, Project>;
  readonly #byPackage = new Map<string, string[]>();
  /** Modules in no collection, each given to the first project that reaches it. */
  readonly #adopted = new Map<string, Project>();

  constructor(projects: Project[], around: Surroundings) {
    this.#around = around;
    this.#projects = projects;
    this.#byRoot = new Map(projects.map((project) => [project.root, project]));
    for (const { name, package: owner } of projects.filter(({ kind }) => kind !== 'plain')) {
      if (!this.#byPackage.get(owner.name)?.push(name)) this.#byPackage.set(owner.name, [name]);
    }
  }

  ownerOf(file: string): Project | undefined {
    for (let path = file; ; path = parentOf(path)) {
      const project = this.#byRoot.get(path);
      if (project || path === '.' || path === '/') return project ?? this.#adopted.get(file);
    }
  }

  connect(): void {
    const reached = this.#reach(
      this.#projects.flatMap((project) => [
        ...project.modules,
        ...installerModules(project, this.#around.tree.root),
      ]),
    );
    this.#exposeOmittedModules();
    for (const file of reached) this.ownerOf(file)?.reached.push(file);
    for (const project of this.#projects) {
      const isNew = newLinkTest();
      for (const file of project.reached) this.#addCompiled(project, file, isNew);
      if (!project.locked) this.#addUncompiled(project, reached, isNew);
      this.#addDeclared(project);
    }
    this.#refuseUnlocked();
    for (const project of this.#projects) {
      const others = (names: string[]): string[] => sortedSet(names).filter((name) => name !== project.name);
      project.compileDependencies = others(project.compileDependencies);
      project.dependencies = others([...project.dependencies, ...project.compileDependencies]);
      for (const key of [
        'modules',
        'reached',
        'inputs',
        'env',
        'absent',
        'external',
        'directories',
      ] as const) {
        project[key] = sortedSet(project[key]);
      }
    }
  }

  #reach(start: string[]): Set<string> {
    const { tree, linker } = this.#around;
    const reached = new Set(start.filter((file) => tree.has(file)));
    for (const file of reached) {
      const owner = this.ownerOf(file);
      for (const { to, role } of linker.link(file).links) {
        if (to === undefined || role === 'include') continue;
        if (owner && !this.ownerOf(to)) this.#adopted.set(to, owner);
        reached.add(to);
      }
    }
    return reached;
  }

  /** An omitted module that another project certainly needs is compiled by its own project, so it has one owner. */
  #exposeOmittedModules(): void {
    const compiled = new Set(this.#projects.flatMap(({ modules }) => modules));
    const listed = new Set(compiled);
    for (const file of compiled) {
      for (const link of this.#around.linker.modules.get(file)?.links ?? []) {
        if (link.to === undefined || !isCertain(link) || listed.has(link.to)) continue;
        compiled.add(link.to);
        if (this.ownerOf(link.to) !== this.ownerOf(file)) this.ownerOf(link.to)?.modules.push(link.to);
      }
    }
  }

  #addCompiled(project: Project, file: string, isNew: LinkTest): void {
    const module = this.#around.linker.link(file);
    project.directories.push(parentOf(file));
    project.inputs.push(...module.inputs);
    // An archive's hash stands for all its files.
    if (module.readsFiles && !project.archive) project.inputs.push(...dataBeside(project, file));
    project.dependencies.push(...this.#ownersOf([...module.inputs, ...module.runUses]));
    project.env.push(...module.env);
    project.opaque ||= module.opaque;
    for (const link of module.links.filter(isNew)) {
      if (link.to === undefined) this.#addUnresolved(project, file, link);
      for (const owner of this.#targetsOf(file, link)) {
        if (owner === project) continue;
        // Included text needs no compiling, unless it has to be unpacked or generated first.
        const isPlainText = link.role === 'include' && !isProduced(owner) && !owner.archive;
        (isPlainText ? project.dependencies : project.compileDependencies).push(owner.name);
      }
    }
  }

  /** The project that a link leads to, even if a pre-installer or a download has yet to make the file. */
  #targetsOf(file: string, link: Link): Project[] {
    if (link.to !== undefined) {
      const owner = this.ownerOf(link.to);
      return owner ? [owner] : [];
    }
    return this.#around.linker
      .candidates(file, link)
      .flatMap((path) => this.ownerOf(path) ?? [])
      .filter((owner) =>
        owner.locked && link.kind === 'lib'
          ? isSupplied(owner.locked, link)
          : owner.errors.length > 0 || isProduced(owner) || (link.kind === 'file' && isCertain(link)),
      );
  }

  #addUnresolved(project: Project, file: string, link: Link): void {
    const { linker, collects } = this.#around;
    const candidates = linker.candidates(file, link);
    if (link.kind === 'planet') return;
    if (this.#targetsOf(file, link).some(({ locked }) => locked)) return;
    const local = candidates.filter((path) => !isAbsolute(path));
    if (link.role === 'include') {
      project.inputs.push(...candidates);
      return;
    }
    // A generated module is left out, so that a task's inputs are the same before and after generating it.
    if (!this.#targetsOf(file, link).some(isProduced)) project.absent.push(...local.flatMap(spellings));
    project.external.push(...(link.kind === 'lib' ? [link.path] : candidates.filter(isAbsolute)));
    if (link.kind !== 'lib' || CORE.test(link.path) || candidates.length > 0) return;
    project.absent.push(
      ...collects.map((root) => child(root, link.path.slice(0, link.path.indexOf('/') + 1))),
    );
  }

  /** Tests and manuals give true edges too, but compiling does not wait for them. */
  #addUncompiled(project: Project, reached: ReadonlySet<string>, isNew: LinkTest): void {
    let opaque = false;
    for (const file of [...project.sources, ...project.otherModules]) {
      if (reached.has(file)) continue;
      const module = this.#around.linker.link(file);
      opaque ||= module.opaque;
      project.dependencies.push(...this.#ownersOf(module.runUses));
      for (const link of module.links.filter(isNew)) {
        project.dependencies.push(...this.#targetsOf(file, link).map(({ name }) => name));
      }
    }
    if (opaque) project.dependencies.push(...this.#declaredBy(project));
  }

  #refuseUnlocked(): void {
    const { linker, planet, tree } = this.#around;
    if (!planet) return;
    for (const module of linker.modules.values()) {
      const errors: UserError[] = [];
      for (const link of module.links) {
        const isNeeded = link.kind === 'planet' && (isCertain(link) || link.path.endsWith('/lang/reader)'));
        if (isNeeded && link.to === undefined) collecting(errors, () => resolveAt(tree, planet, link));
      }
      if (errors[0]) module.refusal = errors[0];
    }
  }

  #ownersOf(files: string[]): string[] {
    return files.flatMap((file) => this.ownerOf(file)?.name ?? []);
  }

  /** The projects of the packages that its own package declares, or that those imply. */
  #declaredBy(project: Project): string[] {
    const packages = closure(project.package.dependencies, (each) => this.#around.implied.get(each) ?? []);
    return [...packages].flatMap((name) => this.#byPackage.get(name) ?? []);
  }

  #addDeclared(project: Project): void {
    const { tree, linker } = this.#around;
    for (const { info, directory } of project.infos) {
      const strings = (field: string): string[] =>
        collecting(project.errors, () => info.strings(field)) ?? [];
      const inputs = strings('compile-inputs')
        .map((entry) => follow(tree.root, directory, entry))
        .flatMap((path) => (tree.hasFolder(path) ? folderInputs(tree, path) : path));
      const env = strings('compile-env');
      project.declaredInputs.push(...inputs);
      project.declaredEnv.push(...env);
      if (['compile-inputs', 'compile-env'].some((field) => info.fields.includes(field)))
        project.declarations.push({ directory, inputs, env });
      project.env.push(...info.envReads);
      for (const root of strings('compile-depends').flatMap((collection) => linker.suppliersOf(collection))) {
        project.compileDependencies.push(this.#byRoot.get(root)?.name ?? project.name);
      }
    }
    project.inputs.push(...project.declaredInputs);
    project.env.push(...project.declaredEnv);
    if (project.opaque || hasPreInstaller(project))
      project.compileDependencies.push(...this.#declaredBy(project));
  }
}

type LinkTest = (link: Link) => boolean;

/** Most of a project's modules repeat the same few links, and each needs following only once. */
function newLinkTest(): LinkTest {
  const seen = new Set<string>();
  return ({ kind, path, role, to }) => {
    // A slash keeps a collection path apart from a file of the same spelling.
    const key = to ?? (kind === 'lib' ? `/${path}` : undefined);
    return key === undefined || role === 'include' || seen.size < seen.add(key).size;
  };
}

function resolveAt(tree: SourceTree, planet: PlanetPackages, link: Link): void {
  try {
    planet.resolve(link.path);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.reason, { location: locationOf(tree, link), hint: error.hint });
  }
}

export function locationOf(
  tree: SourceTree,
  { from, at }: Pick<Link, 'from' | 'at'>,
): ReturnType<typeof locate> {
  return locate(decodeText(tree.read(from), from), at, from);
}
