// A manual is rendered against just the manuals that it can link to, so that its cache key covers them all.
// The project graph does not say which they are: `other-doc` requires nothing, and one package often documents another.
import { posix } from 'node:path';
import { closure, type Project, type Workspace } from '@plt/collection-graph';
import type { Reach } from '../../session/reach.ts';
import type { Manuals } from './plan.ts';

const DECLARATION = /(?:defmodule|declare-exporting)[^\]{}@]{0,400}/g;
const WORD = /[^\s"'`,/()[\]{}]+/g;

interface Reading {
  words: Set<string>;
  /** The projects whose modules the manuals require. */
  required: Project[];
}

export class ManualLinks {
  readonly #beneath = new Map<Project, Project[]>();
  readonly #readings = new Map<Project, Reading>();
  /** Projects by the collections that their manuals describe, and by their manuals' file names. */
  readonly #describing = new Map<string, Set<Project>>();
  readonly #byFileName = new Map<string, Set<Project>>();

  constructor(workspace: Workspace, plans: ReadonlyMap<Project, Manuals>, reach: Reach) {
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
      this.#readings.set(project, { words: new Set(text.match(WORD)), required: [...required] });
      const declared = text.match(DECLARATION)?.join(' ').match(WORD) ?? [];
      for (const word of [project.collection ?? '', ...declared]) add(this.#describing, word, project);
      for (const source of sources) add(this.#byFileName, posix.basename(source), project);
    }
  }

  /** Whether the manuals' text has the file's name in it. */
  mentions(project: Project, file: string): boolean {
    return this.#readings.get(project)?.words.has(posix.basename(file)) ?? false;
  }

  /** The projects whose bindings the manuals can mention, through re-exports too. */
  visibleTo(project: Project): Set<Project> {
    return closure(this.#readings.get(project)?.required ?? [], (each) => this.#beneath.get(each) ?? []);
  }

  /** The projects whose manuals describe a visible collection or are named outright, and the project itself. */
  linkedFrom(project: Project, visible = this.visibleTo(project)): Project[] {
    const words = this.#readings.get(project)?.words ?? new Set<string>();
    const linked = new Set([project]);
    for (const { collection = '' } of visible)
      for (const other of this.#describing.get(collection) ?? []) linked.add(other);
    for (const word of words)
      for (const other of this.#byFileName.get(word) ?? [])
        if (words.has(other.collection ?? '')) linked.add(other);
    return [...linked];
  }
}

function add(index: Map<string, Set<Project>>, key: string, project: Project): void {
  index.set(key, (index.get(key) ?? new Set()).add(project));
}
