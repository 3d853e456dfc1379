// Which manuals a manual is likely to link to. Those are loaded with it; the rest only if a reference is left over.
// The project graph does not say which they are: `other-doc` requires nothing, and one package often documents another.
import { posix } from 'node:path';
import { closure, type Project, type Workspace } from '@plt/collection-graph';
import { Reach } from '@plt/workspace-session';
import type { Manuals } from './plan.ts';

const DECLARATION = /(?:defmodule|declare-exporting)[^\]{}@]{0,400}/g;
const FILE_NAME = /(?<=")[^"\n]+\.\w+(?=")/g;
const BETWEEN_WORDS = /[\s"'`,/()[\]{}]+/;

interface Reading {
  text: string;
  /** The projects whose modules the manuals require. */
  required: Project[];
  /** The files whose names are in the text, as that of an image is. */
  named: string[];
}

export class ManualLinks {
  readonly #reach: Reach;
  readonly #beneath = new Map<Project, Project[]>();
  readonly #readings = new Map<Project, Reading>();
  /** Projects by the collections that their manuals describe, and by their manuals' file names. */
  readonly #describing = new Map<string, Set<Project>>();
  readonly #byFileName = new Map<string, Set<Project>>();
  readonly #suffixes = new Set<string>();

  constructor(workspace: Workspace, plans: ReadonlyMap<Project, Manuals>) {
    const reach = (this.#reach = Reach.of(workspace));
    for (const project of workspace.projects)
      this.#beneath.set(
        project,
        project.compileDependencies.flatMap((name) => workspace.project(name) ?? []),
      );
    for (const [project, { manuals }] of plans) {
      const sources = manuals.map(({ source }) => source).filter((file) => workspace.tree.has(file));
      const files = reach.files(project, sources);
      const text = files.map((file) => Buffer.from(workspace.tree.read(file)).toString()).join('\n');
      const required = new Set(files.flatMap((file) => workspace.ownerOf(file) ?? []));
      const folders = new Set(manuals.flatMap(({ directory, source }) => [directory, posix.dirname(source)]));
      const named = [...new Set(text.match(FILE_NAME))]
        .flatMap((name) => [...folders].map((folder) => posix.join(folder, name)))
        .filter((file) => !file.startsWith('../') && workspace.tree.has(file));
      this.#readings.set(project, { text, required: [...required], named });
      const declared = text.match(DECLARATION)?.join(' ').split(BETWEEN_WORDS).filter(Boolean) ?? [];
      for (const word of [project.collection ?? '', ...declared]) add(this.#describing, word, project);
      for (const source of sources) {
        add(this.#byFileName, posix.basename(source), project);
        this.#suffixes.add(posix.extname(source) || posix.basename(source));
      }
    }
  }

  /** The files that the project's manuals are likely to read. */
  filesNamedBy(project: Project): string[] {
    return [...new Set([...(this.#readings.get(project)?.named ?? []), ...this.#reach.named(project)])];
  }

  /** The projects to set up before the manuals of these are loaded. */
  needs(projects: Iterable<Project>): Project[] {
    return [...new Set([...new Set(projects)].flatMap((project) => this.#reach.projects(project)))];
  }

  /** The projects whose manuals describe a visible collection or are named outright, and the project itself. */
  linkedFrom(project: Project): Project[] {
    const { text = '', required = [] } = this.#readings.get(project) ?? {};
    // A binding can reach the manual through re-exports.
    const visible = closure([project, ...required], (each) => this.#beneath.get(each) ?? []);
    const linked = new Set([project]);
    for (const { collection = '' } of visible)
      for (const other of this.#describing.get(collection) ?? []) linked.add(other);
    for (const word of new Set([...this.#suffixes].flatMap((suffix) => wordsEndingIn(text, suffix))))
      for (const other of this.#byFileName.get(word) ?? []) {
        const { collection } = other;
        if (!linked.has(other) && collection && wordsEndingIn(text, collection).includes(collection))
          linked.add(other);
      }
    return [...linked];
  }
}

/** Splitting all of a large manual into words would take longer than the rest of the graph. */
function wordsEndingIn(text: string, ending: string): string[] {
  const isBoundary = (at: number): boolean => BETWEEN_WORDS.test(text[at] ?? ' ');
  const words: string[] = [];
  for (let at = text.indexOf(ending); at >= 0; at = text.indexOf(ending, at + 1)) {
    if (!isBoundary(at + ending.length)) continue;
    let start = at;
    while (!isBoundary(start - 1)) start--;
    words.push(text.slice(start, at + ending.length));
  }
  return words;
}

function add(index: Map<string, Set<Project>>, key: string, project: Project): void {
  index.set(key, (index.get(key) ?? new Set()).add(project));
}
