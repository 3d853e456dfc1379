import { isAbsolute, posix } from 'node:path';
import { decodeText, locate, UserError } from '@plt/sexp';
import { collecting } from './info-files.ts';
import type { ModuleLinker } from './link-modules.ts';
import { spellings } from './module-path.ts';
import { ancestors, child, follow, sortedSet } from './paths.ts';
import type { SourceTree } from './source-tree.ts';
import { isAlien } from './survey.ts';
import type { Link, PlanetPackages, Project } from './workspace.ts';

interface Surroundings {
  tree: SourceTree;
  linker: ModuleLinker;
  collects: string[];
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
  /** Modules in no collection, each given to the first project that reaches it. */
  readonly #adopted = new Map<string, Project>();

  constructor(projects: Project[], around: Surroundings) {
    this.#around = around;
    this.#projects = projects;
    this.#byRoot = new Map(projects.map((project) => [project.root, project]));
  }

  ownerOf(file: string): Project | undefined {
    for (const folder of ancestors(file)) {
      const project = this.#byRoot.get(folder);
      if (project) return project;
    }
    return this.#adopted.get(file);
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
      for (const file of project.reached) this.#addCompiled(project, file);
      this.#addUncompiled(project, reached);
      this.#addDeclared(project);
    }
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

  #addCompiled(project: Project, file: string): void {
    const module = this.#around.linker.link(file);
    project.directories.push(posix.dirname(file));
    project.inputs.push(...module.inputs);
    project.env.push(...module.env);
    project.opaque ||= module.opaque;
    for (const link of module.links) {
      if (link.to === undefined) this.#addUnresolved(project, file, link);
      const owners = this.#targetsOf(file, link).map(({ name }) => name);
      // Included text needs no compiling, unless it has to be unpacked or generated first.
      const isPlainText = link.role === 'include' && !this.#targetsOf(file, link).some(isProduced);
      (isPlainText ? project.dependencies : project.compileDependencies).push(...owners);
    }
  }

  /** The project that a link leads to, even if a pre-installer or a download has yet to make the file. */
  #targetsOf(file: string, link: Link): Project[] {
    if (link.to !== undefined) return [this.ownerOf(link.to) ?? []].flat();
    return this.#around.linker
      .candidates(file, link)
      .flatMap((path) => this.ownerOf(path) ?? [])
      .filter(
        (owner) => owner.errors.length > 0 || isProduced(owner) || (link.kind === 'file' && isCertain(link)),
      );
  }

  #addUnresolved(project: Project, file: string, link: Link): void {
    const { linker, collects, planet, tree } = this.#around;
    const candidates = linker.candidates(file, link);
    if (link.kind === 'planet') {
      if (candidates.length > 0 || !planet || !(isCertain(link) || link.path.endsWith('/lang/reader)')))
        return;
      collecting(project.errors, () => resolveAt(tree, planet, link));
      return;
    }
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
  #addUncompiled(project: Project, reached: ReadonlySet<string>): void {
    for (const file of project.files) {
      if (reached.has(file) || !/\.(rkt|ss|scm|scrbl)$/i.test(file)) continue;
      for (const { to } of this.#around.linker.link(file).links) {
        const owner = to === undefined ? undefined : this.ownerOf(to);
        if (owner) project.dependencies.push(owner.name);
      }
    }
  }

  #addDeclared(project: Project): void {
    const { tree, linker } = this.#around;
    for (const { info, directory } of project.infos) {
      const strings = (field: string): string[] =>
        collecting(project.errors, () => info.strings(field)) ?? [];
      for (const path of strings('compile-inputs').map((entry) => follow(tree.root, directory, entry))) {
        project.declaredInputs.push(...(tree.hasFolder(path) ? folderInputs(tree, path) : [path]));
      }
      project.declaredEnv.push(...strings('compile-env'));
      project.env.push(...info.envReads);
      for (const root of strings('compile-depends').flatMap((collection) => linker.suppliersOf(collection))) {
        project.compileDependencies.push(this.#byRoot.get(root)?.name ?? project.name);
      }
    }
    project.inputs.push(...project.declaredInputs);
    project.env.push(...project.declaredEnv);
    if (!project.opaque && !hasPreInstaller(project)) return;
    const declared = new Set(project.package.dependencies);
    for (const other of this.#projects) {
      if (declared.has(other.package.name)) project.compileDependencies.push(other.name);
    }
  }
}

export const INSTALLER_FIELDS = [
  'pre-install-collection',
  'install-collection',
  'post-install-collection',
] as const;

export function hasPreInstaller({ infos }: Project): boolean {
  return infos.some(({ info }) => info.fields.includes('pre-install-collection'));
}

function isProduced(project: Project): boolean {
  return project.collection === undefined || hasPreInstaller(project);
}

/** An installer may be omitted from compiling, yet what it requires must be ready when it runs. */
function installerModules(project: Project, root: string): string[] {
  return project.infos.flatMap(({ info, directory }) =>
    INSTALLER_FIELDS.flatMap((field) => collecting(project.errors, () => info.string(field)) ?? []).flatMap(
      (path) => spellings(follow(root, directory, path)),
    ),
  );
}

/** A folder's files, and with a final `/` the folder and its subfolders, which stand for their lists of names. */
function folderInputs(tree: SourceTree, folder: string): string[] {
  const { files, folders } = tree.list(folder);
  return [
    `${folder}/`,
    ...[...files].map((name) => child(folder, name)),
    ...[...folders]
      .filter((name) => !isAlien(name))
      .flatMap((name) => folderInputs(tree, child(folder, name))),
  ];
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
