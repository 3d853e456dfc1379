// What goes into a launcher's executable, as far as the info files say.
import { closure, collecting, type Project, type Workspace } from '@plt/collection-graph';
import type { Info } from '@plt/info-reader';
import type { Launcher } from '@plt/launcher-maker';
import { itemsOf, symbolName, textOf, write, type Datum } from '@plt/sexp';
import type { UserError } from '@plt/user-error';
import { below, follow, isWithin } from '@plt/workspace-files';
import { collectionPath, startOf, type Start } from './flags.ts';

export const MODULES_FIELD = 'exe-modules';
export const LANGUAGES_FIELD = 'exe-languages';

/** A module that is loaded by a computed name. */
export interface NamedModule {
  /** A collection path. */
  path: string;
  /** The names that lead to one of its submodules, if it is one that is named. */
  submodule: string[];
  /** The file that names it. */
  info: Info;
}

/** A `#lang` in which the program loads files. */
export interface Language {
  /** What follows `#lang`, such as `at-exp racket/base`. */
  text: string;
  /** The collection paths at which Racket looks for the reader of each word. */
  readers: string[];
  info: Info;
}

export interface Program {
  launcher: Launcher;
  project: Project;
  start: Start;
  named: NamedModule[];
  languages: Language[];
  /** Its own and all that it may load. Each can name modules, and offer foreign libraries. */
  projects: Project[];
  errors: UserError[];
}

export function planProgram(workspace: Workspace, project: Project, launcher: Launcher): Program {
  const errors: UserError[] = [];
  const start = collecting(errors, () => startOf(launcher)) ?? { flags: [], libraries: [] };
  const named: NamedModule[] = [];
  const languages: Language[] = [];
  const ownersOf = (paths: string[]): Project[] =>
    paths.flatMap((path) => workspace.ownerOf(workspace.findLibrary(path) ?? '/') ?? []);
  const projects = closure([project, ...ownersOf(start.libraries)], (each) => {
    const own = each.infos.flatMap(
      ({ info, directory }) => collecting(errors, () => modulesNamedIn(workspace, info, directory)) ?? [],
    );
    const ownLanguages = each.infos.flatMap(
      ({ info }) => collecting(errors, () => languagesNamedIn(info)) ?? [],
    );
    named.push(...own);
    languages.push(...ownLanguages);
    return [
      ...each.dependencies.flatMap((name) => workspace.project(name) ?? []),
      // A package may hold only a foreign library, which nothing requires.
      ...each.package.dependencies.flatMap((name) => projectsByPackage(workspace).get(name) ?? []),
      ...ownersOf(own.map(({ path }) => path)),
      ...ownersOf(ownLanguages.flatMap(({ readers }) => readers)),
    ];
  });
  return { launcher, project, start, named, languages, projects: [...projects], errors };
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
    info.error(
      MODULES_FIELD,
      reason,
      `write (define ${MODULES_FIELD} '(tally/csv "plugins" "extra.rkt" (submod tally reader)))`,
    );
  const entries = value ? itemsOf(value) : [];
  if (!entries) throw wrong(`\`${MODULES_FIELD}\` must be a list`);
  const pathsOf = (entry: Datum): string[] => {
    const [library, text] = [symbolName(entry), textOf(entry)];
    if (library !== undefined) return [collectionPath(library)];
    if (text === undefined)
      throw wrong(`${write(entry)} in \`${MODULES_FIELD}\` is no collection path, file, folder or submodule`);
    const place = follow(workspace.root, directory, text);
    const { collection, root = '', sources = [] } = workspace.ownerOf(place) ?? {};
    const inside = sources.filter((file) => isWithin(file, place) && !/(^|\/)info\.(rkt|ss)$/.test(file));
    const files = workspace.tree.has(place) ? [place] : inside;
    if (!collection || files.length === 0)
      throw wrong(`\`${MODULES_FIELD}\` names ${place}, where no collection has a module`);
    return files.map((file) => `${collection}/${below(root, file)}`);
  };
  return entries.flatMap((entry) => {
    const [form, module, ...rest] = itemsOf(entry) ?? [];
    if (symbolName(form) !== 'submod') return pathsOf(entry).map((path) => ({ path, submodule: [], info }));
    const submodule = rest.flatMap((name) => symbolName(name) ?? []);
    const isFolder =
      module?.type === 'string' && workspace.tree.hasFolder(follow(workspace.root, directory, module.value));
    if (!module || isFolder || rest.length === 0 || submodule.length < rest.length)
      throw wrong(
        `${write(entry)} in \`${MODULES_FIELD}\` must have one module, and then a submodule's name`,
      );
    return pathsOf(module).map((path) => ({ path, submodule, info }));
  });
}

function languagesNamedIn(info: Info): Language[] {
  const value = info.get(LANGUAGES_FIELD);
  const wrong = (reason: string): UserError =>
    info.error(
      LANGUAGES_FIELD,
      reason,
      `write (define ${LANGUAGES_FIELD} '(tally/script "at-exp racket/base"))`,
    );
  const entries = value ? itemsOf(value) : [];
  if (!entries) throw wrong(`\`${LANGUAGES_FIELD}\` must be a list`);
  return entries.map((entry) => {
    const text = (symbolName(entry) ?? textOf(entry) ?? '').trim();
    if (!/^[\w+-]/.test(text))
      throw wrong(`${write(entry)} in \`${LANGUAGES_FIELD}\` is not what can follow \`#lang\``);
    const words = text.split(/\s+/).filter((word) => /^[\w+-]+(\/[\w+-]+)*$/.test(word));
    return {
      text,
      readers: words.flatMap((word) => [collectionPath(word), `${word}/lang/reader.rkt`]),
      info,
    };
  });
}
