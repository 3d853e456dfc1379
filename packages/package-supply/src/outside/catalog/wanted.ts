// Which locked packages a build needs. Fetching one can show that it needs more, so this is asked until it settles.
import { isForPlatform, modulesOf, ownRequests, RACKET, type Pin } from '@plt/catalog-client';
import { isCertain, type Link, type Project, type Workspace } from '@plt/collection-graph';
import { below } from '@plt/workspace-files';
import { holdsOnlyManuals, isManualFile, standsFor } from '@plt/workspace-session';
import type { LockedView } from './locked-view.ts';

export interface Wanted {
  packages: Set<string>;
  /** The packages of Racket's distribution that those, or the workspace, depend on at run time. */
  distribution: Set<string>;
  /** Modules that locked packages import and that neither the lock nor Racket has, each with the `build-deps` that may have it. */
  outside: Map<string, string[]>;
}

/** Loading a module from its source expands these too, though only `build-deps` cover them. */
const BUILD_SUBMODULE = /[([]module[+*]?\s+(test|doc|srcdoc)\b|scribble\/srcdoc/;

/**
 * What the workspace declares, and the `deps` of that, since any of their modules may be loaded at run time;
 * and whatever those modules, or the workspace's files, import. A package of manuals counts only if imported.
 */
export function wantedPackages(workspace: Workspace, view: LockedView): Wanted {
  const wanted: Wanted = { packages: new Set(), distribution: new Set(), outside: new Map() };
  const suppliers = new Map(
    [...view.pins].flatMap(([name, pin]) => modulesOf(pin).map((path) => [path, name])),
  );
  const supplierOf = ({ kind, path, to }: Link): string | undefined =>
    to === undefined
      ? suppliers.get(kind === 'lib' ? path.replace(/\.ss$/, '.rkt') : '')
      : workspace.ownerOf(to)?.locked?.name;
  const isNew = (link: Link): boolean => {
    const name = supplierOf(link);
    return name !== undefined && !wanted.packages.has(name);
  };
  const isOutside = (link: Link): boolean =>
    link.kind === 'lib' &&
    !link.to &&
    isCertain(link) &&
    !supplierOf(link) &&
    view.installed.lacksModule(link.path);
  const isHere = (dependency: Pin['deps'][number]): boolean =>
    isForPlatform(dependency, view.installed.platform);
  const seen = new Set<string>();
  const declare = ({ name }: { name: string }): void => {
    const pin = view.pins.get(name);
    if (seen.has(name)) return;
    seen.add(name);
    if (pin && holdsOnlyManuals(name, pin)) standsFor(name, pin).filter(isHere).forEach(declare);
    else if (pin) wanted.packages.add(name);
    if (!pin && isInDistribution(view, name)) wanted.distribution.add(name);
  };
  const follow = (links: Link[]): void => {
    for (const name of links.map(supplierOf)) if (name && view.pins.has(name)) wanted.packages.add(name);
  };

  ownRequests(view.own).filter(isHere).forEach(declare);
  for (const { locked, sources, otherModules } of workspace.projects)
    if (!locked)
      follow([...sources, ...otherModules].flatMap((file) => workspace.modules.get(file)?.links ?? []));
  for (const name of wanted.packages) {
    const { deps = [], buildDeps = [] } = view.pins.get(name) ?? {};
    deps.filter(isHere).forEach(declare);
    const links = workspace.projects
      .filter(({ locked }) => locked?.name === name)
      .flatMap((project) => loadableLinks(workspace, project, (link) => isNew(link) || isOutside(link)));
    follow(links);
    const candidates = buildDeps
      .filter(isHere)
      .flatMap((each) => (isInDistribution(view, each.name) ? each.name : []));
    for (const link of links.filter(isOutside))
      wanted.outside.set(link.path, [...new Set([...(wanted.outside.get(link.path) ?? []), ...candidates])]);
  }
  return wanted;
}

function isInDistribution(view: LockedView, name: string): boolean {
  return name !== RACKET && !view.isOwn(name) && view.lock.distribution.includes(name);
}

/** The links that `matter`, of the compiled modules and of those that a program may load from their source. */
function loadableLinks(workspace: Workspace, project: Project, matter: (link: Link) => boolean): Link[] {
  const { reached, sources, root, collection } = project;
  const compiled = new Set(reached);
  const needsBuildDeps = (file: string): boolean => {
    const path = `/${collection}/${below(root, file)}`;
    if (isManualFile(path) || /\/tests?\//.test(path)) return false;
    return BUILD_SUBMODULE.test(Buffer.from(workspace.tree.read(file)).toString());
  };
  return [...new Set([...reached, ...sources])].flatMap((file) => {
    const links = workspace.modules.get(file)?.links.filter(matter) ?? [];
    return links.length > 0 && (compiled.has(file) || needsBuildDeps(file)) ? links : [];
  });
}
