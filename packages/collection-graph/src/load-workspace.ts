import { realpathSync } from 'node:fs';
import { FileHashes } from './files/file-hashes.ts';
import { compareText } from './files/paths.ts';
import { SourceTree } from './files/source-tree.ts';
import { ArchiveIndexes } from './find/archives.ts';
import {
  archiveFolders,
  collectsFolders,
  isSuperseded,
  packageFolders,
  type FolderSearch,
} from './find/find-folders.ts';
import { folderContents } from './find/folder-contents.ts';
import { infoLookup } from './find/info-files.ts';
import { nameProjects } from './find/name-projects.ts';
import { survey } from './find/survey.ts';
import { ProjectConnector } from './link/connect-projects.ts';
import { components } from './link/cycles.ts';
import { ModuleLinker } from './link/link-modules.ts';
import { ScanCache } from './scan/scan-cache.ts';
import type { Archive, Folder, GraphOptions, Project, Unit, Workspace } from './workspace.ts';

/** Finds the collections under `root` and the edges between them. It never starts Racket. */
export async function loadWorkspace(root: string, options: GraphOptions = {}): Promise<Workspace> {
  const loader = new WorkspaceLoader(root);
  const workspace = await loader.load(options);
  loader.save();
  return workspace;
}

/** Loads one workspace again and again, reading only the files that changed. */
export class WorkspaceLoader {
  readonly hashes: FileHashes;
  readonly #scans: ScanCache;
  readonly #archives: ArchiveIndexes;
  #last: { circumstances: string; workspace: Workspace } | undefined;

  constructor(root: string) {
    const real = realpathSync(root);
    this.hashes = new FileHashes(real);
    this.#scans = new ScanCache(real);
    this.#archives = new ArchiveIndexes(real);
  }

  async load(options: GraphOptions = {}): Promise<Workspace> {
    const { collects, outputFolders, env = process.env, planet } = options;
    const circumstances = JSON.stringify([collects, outputFolders, env, planet?.identity]);
    const last = this.#last;
    // A fault can have a cause that no hash shows, such as a file's permissions.
    const isSound = last?.workspace.projects.every(({ errors }) => errors.length === 0);
    if (isSound && last?.circumstances === circumstances && last.workspace.tree.isCurrent())
      return { ...last.workspace, scanned: [] };
    const workspace = await this.#look(options);
    this.#last = { circumstances, workspace };
    return workspace;
  }

  async #look({
    collects = ['collects'],
    outputFolders = [],
    env,
    planet,
  }: GraphOptions): Promise<Workspace> {
    const tree = new SourceTree(this.hashes);
    const search: FolderSearch = {
      tree,
      infoIn: infoLookup(tree, env),
      reserved: [...collects, ...outputFolders],
      implied: new Map(),
    };
    const { packageRoots, archiveFiles, nxProjects } = survey(tree, collects, outputFolders);
    const sources = [
      ...collects.flatMap((root) => collectsFolders(search, root)),
      ...packageRoots.flatMap((root) => packageFolders(search, root)),
    ].sort((a, b) => compareText(a.root, b.root));
    const { archives, archived } = withoutSuperseded(
      search,
      await this.#archives.open(
        tree,
        archiveFiles,
        sources.map(({ root }) => root),
      ),
      sources,
    );
    const locked = (planet?.packages ?? []).map(({ name, root }): Folder => ({
      root,
      collection: undefined,
      package: { name, root, multi: false, dependencies: [] },
      errors: [],
    }));

    const folders = [...sources, ...archived, ...locked];
    const names = nameProjects(
      folders,
      nxProjects,
      archives.map(({ name }) => name),
    );
    const projects = folders.map((folder) =>
      newProject(search, folder, names.get(folder) ?? folder.root, archives),
    );
    const byName = new Map(projects.map((project) => [project.name, project]));
    await this.#scans.prepare(
      tree,
      projects.flatMap(({ sources, files }) => [
        ...sources,
        ...files.filter((file) => file.endsWith('.scrbl')),
      ]),
    );
    const linker = new ModuleLinker(tree, this.#scans, folders, planet);
    const connector = new ProjectConnector(projects, { ...search, linker, collects, planet });
    connector.connect();
    // A locked package's edges come from the lock, so that the graph is the same before and after fetching it.
    for (const { name, dependencies: roots } of planet?.packages ?? []) {
      const dependencies = roots.flatMap((root) => connector.ownerOf(root)?.name ?? []);
      Object.assign(byName.get(name) ?? {}, { dependencies, compileDependencies: dependencies });
    }

    const units = groupIntoUnits(projects, byName);
    return {
      root: tree.root,
      tree,
      projects,
      archives,
      units: [...new Set(units.values())],
      modules: linker.modules,
      scanned: this.#scans.finish(),
      project: (name) => byName.get(name),
      unitOf: (project) =>
        units.get(project.name) ?? { name: project.name, projects: [project], dependencies: [] },
      ownerOf: (file) => connector.ownerOf(file),
      findLibrary: (path) => linker.findLibrary(path),
    };
  }

  /** Keeps what was learnt for the next process. */
  save(): void {
    this.hashes.save();
    this.#scans.save();
    this.#archives.save();
  }
}

function withoutSuperseded(
  search: FolderSearch,
  opened: Archive[],
  sources: Folder[],
): { archives: Archive[]; archived: Folder[] } {
  const archives: Archive[] = [];
  const archived: Folder[] = [];
  for (const archive of opened) {
    const held = archiveFolders(search, archive);
    const kept = held.filter((folder) => !isSuperseded(search.tree, folder, sources));
    if (kept.length > 0 || held.length === 0) archives.push(archive);
    archived.push(...kept);
  }
  return { archives, archived };
}

function newProject(search: FolderSearch, folder: Folder, name: string, archives: Archive[]): Project {
  const contents = folderContents(search, folder);
  return {
    ...folder,
    ...contents,
    linked: contents.files.filter((file) => search.tree.isLinked(file)),
    name,
    archives: archives.filter(
      (archive) => archive === folder.archive || archive.setupCollections.includes(folder.collection ?? ''),
    ),
    reached: [],
    inputs: [],
    declaredInputs: [],
    declaredEnv: [],
    env: [],
    absent: [],
    external: [],
    opaque: false,
    dependencies: [],
    compileDependencies: [],
  };
}

/** Each project's unit, with dependencies first. */
function groupIntoUnits(projects: Project[], byName: ReadonlyMap<string, Project>): Map<string, Unit> {
  const units = new Map<string, Unit>();
  const needs = (project: Project): Project[] =>
    project.compileDependencies.flatMap((name) => byName.get(name) ?? []);
  for (const members of components(projects, needs)) {
    members.sort((a, b) => compareText(a.name, b.name));
    const dependencies = new Set(members.flatMap(needs).flatMap(({ name }) => units.get(name) ?? []));
    const unit: Unit = {
      name: members[0]?.name ?? '',
      projects: members,
      dependencies: [...dependencies].sort((a, b) => compareText(a.name, b.name)),
    };
    for (const { name } of members) units.set(name, unit);
  }
  return units;
}
