// What a project gives to be deployed or installed. Nx caches neither: `exe` asks the store about each program, and a
// zip is quicker to write than to look up.
import type { NxJsonConfiguration, TargetConfiguration } from '@nx/devkit';
import { isAlien, type Project } from '@plt/collection-graph';
import {
  exeFolder,
  planProgram,
  unitsFor,
  zipPath,
  type Launchers,
  type OwnPackage,
  type TargetKind,
} from '@plt/setup-engine';
import { isWithin } from '@plt/workspace-files';
import { freeNameLookup } from './free-names.ts';
import { allFiles, dependenciesFiles, literal, namedFiles, NO_NPM_PACKAGES, onDisk } from './globs.ts';
import { after, described, type TargetContext, type Targets } from './target-context.ts';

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
    const launchers = this.#context.launchers.get(project);
    return {
      exe: launchers && this.#has(project, 'exe') ? exeTarget(this.#context, project, launchers) : undefined,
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

/** The inputs only tell `nx affected` what may be shipped: any file of the collections that the programs load. */
function exeTarget(context: TargetContext, project: Project, { launchers }: Launchers): TargetConfiguration {
  const { workspace, options } = context;
  const loaded = new Set(launchers.flatMap((launcher) => planProgram(workspace, project, launcher).projects));
  const runtimeFiles = [...loaded]
    .flatMap(({ reached, locked }) => (locked ? [] : reached))
    .flatMap((file) => workspace.modules.get(file)?.runUses ?? [])
    .filter((file) => !workspace.ownerOf(file));
  // The project's own `setup` and edges cover what it requires. The rest is loaded by name, or only declared.
  const required = new Set(unitsFor(workspace, [project.name]));
  const projects = [project, ...[...loaded].filter((each) => !required.has(workspace.unitOf(each)))];
  return {
    executor: 'nx-plugin-plt:exe',
    ...described(
      `Make a folder in ${options.outputs.exe}/ for each launcher, which runs where there is no Racket`,
    ),
    cache: false,
    dependsOn: after(context, 'setup', projects),
    inputs: [
      ...projects.flatMap((each) =>
        each.kind === 'planet' || each.locked ? [] : allFiles(each, { prose: true }),
      ),
      ...namedFiles(runtimeFiles),
      ...dependenciesFiles(options.outputFolders),
      NO_NPM_PACKAGES,
    ],
    outputs: launchers.map(({ name }) => literal(exeFolder(options, name))),
  };
}

/** The inputs only tell `nx affected` what is in the archives. */
function packageTarget(
  { workspace, options }: TargetContext,
  project: Project,
  packages: OwnPackage[],
): TargetConfiguration {
  const zips = packages.map(({ name }) => zipPath(options, name));
  // A glob over the whole workspace would take in node_modules and the outputs.
  const isSource = (name: string): boolean =>
    !isAlien(name) && !options.outputFolders.some((folder) => isWithin(folder, name));
  const foldersOf = (root: string): string[] =>
    root === '.' ? [...workspace.tree.list(root).folders].filter(isSource) : [root];
  const beside = packages
    .filter(({ root }) => root !== project.root)
    .flatMap(({ root }) => [
      `${literal(root)}/*`,
      ...foldersOf(root).flatMap((folder) => [
        `${literal(folder)}/**/*`,
        `!${literal(folder)}/**/{compiled,node_modules}/**`,
      ]),
    ]);
  return {
    executor: 'nx-plugin-plt:package',
    ...described(`Write the package's source as ${zips.join(' and ')}`),
    cache: false,
    inputs: [...allFiles(project, { prose: true }), ...beside.map(onDisk), NO_NPM_PACKAGES],
    outputs: zips.flatMap((zip) => [zip, `${zip}.CHECKSUM`].map(literal)),
  };
}
