// What goes into a launcher's executable, as far as the info files say.
import {
  below,
  closure,
  collecting,
  follow,
  isWithin,
  type Project,
  type Workspace,
} from '@plt/collection-graph';
import type { Info } from '@plt/info-reader';
import type { Launcher } from '@plt/launcher-maker';
import { itemsOf, symbolName, textOf, write } from '@plt/sexp';
import type { UserError } from '@plt/user-error';
import { collectionPath, startOf, type Start } from './flags.ts';

export const MODULES_FIELD = 'exe-modules';

/** A module that is loaded by a computed name. */
export interface NamedModule {
  /** A collection path. */
  path: string;
  /** The file that names it. */
  info: Info;
}

export interface Program {
  launcher: Launcher;
  project: Project;
  start: Start;
  named: NamedModule[];
  /** Its own and all that it may load. Each can name modules, and offer foreign libraries. */
  projects: Project[];
  errors: UserError[];
}

export function planProgram(workspace: Workspace, project: Project, launcher: Launcher): Program {
  const errors: UserError[] = [];
  const start = collecting(errors, () => startOf(launcher)) ?? { flags: [], libraries: [] };
  const named: NamedModule[] = [];
  const ownersOf = (paths: string[]): Project[] =>
    paths.flatMap((path) => workspace.ownerOf(workspace.findLibrary(path) ?? '/') ?? []);
  const projects = closure([project, ...ownersOf(start.libraries)], (each) => {
    const own = each.infos.flatMap(
      ({ info, directory }) => collecting(errors, () => modulesNamedIn(workspace, info, directory)) ?? [],
    );
    named.push(...own);
    return [
      ...each.dependencies.flatMap((name) => workspace.project(name) ?? []),
      // A package may hold only a foreign library, which nothing requires.
      ...each.package.dependencies.flatMap((name) => projectsByPackage(workspace).get(name) ?? []),
      ...ownersOf(own.map(({ path }) => path)),
    ];
  });
  return { launcher, project, start, named, projects: [...projects], errors };
}

const indexes = new WeakMap<Workspace, Map<string, Project[]>>();

function projectsByPackage(workspace: Workspace): Map<string, Project[]> {
  const known = indexes.get(workspace);
  if (known) return known;
  const index = new Map<string, Project[]>();
  for (const project of workspace.projects) {
    const { name } = project.package;
    index
      .set(name, index.get(name) ?? [])
      .get(name)
      ?.push(project);
  }
  indexes.set(workspace, index);
  return index;
}

function modulesNamedIn(workspace: Workspace, info: Info, directory: string): NamedModule[] {
  const value = info.get(MODULES_FIELD);
  const wrong = (reason: string): UserError =>
    info.error(MODULES_FIELD, reason, `write (define ${MODULES_FIELD} '(tally/csv "plugins" "extra.rkt"))`);
  const entries = value ? itemsOf(value) : [];
  if (!entries) throw wrong(`\`${MODULES_FIELD}\` must be a list`);
  const paths = entries.flatMap((entry) => {
    const [library, text] = [symbolName(entry), textOf(entry)];
    if (library !== undefined) return collectionPath(library);
    if (text === undefined)
      throw wrong(`${write(entry)} in \`${MODULES_FIELD}\` is no collection path, file or folder`);
    const place = follow(workspace.root, directory, text);
    const { collection, root = '', sources = [] } = workspace.ownerOf(place) ?? {};
    const inside = sources.filter((file) => isWithin(file, place) && !/(^|\/)info\.(rkt|ss)$/.test(file));
    const files = workspace.tree.has(place) ? [place] : inside;
    if (!collection || files.length === 0)
      throw wrong(`\`${MODULES_FIELD}\` names ${place}, where no collection has a module`);
    return files.map((file) => `${collection}/${below(root, file)}`);
  });
  return paths.map((path) => ({ path, info }));
}
