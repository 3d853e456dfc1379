import { realPath } from '@plt/system';
import { compareText, FileHashes, SourceTree } from '@plt/workspace-files';
import { ArchiveIndexes } from './find/archives.ts';
import {
  archiveFolders,
  collectsFolders,
  isSuperseded,
  packageFolders,
  type FolderSearch,
} from './find/find-folders.ts';
import { infoLookup } from './find/info-files.ts';
import { startsAsModule } from './find/module-files.ts';
import { nameProjects } from './find/name-projects.ts';
import { newProject, withRegisteredSuffixes } from './find/new-project.ts';
import { plainFolders } from './find/plain-folders.ts';
import { repositoryName } from './find/repository.ts';
import { survey } from './find/survey.ts';
import { ProjectConnector } from './link/connect-projects.ts';
import { recordCopies } from './link/copies.ts';
import { components } from './link/cycles.ts';
import { ModuleLinker } from './link/link-modules.ts';
import { connectDeclared, lockedFolders, narrowToReached, notOverridden } from './link/locked-packages.ts';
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
  #last: { circumstances: string; workspace: Workspace; installed: string[] | undefined } | undefined;

  constructor(root: string) {
    const real = realPath(root);
    this.hashes = new FileHashes(real);
    this.#scans = new ScanCache(real);
    this.#archives = new ArchiveIndexes(real);
  }

  async load(options: GraphOptions = {}): Promise<Workspace> {
    const { collects, folders, outputFolders, env = process.env, planet, installedSuffixes } = options;
    const rootName = options.packageName ?? repositoryName(this.hashes.root);
    const circumstances = JSON.stringify([
      collects,
      folders,
      rootName,
      outputFolders,
      options.exclude,
      // All that an info file can see of the environment.
      env.PLT_INFO_ALLOW_VARS?.split(';').map((name) => [name, env[name]]),
      planet?.identity,
      options.catalog?.identity,
    ]);
    const last = this.#last;
    // A fault can have a cause that no hash shows, such as a file's permissions.
    const isSound = last?.workspace.projects.every(({ errors }) => errors.length === 0);
    let installed = last?.installed && (await installedSuffixes?.());
    const isSame = last?.circumstances === circumstances && String(last.installed) === String(installed);
    if (isSound && isSame && last.workspace.tree.isCurrent()) return { ...last.workspace, scanned: [] };
    const workspace = await this.#look(
      options,
      rootName,
      async () => (installed ??= await installedSuffixes?.()) ?? [],
    );
    this.#last = { circumstances, workspace, installed };
    return workspace;
  }

  async #look(
    {
      collects = ['collects'],
      outputFolders = [],
      exclude = [],
      folders: patterns = [],
      packageName,
      env,
      planet,
      catalog,
    }: GraphOptions,
    rootName: string,
    installedSuffixes: () => Promise<string[]>,
  ): Promise<Workspace> {
    const tree = new SourceTree(this.hashes);
    const unsearched = [...outputFolders, ...exclude];
    const search: FolderSearch = {
      tree,
      infoIn: infoLookup(tree, env),
      reserved: [...collects, ...unsearched],
      rootName,
      statedName: packageName,
      implied: new Map(),
      packages: [],
    };
    const { packageRoots, archiveFiles, nxProjects, looseFiles, ignoredFolders } = survey(
      tree,
      collects,
      unsearched,
    );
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
      kind: 'planet',
      collection: undefined,
      package: { name, root, multi: false, dependencies: [] },
      errors: [],
    }));

    const loose = looseFiles.filter((file) => startsAsModule(tree, file));
    const isAllPlain = patterns.length === 0 && sources.length === 0 && loose.length > 0;
    const taken = [...collects, ...packageRoots, ...unsearched];
    const plain = plainFolders(search, isAllPlain ? ['.'] : patterns, taken);
    const aroundPlain = {
      ...search,
      reserved: [...taken, ...ignoredFolders, ...plain.map(({ root }) => root)],
    };

    const cataloged = notOverridden(catalog?.packages ?? [], search.packages);

    const folders = [...sources, ...plain, ...archived, ...locked, ...cataloged.flatMap(lockedFolders)];
    const names = nameProjects(
      folders,
      nxProjects,
      archives.map(({ name }) => name),
    );
    const projects = await withRegisteredSuffixes(installedSuffixes, (suffixes) =>
      folders.map((folder) =>
        newProject(
          folder.kind === 'plain' ? aroundPlain : search,
          folder,
          names.get(folder) ?? folder.root,
          archives,
          suffixes,
        ),
      ),
    );
    const byName = new Map(projects.map((project) => [project.name, project]));
    await this.#scans.prepare(
      tree,
      projects.flatMap(({ sources, otherModules }) => [...sources, ...otherModules]),
    );
    const linker = new ModuleLinker(tree, this.#scans, folders, planet);
    const connector = new ProjectConnector(projects, { ...search, linker, collects, planet });
    narrowToReached(projects, linker, tree);
    connector.connect();
    connectDeclared(projects, cataloged);
    recordCopies(tree, linker, projects);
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
      packages: search.packages,
      archives,
      units: [...new Set(units.values())],
      modules: linker.modules,
      uncovered: loose.filter((file) => !connector.ownerOf(file)),
      nxFolders: [...nxProjects.keys()],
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
