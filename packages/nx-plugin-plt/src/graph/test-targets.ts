// `test` and `docs` run a collection's code, which can read any file of the collections beneath it.
import type { TargetConfiguration } from '@nx/devkit';
import {
  isWithin,
  ManualLinks,
  planManuals,
  Reach,
  stateFiles,
  type Manuals,
  type Project,
} from '@plt/setup-engine';
import { allFiles, DIGESTS, literal, namedFiles, NO_NPM_PACKAGES, onDisk, type Input } from './globs.ts';
import { after, described, type DependsOn, type TargetContext, type Targets } from './target-context.ts';

/** Each project names its own files, and Nx follows the graph, so that no target lists all that is beneath it. */
export const RUN_TIME_FILES = 'racketFiles';

const KEY: Input[] = [
  onDisk(literal(stateFiles.INSTALLATION_KEY)),
  { input: RUN_TIME_FILES },
  { input: RUN_TIME_FILES, dependencies: true },
  DIGESTS,
  NO_NPM_PACKAGES,
];

export class RunningTargets {
  readonly #context: TargetContext;
  readonly #reach: Reach;
  readonly #manuals: Map<Project, Manuals>;
  readonly #links: ManualLinks;
  readonly #needs = new Map<Project, Project[]>();

  constructor(context: TargetContext) {
    this.#context = context;
    this.#reach = new Reach(context.workspace);
    this.#manuals = planManuals(context.workspace);
    this.#links = new ManualLinks(context.workspace, this.#manuals, this.#reach);
  }

  /** A Markdown file in a subfolder may be a test's data. One that a module names is in the digest in any case. */
  filesOf(project: Project): Input[] {
    if (project.collection === undefined) return [];
    const outputs = ['dist', ...this.#context.options.outputFolders].filter(
      (folder) => folder !== project.root && isWithin(folder, project.root),
    );
    const left = [
      `${literal(project.root)}/**/README*`,
      `${literal(project.root)}/*.md`,
      ...outputs.map((folder) => `${literal(folder)}/**`),
    ];
    return [
      ...allFiles(project, { prose: true }),
      ...namedFiles(this.#reach.strays(project)),
      ...(project.archive ? [] : left.map((glob) => onDisk(`!${glob}`))),
    ];
  }

  targetsOf(project: Project): Targets {
    if (project.collection === undefined) return {};
    const manuals = this.#manuals.get(project);
    return { test: this.#test(project), docs: manuals && this.#docs(project, manuals) };
  }

  #test(project: Project): TargetConfiguration {
    return {
      executor: 'nx-plugin-plt:test',
      ...described('Run `raco test` on the collection'),
      cache: true,
      dependsOn: this.#afterSetup(this.#needsOf(project)),
      inputs: KEY,
      outputs: [],
    };
  }

  #docs(project: Project, { manuals, errors }: Manuals): TargetConfiguration {
    const { docs } = this.#context.options.outputs;
    const visible = this.#links.visibleTo(project);
    const linked = this.#links.linkedFrom(project, visible);
    // What is visible is beneath the project, so it is in the key, and is set up with the dependencies.
    const apart = (projects: Project[]): Project[] => projects.filter((each) => !visible.has(each));
    const projects = apart(linked.slice(1)).map(({ name }) => name);
    const theirs = [
      { input: RUN_TIME_FILES, projects },
      { input: RUN_TIME_FILES, projects, dependencies: true },
    ];
    const prose = project.archive
      ? []
      : project.files.filter((file) => /README|\.md$/.test(file) && this.#links.mentions(project, file));
    return {
      executor: 'nx-plugin-plt:docs',
      ...described(`Render the collection's manuals as HTML in ${docs}/`),
      // Whether two names clash depends on other collections, which are not inputs.
      cache: errors.length === 0,
      dependsOn: this.#afterSetup([
        ...this.#needsOf(project),
        ...apart(linked.flatMap((each) => this.#needsOf(each))),
      ]),
      inputs: [...KEY, ...(projects.length > 0 ? theirs : []), ...prose.map(literal)],
      outputs: (errors.length > 0 ? [] : manuals).map(({ name }) => literal(`${docs}/${name}`)),
    };
  }

  #needsOf(project: Project): Project[] {
    const needs = this.#needs.get(project) ?? this.#reach.projects(project);
    this.#needs.set(project, needs);
    return needs;
  }

  /** Nx reads digests only from the tasks that a task waits for directly, and `setup` has no outputs. */
  #afterSetup(projects: Project[]): DependsOn {
    const context = this.#context;
    const units = projects.map((project) => context.workspace.unitOf(project));
    return [...after(context, 'setup', projects), ...after(context, 'compile', units)];
  }
}
