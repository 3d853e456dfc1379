import { closure, type Project, type Workspace } from '@plt/collection-graph';

const known = new WeakMap<Workspace, Reach>();

/** What tests and manuals load. They are often left uncompiled, so `compileDependencies` do not cover it. */
export class Reach {
  readonly #workspace: Workspace;
  readonly #compiled: Set<string>;
  readonly #projects = new Map<Project, Project[]>();

  static of(workspace: Workspace): Reach {
    const reach = known.get(workspace) ?? new Reach(workspace);
    known.set(workspace, reach);
    return reach;
  }

  private constructor(workspace: Workspace) {
    this.#workspace = workspace;
    this.#compiled = new Set(workspace.projects.flatMap(({ reached }) => reached));
  }

  /** `start` and what it loads, as far as the compiled modules of other projects. */
  files(project: Project, start: string[]): string[] {
    const linked = (file: string): string[] =>
      this.#compiled.has(file) && this.#workspace.ownerOf(file) !== project
        ? []
        : (this.#workspace.modules.get(file)?.links ?? []).flatMap(({ to }) => to ?? []);
    return [...closure(start, linked)];
  }

  /** The projects to set up before any of this project's files is run, itself included. */
  projects(project: Project): readonly Project[] {
    const workspace = this.#workspace;
    const projects = this.#projects.get(project) ?? [
      ...new Set([
        project,
        ...project.dependencies.flatMap((name) => workspace.project(name) ?? []),
        ...this.files(project, project.files).flatMap((file) => workspace.ownerOf(file) ?? []),
      ]),
    ];
    this.#projects.set(project, projects);
    return projects;
  }

  /** The files that the project's code loads, or names in a string. */
  named(project: Project): string[] {
    const code = project.files.filter((file) => this.#workspace.modules.has(file));
    const loaded = this.files(project, code);
    const mentioned = loaded.flatMap((file) => {
      const { inputs = [], runUses = [] } = this.#workspace.modules.get(file) ?? {};
      return [...inputs, ...runUses];
    });
    return [...loaded, ...mentioned];
  }
}
