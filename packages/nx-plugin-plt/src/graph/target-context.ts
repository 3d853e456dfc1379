import type { TargetConfiguration } from '@nx/devkit';
import type { Project, Unit } from '@plt/collection-graph';
import {
  hasInstaller,
  planLaunchers,
  type Launchers,
  type Session,
  type TargetKind,
} from '@plt/setup-engine';
import { keyedByLock } from './locked-entries.ts';
import { setupSkipsCompile } from './many-collections.ts';
import { awaitedLookup, type Awaited } from './setup-order.ts';
import { submoduleLookup } from './submodules.ts';
import { userOrderLookup, type HasUserOrder } from './user-order.ts';

export type Targets = Partial<Record<TargetKind, TargetConfiguration>>;
export type DependsOn = NonNullable<TargetConfiguration['dependsOn']>;

export interface TargetContext extends Pick<Session, 'workspace' | 'options' | 'planet'> {
  launchers: Map<Project, Launchers>;
  /** The nearest units beneath one that have installers. Each of them waits for those beneath it in turn. */
  nearestInstalling(unit: Unit): Unit[];
  /** The tasks, besides compiling, that setting a unit up waits for. */
  awaitedBy(unit: Unit): ReadonlySet<Awaited>;
  isCustomised(unit: Unit): boolean;
  /** `setup` and `check-deps` compile for themselves, and wait for no `compile` task. */
  skipsCompile: boolean;
  keyedByLock: ReadonlySet<Unit>;
  /** The units whose digest is in a dependent's key. */
  digested: ReadonlySet<Unit>;
  hasUserOrder: HasUserOrder;
  /** The git submodules that hold a project's files. When one moves, git names only its folder as changed. */
  submodulesOf(project: Project): string[];
}

export function targetContext({ workspace, options, planet }: Session): TargetContext {
  const launchers = planLaunchers(workspace);
  const hasUserOrder = userOrderLookup(workspace);
  const isCustomised = ({ projects }: Unit): boolean =>
    projects.some((project) => hasUserOrder(project, options.targets.setup, 'nx-plugin-plt:build'));
  const ownSteps = ({ projects }: Unit): Awaited[] => [
    ...projects
      .filter((each) => launchers.has(each))
      .map(({ name }): Awaited => ({ kind: 'launcher', name })),
    ...projects.filter(installs).map(({ name }): Awaited => ({ kind: 'install-collection', name })),
  ];
  const byLock = keyedByLock(workspace.units, (project) =>
    hasUserOrder(project, options.targets.compile, 'nx-plugin-plt:build'),
  );
  return {
    keyedByLock: byLock,
    digested: new Set(workspace.units.flatMap((unit) => (byLock.has(unit) ? [] : unit.dependencies))),
    workspace,
    options,
    planet,
    launchers,
    awaitedBy: awaitedLookup(workspace.units, ownSteps, isCustomised),
    isCustomised,
    skipsCompile: setupSkipsCompile({ workspace, options }),
    hasUserOrder,
    submodulesOf: submoduleLookup(workspace),
    nearestInstalling: nearestInstalling(workspace.units),
  };
}

export function installs(project: Project): boolean {
  return (
    project.kind !== 'planet' &&
    !project.locked &&
    hasInstaller(project, 'install-collection', 'post-install-collection')
  );
}

function nearestInstalling(dependenciesFirst: Unit[]): (unit: Unit) => Unit[] {
  const found = new Map<Unit, Unit[]>();
  const beneath = (unit: Unit): Unit[] => found.get(unit) ?? [];
  for (const unit of dependenciesFirst) {
    found.set(unit, [
      ...new Set(unit.dependencies.flatMap((each) => (each.projects.some(installs) ? each : beneath(each)))),
    ]);
  }
  return beneath;
}

/** Waits for a target of other projects, by its configured name. `^` would not do, since collections form cycles. */
export function after({ options }: TargetContext, kind: TargetKind, projects: { name: string }[]): DependsOn {
  const target = options.targets[kind];
  return target && projects.length > 0
    ? [{ target, projects: [...new Set(projects.map(({ name }) => name))] }]
    : [];
}

export function described(description: string): Pick<TargetConfiguration, 'metadata'> {
  return { metadata: { description, technologies: ['racket'] } };
}

/** A target of the executor that takes all steps of setting up, so that one process serves a whole run. */
export function step(kind: TargetKind, description: string): TargetConfiguration {
  return { executor: 'nx-plugin-plt:build', options: { step: kind }, ...described(description) };
}
