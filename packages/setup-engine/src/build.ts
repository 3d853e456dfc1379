import { closure, type Project, type Unit, type Workspace } from '@plt/collection-graph';
import { describeError, errorCode, UserError } from '@plt/sexp';
import type { Reporter, Step, StepResult } from './report.ts';
import type { Session } from './session.ts';
import { compileUnits, openFreshness, tidyBytecode } from './steps/compile.ts';
import { hasInstaller, runInstallers, type InstallerField } from './steps/installers.ts';
import { planLaunchers, writeLaunchers } from './steps/launchers.ts';
import { fetchPackage, isPackageUnpacked, unpackArchive, unpackPackage } from './steps/unpack.ts';
import { removeOrphans } from './tidy.ts';

/** The projects and archives to take each step for. What they need is unpacked and compiled too. */
export type Plan = Partial<Record<Step, string[]>>;

export interface BuildOptions {
  reporter?: Reporter;
  /** The kinds of installer that may run. Default: all. */
  installers?: InstallerField[];
  /** Given when the build is one of Nx's tasks: the projects whose bytecode Nx is about to store. */
  cached?: string[];
  /** Stop at the first failure. */
  failFast?: boolean;
}

/** The units of these projects and all that they depend on, dependencies first. */
export function unitsFor(workspace: Workspace, names: Iterable<string>): Unit[] {
  const start = [...names]
    .flatMap((name) => workspace.project(name) ?? [])
    .map((project) => workspace.unitOf(project));
  const needed = closure(start, ({ dependencies }) => dependencies);
  return workspace.units.filter((unit) => needed.has(unit));
}

/** Carries out a plan. A fault in one collection is a result; only a fault of the whole build is thrown. */
export function build(session: Session, plan: Plan, options: BuildOptions = {}): Promise<StepResult[]> {
  return session.exclusively(options.reporter ?? {}, () => new Build(session, plan, options).run());
}

class Build {
  readonly #session: Session;
  readonly #plan: Plan;
  readonly #options: BuildOptions;
  readonly #results: StepResult[] = [];
  /** Projects and archives with a step that failed or was skipped. */
  readonly #failed = new Set<string>();
  readonly #reported = new Set<string>();

  constructor(session: Session, plan: Plan, options: BuildOptions) {
    this.#session = session;
    this.#plan = plan;
    this.#options = options;
  }

  async run(): Promise<StepResult[]> {
    await removeOrphans(this.#session);
    await this.#unpack();
    await this.#preInstall();
    const digests = await this.#compile(unitsFor(this.#session.workspace, this.#plan.compile ?? []));
    await this.#makeLaunchers();
    await this.#install(digests);
    return this.#results;
  }

  /** The projects that the plan's Racket code can reach, dependencies first. */
  get #involved(): Project[] {
    const {
      compile = [],
      'pre-install-collection': pre = [],
      'install-collection': install = [],
    } = this.#plan;
    return unitsFor(this.#session.workspace, [...pre, ...compile, ...install]).flatMap(
      ({ projects }) => projects,
    );
  }

  async #unpack(): Promise<void> {
    const session = this.#session;
    const involved = new Set(this.#involved);
    const asked = new Set(this.#plan.unpack);
    const before = this.#results.length;
    for (const archive of session.workspace.archives) {
      const users = [...involved].filter(({ archives }) => archives.includes(archive));
      if (users.length === 0 && !asked.has(archive.name)) continue;
      await this.#attempt(archive.name, 'unpack', () => unpackArchive(session, archive));
      if (this.#failed.has(archive.name)) for (const { name } of users) this.#failed.add(name);
    }
    for (const project of session.workspace.projects) {
      const pkg = session.planet.packageOf(project.name);
      const needed = involved.has(project) || asked.has(project.name);
      if (
        pkg &&
        (this.#plan.fetch?.includes(project.name) || (needed && !isPackageUnpacked(session, project, pkg)))
      ) {
        await this.#attempt(project.name, 'fetch', () => fetchPackage(session, project, pkg));
      }
      if (pkg && needed)
        await this.#attempt(project.name, 'unpack', () => unpackPackage(session, project, pkg));
    }
    if (this.#results.slice(before).some(({ summary }) => summary)) await session.reload();
  }

  /** A pre-installer runs after its dependencies are compiled, and may change the graph for those that follow. */
  async #preInstall(): Promise<void> {
    const field = 'pre-install-collection';
    if (!this.#allows(field)) return;
    const session = this.#session;
    for (const { name } of this.#involved.filter((project) => hasInstaller(project, field))) {
      const project = session.workspace.project(name);
      if (!project) continue;
      const unit = session.workspace.unitOf(project);
      const beneath = unitsFor(
        session.workspace,
        unit.dependencies.map((dependency) => dependency.name),
      );
      const digests = this.#plan.compile ? await this.#compile(beneath) : undefined;
      if (digests && unit.dependencies.some((dependency) => !digests.has(dependency))) this.#failed.add(name);
      await this.#attempt(name, field, async (messages) => {
        const ran = await runInstallers(session, project, field, {
          beneath: unit.dependencies.map((dependency) => digests?.get(dependency)).join(),
          beforeRunning: () => this.#dropStaleBytecode(name),
          messages,
        });
        if (ran) await removeOrphans(session);
        return ran ? 'ran the pre-installer' : undefined;
      });
    }
  }

  async #compile(units: Unit[]): Promise<Map<Unit, string>> {
    if (units.length === 0) return new Map();
    const { cached, failFast, reporter } = this.#options;
    const isCached = (unit: Unit): boolean => cached?.includes(unit.name) === true;
    const blocked = new Set(this.#stopped ? units.map(({ name }) => name) : this.#failed);
    const result = (outcome: StepResult): void => this.#report(outcome);
    return compileUnits(
      this.#session,
      { units, blocked, isCached, failFast, amongTasks: cached !== undefined },
      { ...reporter, result },
    );
  }

  async #makeLaunchers(): Promise<void> {
    const asked = new Set(this.#plan.launcher);
    for (const [{ name }, launchers] of asked.size > 0 ? planLaunchers(this.#session.workspace) : []) {
      if (asked.has(name))
        await this.#attempt(name, 'launcher', () => writeLaunchers(this.#session, launchers));
    }
  }

  async #install(digests: ReadonlyMap<Unit, string>): Promise<void> {
    const session = this.#session;
    const { workspace } = session;
    const asked = new Set(this.#plan['install-collection']);
    const fields = (['install-collection', 'post-install-collection'] as const).filter((field) =>
      this.#allows(field),
    );
    const hindered = new Set<Unit>();
    for (const unit of unitsFor(workspace, asked)) {
      if (unit.dependencies.some((dependency) => hindered.has(dependency))) hindered.add(unit);
      for (const project of unit.projects.filter(
        (each) => asked.has(each.name) && hasInstaller(each, ...fields),
      )) {
        if (hindered.has(unit)) this.#failed.add(project.name);
        await this.#attempt(project.name, 'install-collection', async (messages) => {
          const beforeRunning = (): Promise<void> => this.#dropStaleBytecode(project.name);
          const run = { beneath: digests.get(unit) ?? '', beforeRunning, messages };
          const ran = [];
          for (const field of fields) ran.push(await runInstallers(session, project, field, run));
          return ran.includes(true) ? 'ran the installer' : undefined;
        });
      }
      if (unit.projects.some(({ name }) => this.#failed.has(name))) hindered.add(unit);
    }
  }

  /** Racket would load stale bytecode as readily as current, so it goes before any of the user's code runs. */
  async #dropStaleBytecode(name: string): Promise<void> {
    const freshness = await openFreshness(this.#session);
    tidyBytecode(
      freshness,
      unitsFor(this.#session.workspace, [name]).flatMap(({ projects }) => projects),
    );
  }

  #allows(field: InstallerField): boolean {
    return this.#options.installers?.includes(field) ?? true;
  }

  get #stopped(): boolean {
    return this.#options.failFast === true && this.#failed.size > 0;
  }

  async #attempt(
    project: string,
    step: Step,
    work: (messages: string[]) => Promise<string | undefined> | string | undefined,
  ): Promise<void> {
    const messages: string[] = [];
    if (this.#failed.has(project) || this.#stopped)
      return this.#report({ project, step, status: 'skipped', messages });
    try {
      this.#report({ project, step, status: 'success', summary: await work(messages), messages });
    } catch (error) {
      if (!(error instanceof UserError) && errorCode(error) === undefined) throw error;
      const message = describeError(error).replaceAll(`${this.#session.root}/`, '');
      this.#report({ project, step, status: 'failure', messages: [...messages, message] });
    }
  }

  /** A unit beneath a pre-installer is looked at twice, and reported the first time. */
  #report(result: StepResult): void {
    const task = `${result.step} ${result.project}`;
    if (result.status !== 'success') this.#failed.add(result.project);
    if (this.#reported.has(task) && result.status !== 'failure' && result.summary === undefined) return;
    this.#reported.add(task);
    this.#results.push(result);
    this.#options.reporter?.result?.(result);
  }
}
