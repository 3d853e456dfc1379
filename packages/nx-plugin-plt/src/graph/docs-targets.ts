// The `docs` target of each collection that has manuals. Nx does not cache it: it asks the store about each manual.
import type { Project } from '@plt/collection-graph';
import { ManualLinks, planManuals, type Manuals } from '@plt/setup-engine';
import { isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { allFiles, literal, namedFiles, NO_NPM_PACKAGES, type Input } from './globs.ts';
import { after, described, type TargetContext, type Targets } from './target-context.ts';

export class DocsTargets {
  readonly #context: TargetContext;
  readonly #manuals: Map<Project, Manuals>;
  readonly #links: ManualLinks;

  constructor(context: TargetContext) {
    this.#context = context;
    this.#manuals = planManuals(context.workspace);
    this.#links = new ManualLinks(context.workspace, this.#manuals);
  }

  targetsOf(project: Project): Targets {
    const plan = this.#manuals.get(project);
    if (!plan) return {};
    const { docs } = this.#context.options.outputs;
    const linked = this.#links.linkedFrom(project);
    return {
      docs: {
        executor: 'nx-plugin-plt:docs',
        ...described(`Render the collection's manuals as HTML in ${docs}/`),
        cache: false,
        dependsOn: after(this.#context, 'setup', this.#links.needs(linked)),
        inputs: this.#inputs(project, linked),
        outputs: (plan.errors.length > 0 ? [] : plan.manuals).map(({ name }) => literal(`${docs}/${name}`)),
      },
    };
  }

  /** These only tell `nx affected` what the graph does not: the manuals that it links to, and files elsewhere. */
  #inputs(project: Project, linked: Project[]): Input[] {
    const { workspace } = this.#context;
    const named = this.#links
      .filesNamedBy(project)
      .filter(
        (file) =>
          !isWithin(file, STATE_FOLDER) &&
          !(workspace.ownerOf(file) && workspace.modules.has(file)) &&
          workspace.ownerOf(file) !== project,
      );
    return [
      ...linked.flatMap((each) => allFiles(each, { prose: true })),
      ...namedFiles(named),
      NO_NPM_PACKAGES,
    ];
  }
}
