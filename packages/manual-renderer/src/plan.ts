import { posix } from 'node:path';
import { collecting, type CollectionInfo, type Project, type Workspace } from '@plt/collection-graph';
import { itemsOf, symbolName, textOf, write, type Datum } from '@plt/sexp';
import { formatLocation, UserError, type Location } from '@plt/user-error';
import { follow, isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { PACKAGES_FOLDER } from '@plt/workspace-session';

/** One entry of a `scribblings` field. */
export interface Manual {
  /** Its folder among the rendered manuals. */
  name: string;
  source: string;
  /** The folder of its info file, from which it is rendered. */
  directory: string;
  /** The collection path by which other manuals refer to it. */
  library: string;
  flags: string[];
  category: Category;
  /** Its collection's main module, for the first manual of a project. */
  main: string | undefined;
  /** The `undocumented-exports` of its info file, or of the nearest one above that has the field. */
  undocumented: string[] | 'all' | undefined;
  project: Project;
  location: Location;
}

/** Its place on the index page. A `custom` name is a heading; the others are Racket's symbols. */
export interface Category {
  name: string;
  custom: boolean;
  priority: number;
  /** The language family, which a newer Scribble shows on each page. */
  family?: string[];
}

export interface Manuals {
  manuals: Manual[];
  errors: UserError[];
}

export const INDEX_PAGE = 'index.html';
export const UNDOCUMENTED = 'undocumented-exports';

/** Packages that are fetched have their manuals elsewhere. */
export function isDocumentedHere({ kind, archive, root }: Project): boolean {
  return kind === 'collection' && (archive !== undefined || !isWithin(root, STATE_FOLDER));
}

export function isLockedPackage({ kind, root }: Project): boolean {
  return kind === 'collection' && isWithin(root, PACKAGES_FOLDER);
}

/** The manuals of each project that has a `scribblings` field, and that is among those that a site `documents`. */
export function planManuals(workspace: Workspace, documents = isDocumentedHere): Map<Project, Manuals> {
  const plans = new Map<Project, Manuals>();
  const claims = new Map<string, { manual: Manual; plan: Manuals }>();
  for (const project of workspace.projects.filter(documents)) {
    const plan: Manuals = { manuals: [], errors: [] };
    plan.manuals = project.infos
      .filter(({ omitted }) => !omitted)
      .flatMap((info) => collecting(plan.errors, () => manualsOf(workspace, project, info)) ?? []);
    if (plan.manuals[0]) plan.manuals[0].main = project.collection;
    if (plan.manuals.length + plan.errors.length > 0) plans.set(project, plan);
    for (const manual of plan.manuals) {
      // Some file systems take no notice of case.
      const first = claims.get(manual.name.toLowerCase());
      if (!first) claims.set(manual.name.toLowerCase(), { manual, plan });
      else for (const { errors } of new Set([first.plan, plan])) errors.push(clash(first.manual, manual));
    }
  }
  return plans;
}

function manualsOf(
  { root }: Workspace,
  project: Project,
  { info, directory, collection }: CollectionInfo,
): Manual[] {
  const field = info.get('scribblings');
  const malformed = (datum: Datum): UserError =>
    info.error(
      'scribblings',
      `\`scribblings\` must be a list of (PATH [FLAGS CATEGORY NAME]) lists, but has ${write(datum)}`,
      `write (define scribblings '(("scribblings/${collection.at(-1)}.scrbl" ())))`,
    );
  if (field && !itemsOf(field)) throw malformed(field);
  return (itemsOf(field) ?? []).map((entry) => {
    const [path, flags, category, given] = itemsOf(entry) ?? [];
    if (path?.type !== 'string' || posix.isAbsolute(path.value) || (flags && !itemsOf(flags)))
      throw malformed(entry);
    const name = given?.type === 'string' ? given.value : posix.parse(path.value).name;
    if (!/^[^./\\][^/\\]*$/.test(name) || name === INDEX_PAGE)
      throw info.error(
        'scribblings',
        `"${name}" cannot be the name of a manual's folder`,
        naming(path.value),
      );
    const [heading, priority, family] = itemsOf(category) ?? [];
    return {
      name,
      source: follow(root, directory, path.value),
      directory,
      library: posix.join(...collection, path.value),
      flags: (itemsOf(flags) ?? []).flatMap((flag) => symbolName(flag) ?? []),
      category: {
        name: heading?.type === 'string' ? heading.value : (symbolName(heading) ?? 'library'),
        custom: heading?.type === 'string',
        priority: priority?.type === 'number' ? priority.value : 0,
        family: itemsOf(family)?.flatMap((each) => textOf(each) ?? []),
      },
      main: undefined,
      undocumented: allowedUndocumented(project, directory),
      project,
      location: info.location('scribblings'),
    };
  });
}

function allowedUndocumented({ infos }: Project, folder: string): Manual['undocumented'] {
  const [nearest] = infos
    .filter(({ directory, info }) => isWithin(folder, directory) && info.fields.includes(UNDOCUMENTED))
    .sort((a, b) => b.directory.length - a.directory.length);
  const field = nearest?.info.get(UNDOCUMENTED);
  if (!nearest || !field) return undefined;
  if (symbolName(field) === 'all') return 'all';
  const names = itemsOf(field)?.map(symbolName);
  if (names?.every((name) => name !== undefined)) return names;
  throw nearest.info.error(
    UNDOCUMENTED,
    `\`${UNDOCUMENTED}\` must be a list of symbols, or 'all, but it is ${write(field)}`,
    `write (define ${UNDOCUMENTED} '()) to allow none`,
  );
}

/** What a renderer is told about the check of exports. */
export function exportsCheckOf({ main, undocumented }: Manual): { checksExports: boolean; main?: string } {
  return { checksExports: undocumented !== 'all', main };
}

function clash(first: Manual, { name, directory, source, location }: Manual): UserError {
  return new UserError(`a manual is already named \`${name}\`, at ${formatLocation(first.location)}`, {
    location,
    hint: naming(posix.relative(directory, source)),
  });
}

function naming(path: string): string {
  return `give it another name, as in ("${path}" () (library) "NAME")`;
}
