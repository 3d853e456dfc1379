// What a project gives to be deployed or installed. Nx caches neither: a zip is quicker to write than to look up.
import type { NxJsonConfiguration, TargetConfiguration } from '@nx/devkit';
import { isWithin, type Project } from '@plt/collection-graph';
import { zipPath, type OwnPackage, type TargetKind } from '@plt/setup-engine';
import { freeNameLookup } from './free-names.ts';
import { allFiles, literal, NO_NPM_PACKAGES, onDisk } from './globs.ts';
import { described, type TargetContext, type Targets } from './target-context.ts';

export class ShippingTargets {
  readonly #context: TargetContext;
  readonly #packages: Map<Project, OwnPackage[]>;
  readonly #isFree: ReturnType<typeof freeNameLookup>;

  constructor(
    context: TargetContext,
    packages: Map<Project, OwnPackage[]>,
    defaults: NxJsonConfiguration['targetDefaults'],
  ) {
    this.#context = context;
    this.#packages = packages;
    this.#isFree = freeNameLookup(context.workspace, defaults);
  }

  targetsOf(project: Project): Targets {
    const packages = this.#packages.get(project);
    return {
      package:
        packages && this.#has(project, 'package')
          ? packageTarget(this.#context, project, packages)
          : undefined,
    };
  }

  #has({ root }: Project, kind: TargetKind): boolean {
    return this.#isFree(root, this.#context.options.targets[kind] || '', `nx-plugin-plt:${kind}`);
  }
}

/** The inputs only tell `nx affected` what is in the archives. */
function packageTarget(
  { options }: TargetContext,
  project: Project,
  packages: OwnPackage[],
): TargetConfiguration {
  const zips = packages.map(({ name }) => zipPath(options, name));
  // Each collection has the target, and answers for its own files and for those that are in no collection.
  const loose = packages
    .filter(({ root }) => root !== project.root)
    .map(({ root, host }) => `${literal(root)}/${host && !isWithin(project.root, root) ? '**/*' : '*'}`);
  return {
    executor: 'nx-plugin-plt:package',
    ...described(`Write the package's source as ${zips.join(' and ')}`),
    cache: false,
    inputs: [...allFiles(project, { prose: true }), ...loose.map(onDisk), NO_NPM_PACKAGES],
    outputs: zips.flatMap((zip) => [zip, `${zip}.CHECKSUM`].map(literal)),
  };
}
