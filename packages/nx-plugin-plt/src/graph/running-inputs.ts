// `test` and `docs` run a collection's code, which can read any file of the collections beneath it.
import { isProse, isWithin, STATE_FOLDER, type Project } from '@plt/collection-graph';
import { Reach } from '@plt/setup-engine';
import { INSTALLATION_KEY } from '../cache/key-files.ts';
import { allFiles, DIGESTS, literal, namedFiles, NO_NPM_PACKAGES, onDisk, type Input } from './globs.ts';
import { after, type DependsOn, type TargetContext } from './target-context.ts';

/** Left out of every collection. Markdown in a subfolder may be a test's data, so it counts. */
const UNREAD = ['**/README*', '*.md'];

export class RunningInputs {
  readonly #context: TargetContext;
  readonly #reach: Reach;
  readonly #needs = new Map<Project, Project[]>();

  constructor(context: TargetContext) {
    this.#context = context;
    this.#reach = new Reach(context.workspace);
  }

  /** Nx follows the graph to the files beneath, so that no target has to list them all. */
  inputs(projects: Project[]): Input[] {
    const outputs = ['dist', ...this.#context.options.outputFolders].map(
      (folder) => `!${literal(folder)}/**`,
    );
    const beneath = [
      '{projectRoot}/**/*',
      ...[...UNREAD, '**/compiled/**', '**/node_modules/**'].map((glob) => `!{projectRoot}/${glob}`),
      // A dependency may be at the workspace root. What is unpacked under `.setup-plt` is in the digests.
      '!{workspaceRoot}/.*/**',
      ...outputs,
    ];
    return [
      onDisk(literal(INSTALLATION_KEY)),
      ...projects.flatMap((project) => [
        ...allFiles(project, { prose: true }),
        ...this.#namedBy(project),
        ...(project.archive ? [] : UNREAD.map((glob) => onDisk(`!${literal(project.root)}/${glob}`))),
      ]),
      ...outputs.map(onDisk),
      ...beneath.map((fileset): Input => ({ fileset, dependencies: true, includeIgnored: true })),
      DIGESTS,
      NO_NPM_PACKAGES,
    ];
  }

  /** What the globs miss: files in no collection, and prose that code reads. */
  #namedBy(project: Project): Input[] {
    const { workspace } = this.#context;
    const files = this.#reach.named(project).filter((file) => !isWithin(file, STATE_FOLDER));
    // Nx applies an exclusion to every input that is hashed from the disk, but not to a plain one.
    return [
      ...namedFiles(files.filter((file) => !workspace.ownerOf(file))),
      ...files.filter(isProse).map(literal),
    ];
  }

  needsOf(project: Project): Project[] {
    let needs = this.#needs.get(project);
    if (!needs) this.#needs.set(project, (needs = this.#reach.projects(project)));
    return needs;
  }

  /** Nx reads digests only from the tasks that a task waits for directly, and `setup` has no outputs. */
  afterSetup(projects: Project[]): DependsOn {
    const context = this.#context;
    const units = projects.map((project) => context.workspace.unitOf(project));
    return [...after(context, 'setup', projects), ...after(context, 'compile', units)];
  }
}
