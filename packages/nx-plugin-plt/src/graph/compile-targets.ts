import type { TargetConfiguration } from '@nx/devkit';
import { hasPreInstaller, type Project, suffixOf, type Unit } from '@plt/collection-graph';
import { compiledFile } from '@plt/racket-bridge';
import { SETTINGS_FILE, stateFiles } from '@plt/setup-engine';
import { isWithin } from '@plt/workspace-files';
import { compileKeyFile, EXECUTABLE_KEY, PLUGIN_KEY } from '../cache/key-files.ts';
import { lockInputs } from './archive-targets.ts';
import { DIGESTS, literal, namedFiles, NO_NPM_PACKAGES, onDisk, projectGlobs, type Input } from './globs.ts';
import { entryOf, projectsFrom } from './locked-entries.ts';
import { after, step, type DependsOn, type TargetContext, type Targets } from './target-context.ts';

const SUFFIXES = ['rkt', 'ss', 'scm'];

export function compileTargets(context: TargetContext, project: Project): Targets {
  const unit = context.workspace.unitOf(project);
  return {
    'pre-install-collection': runsPreInstaller(project)
      ? {
          ...step(
            'pre-install-collection',
            'Run the pre-installer, unless it has run on these files in this checkout',
          ),
          cache: false,
          dependsOn: beforeCompiling(context, unit),
        }
      : undefined,
    compile: unit.name === project.name ? compileUnit(context, unit) : compileWithUnit(context, unit),
  };
}

/** A PLaneT package's info file is unknown until it is fetched, so its `compile` runs any pre-installer itself. */
function runsPreInstaller(project: Project): boolean {
  return project.kind !== 'planet' && hasPreInstaller(project);
}

function beforeCompiling(context: TargetContext, { projects, dependencies }: Unit): DependsOn {
  const unpacked = projects.flatMap((project): { name: string }[] =>
    project.kind === 'planet' ? [project] : project.archives,
  );
  return [...after(context, 'unpack', unpacked), ...after(context, 'compile', dependencies)];
}

function compileUnit(context: TargetContext, unit: Unit): TargetConfiguration {
  const { projects } = unit;
  const others = projects.slice(1).map(({ name }) => name);
  const cycle =
    others.length > 0 ? `, with the collections that form a cycle with it (${others.join(', ')})` : '';
  return {
    ...step('compile', `Compile the collection to bytecode${cycle}`),
    cache: true,
    dependsOn: [
      ...beforeCompiling(context, unit),
      ...after(context, 'pre-install-collection', projects.filter(runsPreInstaller)),
    ],
    inputs: [
      onDisk(literal(compileKeyFile(unit.name))),
      onDisk(literal(EXECUTABLE_KEY)),
      ...projects.flatMap((project) => compiledFrom(context, project)),
      ...(context.keyedByLock.has(unit) ? projectsFrom(unit.dependencies).flatMap(entryOf) : [DIGESTS]),
      NO_NPM_PACKAGES,
    ],
    outputs: [literal(stateFiles.digestFile(unit.name)), ...projects.flatMap(bytecodeOutputs)],
  };
}

/** Nx refuses a cycle of tasks, so the first collection of a cycle compiles all of it. */
function compileWithUnit(context: TargetContext, unit: Unit): TargetConfiguration {
  return {
    ...step(
      'compile',
      `Compile the collection to bytecode, through ${unit.name}, with which it forms a cycle`,
    ),
    cache: true,
    dependsOn: after(context, 'compile', [unit]),
    inputs: [onDisk(literal(PLUGIN_KEY)), DIGESTS, NO_NPM_PACKAGES],
    outputs: [],
  };
}

/** The key file covers these too. They are here for `nx affected`, and for files that another task generates. */
export function compiledFrom(context: TargetContext, project: Project): Input[] {
  return [
    ...sourceInputs(project),
    ...context.submodulesOf(project).map(literal),
    ...lockInputs(context, project),
    ...(context.workspace.tree.has(SETTINGS_FILE) ? [literal(SETTINGS_FILE)] : []),
  ];
}

function sourceInputs(project: Project): Input[] {
  if (project.kind === 'planet') return [];
  const suffixes = [...new Set([...SUFFIXES, ...project.sources.map(suffixOf)])].filter((each) =>
    /^\w+$/.test(each),
  );
  const modules = `*.{${suffixes.join()}}`;
  const isOwnModule = (file: string): boolean =>
    isWithin(file, project.root) && project.root !== '.' && suffixes.includes(suffixOf(file));
  const sources = new Set(project.sources);
  const absentCollections = project.absent.filter((path) => path.endsWith('/'));
  const named = [...project.reached, ...project.inputs, ...project.absent].filter(
    (file) => !sources.has(file) && !isOwnModule(file) && !absentCollections.includes(file),
  );
  return [
    ...(project.archive
      ? [literal(project.archive.file)]
      : projectGlobs(project, modules, project.sources)
    ).map(onDisk),
    ...namedFiles(named),
    ...absentCollections.map((folder) => onDisk(`${literal(folder)}**/${modules}`)),
    ...project.env.map((env) => ({ env })),
  ];
}

function bytecodeOutputs(project: Project): string[] {
  const adopted =
    project.kind === 'planet' ? [] : project.reached.filter((file) => !isWithin(file, project.root));
  return [
    literal(stateFiles.recordsFile(project.name)),
    ...projectGlobs(project, 'compiled/*.{zo,dep}', project.reached),
    ...adopted.flatMap((file) => [compiledFile(file, 'zo'), compiledFile(file, 'dep')].map(literal)),
  ];
}
