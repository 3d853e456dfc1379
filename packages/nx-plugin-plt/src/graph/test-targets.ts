// The `test` target of each collection. Nx does not cache it: it asks the store about each file.
import type { TargetConfiguration } from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import { mayAskXref, planManuals, Reach } from '@plt/setup-engine';
import { child, isWithin, STATE_FOLDER } from '@plt/workspace-files';
import { allFiles, dependenciesFiles, namedFiles, NO_NPM_PACKAGES, type Input } from './globs.ts';
import { after, described, type TargetContext, type Targets } from './target-context.ts';

export class TestTargets {
  readonly #context: TargetContext;
  readonly #reach: Reach;

  constructor(context: TargetContext) {
    this.#context = context;
    this.#reach = Reach.of(context.workspace);
  }

  targetsOf(project: Project): Targets {
    return project.kind === 'planet' ? {} : { test: this.#test(project) };
  }

  #test(project: Project): TargetConfiguration {
    return {
      executor: 'nx-plugin-plt:test',
      ...described("Run the collection's tests, but for the files whose pass still holds"),
      cache: false,
      dependsOn: after(this.#context, 'setup', this.#setUpFirst(project)),
      inputs: this.#inputs(project),
      outputs: [],
    };
  }

  /** A plain folder's modules stand alone, so one that does not compile must not keep the others from being tested. */
  #setUpFirst(project: Project): Project[] {
    const { hasUserOrder, options } = this.#context;
    const isCustomised = [options.targets.compile, options.targets.setup].some((target) =>
      hasUserOrder(project, target, 'nx-plugin-plt:build'),
    );
    return this.#reach
      .projects(project)
      .filter((each) => each !== project || project.kind !== 'plain' || isCustomised);
  }

  /** These only tell `nx affected` what the tests may read: any file of the collections beneath them. */
  #inputs(project: Project): Input[] {
    const { workspace, options } = this.#context;
    const named = this.#reach
      .named(project)
      .filter((file) => !isWithin(file, STATE_FOLDER) && !workspace.ownerOf(file));
    const { root } = project.package;
    const isApart = root !== project.root && !isWithin(root, STATE_FOLDER);
    const ofPackage = isApart
      ? [...workspace.tree.list(root).files].filter(isModuleName).map((name) => child(root, name))
      : [];
    const documenting = mayAskXref(workspace, project.files) ? [...planManuals(workspace).keys()] : [];
    return [
      ...[...new Set([project, ...documenting])].flatMap((each) => allFiles(each, { prose: true })),
      ...namedFiles([...named, ...ofPackage]),
      ...dependenciesFiles(options.outputFolders),
      NO_NPM_PACKAGES,
    ];
  }
}

const isModuleName = (name: string): boolean => /\.(rkt|ss|scm|scrbl)$/.test(name);
