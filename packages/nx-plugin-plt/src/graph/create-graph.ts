import type {
  CreateDependencies,
  CreateNodes,
  DependencyType,
  NxJsonConfiguration,
  ProjectConfiguration,
  RawProjectGraphDependency,
  TargetConfiguration,
} from '@nx/devkit';
import type { Project } from '@plt/collection-graph';
import { packagesByProject, type Session, type TargetKind } from '@plt/setup-engine';
import { writeExecutableKey } from '../cache/executable-key.ts';
import { withSession } from '../plugin-session.ts';
import { archiveTargets, packTarget, planetTargets, unpackedInputs } from './archive-targets.ts';
import { BYTECODE_INPUT } from './bytecode-input.ts';
import { checkDepsTarget } from './check-deps-target.ts';
import { compileTargets } from './compile-targets.ts';
import { DocsTargets } from './docs-targets.ts';
import { lockedInputs, lockedTargets, withLockedInUnit } from './locked-targets.ts';
import { neverCached } from './never-cached.ts';
import { ARCHIVE_TRAITS, projectTraits } from './project-traits.ts';
import { setupTargets } from './setup-targets.ts';
import { ShippingTargets } from './shipping-targets.ts';
import { described, targetContext, type TargetContext, type Targets } from './target-context.ts';
import { TestTargets } from './test-targets.ts';

/**
 * Collections are found on disk, so one that has no info file counts too. The pattern has another job: Nx takes
 * the deletion of a file that matches it to affect every project, since the edges to what is gone are gone too.
 */
const PROJECT_FILES = '{nx.json,plt.json,**/info.rkt,**/info.ss,**/*.plt}';

export const createNodes: CreateNodes = [
  PROJECT_FILES,
  (_files, _options, { workspaceRoot, nxJsonConfiguration }) =>
    withSession(workspaceRoot, (session) => [
      ['nx.json', { projects: nxProjects(session, nxJsonConfiguration) }],
    ]),
];

/** Nx caches a static edge with its source file, yet a `require` can change its meaning while that file stays. */
const IMPLICIT = 'implicit' as DependencyType.implicit;

export const createDependencies: CreateDependencies = (_options, context) =>
  withSession(
    context.workspaceRoot,
    ({ workspace }) =>
      workspace.projects
        .flatMap(({ name: source, dependencies, archives }) =>
          [...dependencies, ...archives.map(({ name }) => name)].map((target): RawProjectGraphDependency => ({
            source,
            target,
            type: IMPLICIT,
          })),
        )
        .filter(({ source, target }) => source in context.projects && target in context.projects),
    { reload: false },
  );

function nxProjects(session: Session, nxJson: NxJsonConfiguration): Record<string, ProjectConfiguration> {
  const { workspace, options } = session;
  if (workspace.projects.length > 0) writeExecutableKey(session);
  const context = targetContext(session);
  const tests = new TestTargets(context);
  const docs = new DocsTargets(context);
  const packages = packagesByProject(workspace);
  const shipping = new ShippingTargets(context, packages, nxJson.targetDefaults);
  const uncached = neverCached(workspace, nxJson.targetDefaults);
  const inputNames = Object.keys(nxJson.namedInputs ?? {});
  const nxProject = (
    name: string,
    root: string,
    description: string,
    targets: Targets,
    { metadata, namedInputs, ...traits }: Partial<ProjectConfiguration>,
  ): [string, ProjectConfiguration] => {
    const named = Object.entries(targets).flatMap(([kind, target]) => {
      const given = options.targets[kind as TargetKind];
      return given && target ? [[given, uncached(root, given, withOrderNoted(kind, target))] as const] : [];
    });
    return [
      root,
      {
        name,
        root,
        ...traits,
        namedInputs: {
          ...(lockedInputs(context, root, inputNames) ?? unpackedInputs(context, root, inputNames)),
          ...(!inputNames.includes(BYTECODE_INPUT) && namedInputs),
        },
        metadata: { description, technologies: ['racket'], ...metadata },
        targets: Object.fromEntries(named),
      },
    ];
  };
  return Object.fromEntries([
    ...workspace.projects.map((project) =>
      nxProject(
        project.name,
        project.root,
        describe(project),
        project.locked
          ? lockedTargets(context, project)
          : withLockedInUnit(context, project, {
              ...targetsOf(context, project),
              ...tests.targetsOf(project),
              ...docs.targetsOf(project),
              ...shipping.targetsOf(project),
            }),
        projectTraits(context, project, packages.get(project), nxJson),
      ),
    ),
    ...workspace.archives.map((archive) =>
      nxProject(
        archive.name,
        archive.file,
        'A .plt archive',
        archiveTargets(context, archive),
        ARCHIVE_TRAITS,
      ),
    ),
  ]);
}

/** The key of `compile` depends on the tasks that it waits for, so its executor checks that it still does. */
function withOrderNoted(kind: string, target: TargetConfiguration): TargetConfiguration {
  if (kind !== 'compile' || !target.dependsOn?.length) return target;
  return { ...target, metadata: { ...target.metadata, waitsForCollections: true } };
}

function describe({ collection, archive, kind, locked }: Project): string {
  if (locked) return `The collection ${collection} of the locked package ${locked.name}`;
  if (kind === 'plain') return 'A folder of Racket modules';
  if (kind === 'planet') return 'A locked PLaneT package';
  return `The Racket collection ${collection}${archive ? `, from ${archive.file}` : ''}`;
}

function targetsOf(context: TargetContext, project: Project): Targets {
  const building: Targets = {
    ...compileTargets(context, project),
    ...setupTargets(context, project),
    clean: {
      executor: 'nx-plugin-plt:clean',
      cache: false,
      ...described('Delete what the `clean` field names, or the bytecode'),
    },
  };
  if (project.kind === 'planet') return { ...planetTargets(context, project), ...building };
  return {
    ...building,
    'check-deps': checkDepsTarget(context, project),
    pack: project.kind === 'plain' ? undefined : packTarget(context, project),
    watch: {
      executor: 'nx-plugin-plt:watch',
      continuous: true,
      cache: false,
      metadata: {
        ...described('Set the collection up again whenever it or a dependency changes').metadata,
        // `nx show project` prints this in place of the option `command`, which it would take for a string.
        scriptContent: 'nx-plugin-plt:watch',
      },
    },
  };
}
