// Locked catalog packages. Their projects and edges come from the lock, so they are there before anything is fetched.
import { itemsOf } from '@plt/sexp';
import { child, sortedSet, type SourceTree } from '@plt/workspace-files';
import { declaredPackages } from '../find/find-folders.ts';
import { collecting } from '../find/info-files.ts';
import { installerModules } from '../find/installer-fields.ts';
import { spellings, targetOf, type Target } from '../scan/module-path.ts';
import type { CatalogPackage, Folder, Package, Project } from '../workspace.ts';
import { closure } from './cycles.ts';
import type { ModuleLinker } from './link-modules.ts';

export function notOverridden(locked: CatalogPackage[], own: Package[]): CatalogPackage[] {
  return locked.filter(({ name }) => !own.some((pkg) => pkg.name === name));
}

export function lockedFolders(pkg: CatalogPackage): Folder[] {
  return pkg.collections.map((collection) => ({
    root: pkg.multi ? child(pkg.root, collection) : pkg.root,
    kind: 'collection',
    collection,
    package: pkg,
    locked: pkg,
    errors: [],
  }));
}

export function isSupplied({ supplies }: CatalogPackage, { path }: Target): boolean {
  return spellings(path).some((each) => supplies.has(each));
}

/** Leaves a locked package to compile just what the workspace's files, its installers and its commands lead to. */
export function narrowToReached(projects: Project[], linker: ModuleLinker, tree: SourceTree): void {
  const locked = projects.filter((project) => project.locked);
  if (locked.length === 0) return;
  const own = projects.filter((project) => !project.locked);
  const declared = new Set(own.flatMap(declaredBy));
  const offered = new Set(locked.flatMap(({ modules }) => modules));
  const start = [
    ...own.flatMap(({ sources, otherModules }) => [...sources, ...otherModules]),
    ...locked.flatMap((project) => installerModules(project, tree.root)),
    ...locked.flatMap((project) =>
      declared.has(project.package.name) || project.locked?.isTool ? commandModules(project, linker) : [],
    ),
  ];
  const reached = closure(
    start.filter((file) => tree.has(file)),
    (file) => {
      const { links, runUses } = linker.link(file);
      const loaded = links.flatMap(({ to, role }) =>
        to === undefined || role === 'include' || (role === 'possible' && !offered.has(to)) ? [] : to,
      );
      return [...loaded, ...runUses.filter((each) => offered.has(each))];
    },
  );
  for (const project of locked) {
    project.modules = [...project.sources, ...project.otherModules].filter((file) => reached.has(file));
    // The others can be loaded at run time, so what they import must be known too.
    for (const file of project.sources) linker.link(file);
  }
}

/** `raco` reads the info files that offer commands each time that it starts. */
function commandModules({ infos }: Project, linker: ModuleLinker): string[] {
  return infos
    .filter(({ info }) => info.fields.includes('raco-commands'))
    .flatMap(({ info }) => [
      info.file,
      ...(itemsOf(collecting([], () => info.get('raco-commands'))) ?? []).flatMap((command) => {
        const target = targetOf(itemsOf(command)?.[1]);
        return (target?.kind === 'lib' && linker.findLibrary(target.path)) || [];
      }),
    ]);
}

/**
 * A module can be loaded by a name that is worked out at run time, so a declared package counts as needed.
 * The collections of one locked package depend on each other, which makes them one unit.
 */
export function connectDeclared(projects: Project[], locked: CatalogPackage[]): void {
  if (locked.length === 0) return;
  const byName = new Map(locked.map((pkg) => [pkg.name, pkg]));
  const members = new Map<string, Project[]>();
  for (const project of projects.filter(({ collection }) => collection))
    members.set(project.package.name, [...(members.get(project.package.name) ?? []), project]);
  const standsFor = (name: string): string[] => byName.get(name)?.standsFor ?? [];
  for (const project of projects) {
    const declared = [...closure(declaredBy(project), standsFor)]
      .filter((name) => !byName.get(name)?.isManual)
      .concat(project.locked?.name ?? [])
      .flatMap((name) => members.get(name) ?? [])
      .filter((other) => other !== project && (project.locked ?? other.locked))
      .map(({ name }) => name);
    project.compileDependencies = sortedSet([...project.compileDependencies, ...declared]);
    project.dependencies = sortedSet([...project.dependencies, ...declared]);
  }
}

/** Under a collects root, a collection's own info file is the place for its dependencies. */
function declaredBy({ package: owner, locked, infos, root }: Project): string[] {
  const info = locked ? undefined : infos.find(({ directory }) => directory === root)?.info;
  const own = info && collecting([], () => declaredPackages(info, ['deps', 'build-deps']));
  return [...owner.dependencies, ...(own ?? [])];
}
