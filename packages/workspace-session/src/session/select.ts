import { distance } from 'fastest-levenshtein';
import { closure, type Project, type Unit, type Workspace } from '@plt/collection-graph';
import { UserError } from '@plt/user-error';

const MOST_NAMES = 12;

/** The projects that a name on the command line means: a collection or sub-collection, a project, an archive or a package. */
export function projectsNamed(workspace: Workspace, name: string): Project[] {
  const project = workspace.project(name);
  const [collection, ...rest] = name.replace(/\/$/, '').split('/');
  const suppliers = workspace.projects.filter(
    (each) =>
      each.kind === 'collection' &&
      each.collection === collection &&
      each.directories.includes([each.root, ...rest].join('/').replace(/^\.\//, '')),
  );
  const found =
    suppliers.length > 0
      ? suppliers
      : project
        ? [project]
        : workspace.projects.filter(
            (each) =>
              each.archive?.name === name ||
              each.package.name === name ||
              (each.kind === 'plain' && each.root === name.replace(/^\.\/(?=.)|\/$/g, '')),
          );
  if (found.length > 0) return found;
  throw notFound(
    'collection',
    name,
    workspace.projects.map((each) => each.collection || each.name),
  );
}

export function projectsOfPackage({ projects }: Workspace, name: string): Project[] {
  const found = projects.filter((project) => project.package.name === name);
  if (found.length > 0) return found;
  // The package at the root answers to these too, since its own name depends on the repository's.
  const atRoot = projects.filter(
    ({ package: owner, collection }) =>
      owner.root === '.' && name === (owner.multi ? 'workspace' : collection),
  );
  if (atRoot.length > 0) return atRoot;
  throw notFound(
    'package',
    name,
    projects.map((project) => project.package.name),
  );
}

/** The units of these projects and all that they depend on, dependencies first. */
export function unitsFor(workspace: Workspace, names: Iterable<string>): Unit[] {
  const start = [...names]
    .flatMap((name) => workspace.project(name) ?? [])
    .map((project) => workspace.unitOf(project));
  const needed = closure(start, ({ dependencies }) => dependencies);
  return workspace.units.filter((unit) => needed.has(unit));
}

/** The right names, for the hint after a wrong one. Of many, it gives those that are most like what was `typed`. */
export function listNames(known: Iterable<string>, typed = ''): string {
  const names = [...new Set(known)].sort();
  if (names.length <= MOST_NAMES) return names.join(', ');
  const nearest = names.toSorted((a, b) => distance(a, typed) - distance(b, typed)).slice(0, MOST_NAMES);
  return `${nearest.join(', ')} and ${names.length - MOST_NAMES} more`;
}

function notFound(kind: string, name: string, known: string[]): UserError {
  const hint =
    known.length === 0
      ? 'put each collection in a folder under collects/, or give its package an info.rkt'
      : `the workspace has ${listNames(known, name)}`;
  return new UserError(`there is no ${kind} \`${name}\` in this workspace`, { hint });
}
