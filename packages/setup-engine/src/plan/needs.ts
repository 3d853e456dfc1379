// What the work of a plan waits for, and so what a fault stops. It is one rule for every command.
import { INSTALLER_FIELDS, type Project, type Workspace } from '@plt/collection-graph';
import { hasInstaller, type Plan as SetupPlan } from '@plt/collection-setup';
import { installersOf } from '@plt/dependency-check';
import { ManualLinks, planManuals, type Manuals } from '@plt/manual-renderer';
import { compiledPlainly, modeOf, projectsBeneath, type Measurement, type Test } from '@plt/test-runner';
import { isInShard, shardOf, unitsFor, withDependents, type Session } from '@plt/workspace-session';
import type { ManualsOf, Plan } from './plan.ts';

/** The work of a plan, for one look at the files. */
export interface Chosen {
  tests: Test[];
  measurement?: Measurement;
  manuals: ManualsOf[];
  checked: Project[];
}

/** Every step, for the projects and all that they depend on. */
export function setupPlan({ workspace }: Session, projects: Project[], allArchives: boolean): SetupPlan {
  const all = unitsFor(workspace, namesOf(projects)).flatMap((unit) => unit.projects);
  return {
    unpack: allArchives ? workspace.archives.map(({ name }) => name) : [],
    compile: namesOf(all),
    launcher: namesOf(all),
    'install-collection': namesOf(all.filter(({ kind }) => kind !== 'planet')),
  };
}

export class Needs {
  readonly #session: Session;
  readonly #workspace: Workspace;
  readonly #plan: Plan;
  #manuals: { plans: Map<Project, Manuals>; links: ManualLinks } | undefined;

  constructor(session: Session, plan: Plan) {
    this.#session = session;
    this.#workspace = session.workspace;
    this.#plan = plan;
  }

  /** The steps of setting up that the work waits for. */
  setup({ tests, measurement, manuals, checked }: Chosen): SetupPlan {
    const projects = [
      ...projectsBeneath(this.#session, tests),
      ...(measurement?.projects ?? []),
      ...this.#forManuals(manuals.map(({ project }) => project)),
      ...this.#membersOf(checked),
      ...this.#forManuals(this.#withCheckedManuals(checked)),
    ];
    const steps = this.#plan.setup === 'bytecode' ? {} : setupPlan(this.#session, projects, false);
    const isCovered = measurement !== undefined || tests.some(({ settings }) => settings.cover);
    if (!isCovered) return { compile: namesOf(projects), ...steps };
    const uncovered = tests.filter(({ settings }) => !settings.cover);
    const plain = [
      ...compiledPlainly(this.#workspace, projects),
      ...projectsBeneath(this.#session, uncovered),
    ];
    return { ...steps, compile: namesOf(plain) };
  }

  /** The modules that the work loads, some of which setting up omits. */
  modules({ tests, manuals, checked }: Chosen): string[] {
    const plain = tests.filter(({ settings }) => modeOf(settings) === undefined && !settings.handedOver);
    const rendered = manuals.flatMap((each) => (this.sourcesOf(each).length > 0 ? each.project : []));
    const documented = new Set([
      ...rendered.flatMap((project) => this.#linking().links.linkedFrom(project)),
      ...this.#withCheckedManuals(checked),
    ]);
    return [
      ...plain.map(({ file }) => file),
      ...[...documented].flatMap((project) => this.sourcesOf({ project })),
      ...installersOf(this.#workspace, this.#membersOf(checked)),
    ].filter((file) => this.#workspace.tree.has(file));
  }

  sourcesOf({ project, shard = shardOf() }: ManualsOf): string[] {
    const manuals = this.#linking().plans.get(project)?.manuals ?? [];
    return manuals.flatMap(({ source }) => (isInShard(source, shard) ? source : []));
  }

  /**
   * Leaves out the work that cannot do without what has failed. A module that does not compile stops only the files
   * that require it, unless an installer could not run for it. The check of a package needs all its modules.
   */
  without(chosen: Chosen, blocked: ReadonlySet<string>, broken: ReadonlySet<string>): Chosen {
    if (broken.size === 0) return chosen;
    const lacksSetup = (project: Project): boolean =>
      blocked.has(project.name) && (installs(project) || project.errors.length > 0 || !!project.locked);
    const packages = this.#workspace.projects.flatMap((each) => (broken.has(each.name) ? each.package : []));
    return {
      tests: chosen.tests.filter((test) => !projectsBeneath(this.#session, [test]).some(lacksSetup)),
      measurement: blocked.size === 0 ? chosen.measurement : undefined,
      manuals: chosen.manuals.filter(({ project }) => !this.#forManuals([project]).some(lacksSetup)),
      checked: chosen.checked.filter((project) => !packages.includes(project.package)),
    };
  }

  /** The tests that wait for no installer, and so only for their modules. */
  withoutInstallers(tests: Test[]): Test[] {
    const installing = withDependents(this.#workspace, namesOf(this.#workspace.projects.filter(installs)));
    const waits = (test: Test): boolean =>
      projectsBeneath(this.#session, [test]).some(({ name }) => installing.has(name));
    return installing.size === 0 ? tests : tests.filter((test) => !waits(test));
  }

  #forManuals(projects: Project[]): Project[] {
    if (projects.length === 0) return [];
    const { links } = this.#linking();
    const scribble = this.#workspace.findLibrary('scribble/manual.rkt');
    const owner = scribble === undefined ? undefined : this.#workspace.ownerOf(scribble);
    return [...links.needs(projects.flatMap((each) => links.linkedFrom(each))), ...(owner ? [owner] : [])];
  }

  #membersOf(checked: Project[]): Project[] {
    const packages = new Set(checked.map((project) => project.package));
    return this.#workspace.projects.filter((project) => packages.has(project.package));
  }

  #withCheckedManuals(checked: Project[]): Project[] {
    if (checked.length === 0 || this.#plan.check?.manuals === false) return [];
    return this.#membersOf(checked).filter((project) => this.#linking().plans.has(project));
  }

  #linking(): { plans: Map<Project, Manuals>; links: ManualLinks } {
    const plans = this.#manuals?.plans ?? planManuals(this.#workspace);
    return (this.#manuals ??= { plans, links: new ManualLinks(this.#workspace, plans) });
  }
}

const namesOf = (projects: Project[]): string[] => [...new Set(projects.map(({ name }) => name))];
const installs = (project: Project): boolean => hasInstaller(project, ...INSTALLER_FIELDS);
