// The `test` target of each collection.
import type { TargetConfiguration } from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import { RunningInputs } from './running-inputs.ts';
import { described, type TargetContext, type Targets } from './target-context.ts';

export class TestTargets {
  readonly #running: RunningInputs;

  constructor(context: TargetContext) {
    this.#running = new RunningInputs(context);
  }

  targetsOf(project: Project): Targets {
    return project.collection === undefined ? {} : { test: this.#test(project) };
  }

  #test(project: Project): TargetConfiguration {
    return {
      executor: 'nx-plugin-plt:test',
      ...described('Run `raco test` on the collection'),
      cache: true,
      dependsOn: this.#running.afterSetup(this.#running.needsOf(project)),
      inputs: this.#running.inputs([project]),
      outputs: [],
    };
  }
}
