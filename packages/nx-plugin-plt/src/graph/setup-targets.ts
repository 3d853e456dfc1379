import type { TargetConfiguration } from '@nx/devkit';
import { collecting, type Project } from '@plt/collection-graph';
import { launcherFiles } from '@plt/setup-engine';
import { follow } from '@plt/workspace-files';
import { INSTALLATION_KEY, PLUGIN_KEY } from '../cache/key-files.ts';
import { compiledFrom } from './compile-targets.ts';
import { allFiles, DIGESTS, literal, namedFiles, NO_NPM_PACKAGES, onDisk } from './globs.ts';
import type { Awaited } from './setup-order.ts';
import { after, installs, step, type DependsOn, type TargetContext, type Targets } from './target-context.ts';

export function setupTargets(context: TargetContext, project: Project): Targets {
  return {
    launcher: launcherTarget(context, project),
    'install-collection': installs(project) ? installTarget(context, project) : undefined,
    setup: setupTarget(context, project),
  };
}

function launcherTarget(context: TargetContext, project: Project): TargetConfiguration | undefined {
  const launchers = context.launchers.get(project);
  if (!launchers) return undefined;
  const { bin } = context.options.outputs;
  return {
    ...step('launcher', `Make the collection's executables in ${bin}/`),
    // Whether two names clash depends on other collections, which are not inputs.
    cache: launchers.errors.length === 0,
    dependsOn: after(context, 'compile', [project]),
    inputs: [
      onDisk(literal(PLUGIN_KEY)),
      ...namedFiles(project.archive ? [project.archive.file] : project.infos.map(({ info }) => info.file)),
      ...project.infos.flatMap(({ info }) => info.envReads).map((env) => ({ env })),
      NO_NPM_PACKAGES,
    ],
    outputs: launcherFiles(bin, launchers).map(literal),
  };
}

function installTarget(context: TargetContext, project: Project): TargetConfiguration {
  const { workspace } = context;
  const declared = project.infos.flatMap(({ info, directory }) =>
    (collecting([], () => info.strings('install-outputs')) ?? []).map((path) =>
      follow(workspace.root, directory, path),
    ),
  );
  const outputs = declared.map(literal);
  return {
    ...step(
      'install-collection',
      "Run the collection's installers, unless they have run on these files in this checkout",
    ),
    // Only the digests that `compile` writes put the dependencies in its key.
    cache: outputs.length > 0 && context.options.targets.compile !== false,
    dependsOn: [
      ...after(context, 'compile', [workspace.unitOf(project)]),
      ...after(context, 'launcher', context.launchers.has(project) ? [project] : []),
      ...after(
        context,
        'install-collection',
        context
          .nearestInstalling(workspace.unitOf(project))
          .flatMap(({ projects }) => projects.filter(installs)),
      ),
    ],
    inputs: [
      onDisk(literal(INSTALLATION_KEY)),
      ...allFiles(project, { prose: false }),
      ...outputs.flatMap((output) => [`!${output}`, `!${output}/**`]).map(onDisk),
      DIGESTS,
      NO_NPM_PACKAGES,
    ],
    outputs,
  };
}

/** A collection is ready to use only when those that it depends on are too. */
function setupTarget(context: TargetContext, project: Project): TargetConfiguration {
  const unit = context.workspace.unitOf(project);
  const awaited = [...context.awaitedBy(unit)];
  const of = (kind: Awaited['kind']): DependsOn =>
    after(
      context,
      kind,
      awaited.filter((each) => each.kind === kind),
    );
  return {
    ...step('setup', 'Compile the collection, make its launchers and run its installers'),
    cache: false,
    dependsOn: [
      ...after(context, 'compile', context.skipsCompile ? [] : [unit, project]),
      ...of('launcher'),
      ...of('install-collection'),
      ...of('setup'),
      ...(unit.name !== project.name && context.isCustomised(unit) ? after(context, 'setup', [unit]) : []),
    ],
    inputs: [
      ...(installs(project) ? allFiles(project, { prose: false }) : []),
      // Without `compile` there are no digests to tell `nx affected` of a change.
      ...(context.skipsCompile ? [...compiledFrom(context, project), '^default'] : [DIGESTS]),
      NO_NPM_PACKAGES,
    ],
    outputs: [],
  };
}
