// Which packages the workspace can ship, and through which projects.
import type { Package, Project, Workspace } from '@plt/collection-graph';
import { INFO_FILE_NAMES } from '@plt/info-reader';
import { child, isWithin, STATE_FOLDER } from '@plt/workspace-files';

export interface OwnPackage {
  name: string;
  root: string;
  infoFile: string;
  /** Its collections. */
  projects: Project[];
  /** For a package with no collection, which is no project: the one that ships it. */
  host?: Project;
}

/** Those with an info file of their own, and each collection in a collects folder whose info file has `deps`. */
export function ownPackages({ packages, projects, tree }: Workspace): OwnPackage[] {
  const isOwn = (root: string): boolean => isWithin(root, '.') && !isWithin(root, STATE_FOLDER);
  const infoFileIn = (root: string): string =>
    INFO_FILE_NAMES.map((name) => child(root, name)).find((file) => tree.has(file)) ??
    child(root, 'info.rkt');
  const found = new Map<Package, OwnPackage>();
  for (const each of packages.filter(({ root }) => isOwn(root)))
    found.set(each, { name: each.name, root: each.root, infoFile: infoFileIn(each.root), projects: [] });
  const single: OwnPackage[] = [];
  for (const project of projects) {
    const { root, collection, infos, package: owner } = project;
    const info = infos.find(({ directory }) => directory === root)?.info;
    if (found.has(owner)) found.get(owner)?.projects.push(project);
    else if (collection && isOwn(root) && info?.fields.includes('deps'))
      single.push({ name: collection, root, infoFile: info.file, projects: [project] });
  }
  const all = [...found.values(), ...single];
  for (const [{ dependencies }, own] of found) {
    if (own.projects.length > 0) continue;
    const declared = dependencies.flatMap((wanted) => all.filter(({ name }) => name === wanted));
    own.host = [...declared, ...all].find((each) => each.projects.length > 0)?.projects[0];
  }
  return all;
}

/** The packages that each project's `package` target writes, its own first. */
export function packagesByProject(workspace: Workspace): Map<Project, OwnPackage[]> {
  const all = ownPackages(workspace);
  const table = new Map(all.flatMap((own) => own.projects.map((project) => [project, [own]])));
  for (const own of all) if (own.host) table.get(own.host)?.push(own);
  return table;
}
