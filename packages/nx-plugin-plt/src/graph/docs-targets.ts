// The `docs` target of each collection that has manuals.
import type { TargetConfiguration } from '@nx/devkit';
import { isProse, type Project } from '@plt/collection-graph';
import { ManualLinks, planManuals, Reach, type Manuals } from '@plt/setup-engine';
import { literal } from './globs.ts';
import { RunningInputs } from './running-inputs.ts';
import { described, type TargetContext, type Targets } from './target-context.ts';

export class DocsTargets {
  readonly #context: TargetContext;
  readonly #running: RunningInputs;
  readonly #manuals: Map<Project, Manuals>;
  readonly #links: ManualLinks;

  constructor(context: TargetContext) {
    this.#context = context;
    this.#running = new RunningInputs(context);
    this.#manuals = planManuals(context.workspace);
    this.#links = new ManualLinks(context.workspace, this.#manuals, new Reach(context.workspace));
  }

  targetsOf(project: Project): Targets {
    if (project.collection === undefined) return {};
    const manuals = this.#manuals.get(project);
    return { docs: manuals && this.#docs(project, manuals) };
  }

  #docs(project: Project, { manuals, errors }: Manuals): TargetConfiguration {
    const { docs } = this.#context.options.outputs;
    const visible = this.#links.visibleTo(project);
    // What is visible is beneath the project, so it is in the key, and is set up with the dependencies.
    const others = new Set<Project>();
    for (const linked of this.#links.linkedFrom(project, visible))
      for (const needed of this.#running.needsOf(linked)) if (!visible.has(needed)) others.add(needed);
    const prose = project.archive
      ? []
      : project.files.filter((file) => isProse(file) && this.#links.mentions(project, file));
    return {
      executor: 'nx-plugin-plt:docs',
      ...described(`Render the collection's manuals as HTML in ${docs}/`),
      // Whether two names clash depends on other collections, which are not inputs.
      cache: errors.length === 0,
      dependsOn: this.#running.afterSetup([...this.#running.needsOf(project), ...others]),
      inputs: [...this.#running.inputs([project, ...others]), ...prose.map(literal)],
      outputs: (errors.length > 0 ? [] : manuals).map(({ name }) => literal(`${docs}/${name}`)),
    };
  }
}
