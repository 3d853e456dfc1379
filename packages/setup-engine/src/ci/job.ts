// `plt ci`: the lock check, setup, the dependency check, manuals and tests, in one process. A fault stops only the
// work that cannot do without what has failed.
import { INSTALLER_FIELDS, type Project } from '@plt/collection-graph';
import {
  build,
  type EarlyWork,
  hasInstaller,
  needsNoInstaller,
  onSpareCores,
  type Runnable,
  startAhead,
  withBytecodeReady,
} from '@plt/collection-setup';
import { checkDeps, checkLinks, installersOf } from '@plt/dependency-check';
import { failureMessages, notice, type StepEvent } from '@plt/event-stream';
import {
  EarlyManuals,
  manualFiles,
  type ManualLink,
  ManualLinks,
  type Manuals,
  planManuals,
  renderDocs,
} from '@plt/manual-renderer';
import { checkLock } from '@plt/package-supply';
import {
  chooseTests,
  EarlyTests,
  notSetUp,
  projectsBeneath,
  runTests,
  settingsOf,
  stoppingWith,
  testsEvent,
  type Settings,
  type Test,
  type TestOptions,
} from '@plt/test-runner';
import { describeError, isUserFault } from '@plt/user-error';
import { blockedBy, isInShard, type Session, type Shard, shardOf } from '@plt/workspace-session';
import { setupPlan } from '../setup/setup.ts';

export interface JobOptions extends Pick<TestOptions, 'jobs' | 'runIfAbsent' | 'timeout' | 'cache'> {
  /** False renders no manuals, and leaves their imports out of the dependency check. */
  docs?: boolean;
  /** A warning about a manual fails. */
  strict?: boolean;
  /** `I/N`: only that part of the tests and manuals. The first shard has the dependency check. */
  shard?: string;
}

export async function runJob(session: Session, options: JobOptions): Promise<void> {
  await new Job(session, options).run();
}

class Job {
  readonly #session: Session;
  readonly #options: JobOptions;
  readonly #shard: Shard;
  readonly #settings: Settings;
  readonly #withManuals: boolean;
  readonly #checks: boolean;
  readonly #earlyTests = new EarlyTests();
  readonly #earlyManuals: EarlyManuals;
  /** The files that the manuals have run, and that have made no check. */
  readonly #rendered = new Set<string>();

  constructor(session: Session, options: JobOptions) {
    const { targets } = session.options;
    this.#session = session;
    this.#options = options;
    this.#shard = shardOf(options.shard);
    this.#settings = settingsOf(options, session.options.test);
    this.#withManuals = options.docs !== false && targets.docs !== false;
    this.#checks = this.#shard.index === 1 && targets['check-deps'] !== false;
    this.#earlyManuals = new EarlyManuals(session);
  }

  async run(): Promise<void> {
    const session = this.#session;
    await this.#attempt(() => startAhead(session));
    if (session.catalog.lock) await this.#attempt(() => checkLock(session));
    const stop = (): void => {
      this.#earlyTests.stop();
      this.#earlyManuals.stop();
    };
    await stoppingWith(undefined, stop, () => this.#attempt(() => this.#setUpAndGoOn())).finally(stop);
  }

  #earlyWork(): EarlyWork[] {
    const isFree = needsNoInstaller(this.#session);
    const ofManuals = this.#withManuals ? manualFiles(this.#session.workspace) : undefined;
    return [
      ...this.#earlyManuals.workFor(
        ({ source, project }) => this.#withManuals && isInShard(source, this.#shard) && isFree(project),
      ),
      ...this.#earlyTests.workFor(
        this.#session,
        this.#chooseTests().filter(({ file }) => !ofManuals?.has(file)),
      ),
    ];
  }

  async #setUpAndGoOn(): Promise<void> {
    const session = this.#session;
    const beside = onSpareCores(session, () => this.#earlyWork());
    const steps = await build(session, setupPlan(session, session.workspace.projects, true), {
      beside,
    });
    const { workspace } = session;
    const blocked = blockedBy(workspace, steps);
    const tests = (await this.#attempt(async () => this.#chooseTests())) ?? [];
    // A module that does not compile keeps only its own users from running, unless an installer could not run for it.
    const lacksSetup = (project: Project | undefined): boolean =>
      blocked.size > 0 &&
      projectsBeneath(session, [{ project }]).some(
        (each) => blocked.has(each.name) && (installs(each) || each.errors.length > 0 || each.locked),
      );
    const hopeful = tests.filter(({ project }) => !lacksSetup(project));
    const plans = planManuals(workspace);
    const ready = [...plans.keys()].filter((project) => this.#withManuals && !lacksSetup(project));
    const broken = workspace.projects.flatMap((each) => (blocked.has(each.name) ? each.package : []));
    const checked = this.#checks ? workspace.projects.filter((each) => !broken.includes(each.package)) : [];
    for (const { name } of this.#checks ? broken : [])
      session.events.emit({
        type: 'step',
        project: name,
        step: 'check-deps',
        status: 'skipped',
        messages: [],
      });
    const modules = [
      ...hopeful.map(({ file }) => file),
      ...this.#manualsNeeded(plans, ready, checked),
      ...installersOf(workspace, checked),
    ];
    await withBytecodeReady(session, { modules, beside }, async (runnable) => {
      const links = this.#attempt(() => this.#render(plans, ready)).then((found) => found ?? []);
      const others = Promise.all([this.#attempt(() => this.#checkDependencies(checked, links)), links]);
      const canRun = new Set(hopeful.filter((test) => !this.#isStopped(test, runnable, blocked)));
      await this.#attempt(() => this.#test(tests, canRun, steps, others));
      await others;
    });
  }

  #chooseTests(): Test[] {
    const { options, root, env } = this.#session;
    return (options.targets.test === false ? [] : chooseTests(this.#session, [], root))
      .filter(({ file }) => isInShard(file, this.#shard))
      .map((file) => ({ ...file, settings: this.#settings, env }));
  }

  /** The sources of those to render or to link to, and of those whose imports are checked. */
  #manualsNeeded(plans: Map<Project, Manuals>, rendered: Project[], checked: Project[]): string[] {
    const { workspace } = this.#session;
    if (this.#options.docs === false) return [];
    const links = new ManualLinks(workspace, plans);
    const sourcesOf = (project: Project): string[] =>
      plans.get(project)?.manuals.map(({ source }) => source) ?? [];
    const own = rendered.filter((project) => sourcesOf(project).some((file) => isInShard(file, this.#shard)));
    const projects = new Set([...own.flatMap((project) => links.linkedFrom(project)), ...checked]);
    return [...projects].flatMap(sourcesOf).filter((file) => workspace.tree.has(file));
  }

  /** Setup has told of one fault, and may have skipped this file's own. Any other file is run, to fail as for `raco`. */
  #isStopped({ file, project }: Test, { failures }: Runnable, blocked: ReadonlySet<string>): boolean {
    const failure = project && blocked.has(project.name) ? failures.get(file) : undefined;
    if (failure) this.#session.events.fail(failure);
    return failure !== undefined;
  }

  async #checkDependencies(projects: Project[], links: Promise<ManualLink[]>): Promise<void> {
    const { docs: manuals } = this.#options;
    // Only the shard that renders a manual knows its links.
    if (!this.#checks && this.#session.options.targets['check-deps'] !== false)
      await checkLinks(this.#session, await links);
    await this.#session.jobLimit.run((waitFor) =>
      checkDeps(this.#session, projects, {
        unused: true,
        manuals,
        links: () => waitFor(links),
      }),
    );
  }

  /** Gives the manuals' links. */
  async #render(plans: Map<Project, Manuals>, ready: Project[]): Promise<ManualLink[]> {
    const session = this.#session;
    const { strict } = this.#options;
    for (const [project, { manuals }] of this.#withManuals ? plans : [])
      for (const { source: file } of ready.includes(project) ? [] : manuals)
        if (isInShard(file, this.#shard))
          session.events.emit({
            type: 'manual',
            file,
            project: project.name,
            status: 'skipped',
            messages: [],
          });
    if (ready.length === 0) return [];
    await this.#earlyManuals.ended();
    const { results } = await renderDocs(session, ready, {
      earlier: this.#earlyManuals.milliseconds,
      strict: new Set(strict ? ready : []),
      shards: new Map(ready.map((project) => [project, this.#shard])),
    });
    for (const file of results.flatMap(({ ranWithoutTests }) => ranWithoutTests)) this.#rendered.add(file);
    return results.flatMap(({ links = [] }) => links);
  }

  async #test(
    all: Test[],
    canRun: ReadonlySet<Test>,
    steps: StepEvent[],
    beside: Promise<unknown>,
  ): Promise<void> {
    const session = this.#session;
    if (session.options.targets.test === false)
      return session.events.emit({
        type: 'tests',
        success: true,
        results: [],
        messages: [notice('the `test` target is switched off')],
      });
    const skipped = all.filter((test) => !canRun.has(test));
    const rendered = this.#withManuals ? () => beside.then(() => this.#rendered) : undefined;
    const results = await runTests(session, [...canRun], { early: this.#earlyTests, beside, rendered });
    const output = failureMessages(steps).join('\n');
    session.events.emit(
      testsEvent(session.workspace, [...skipped.map((test) => notSetUp(test, output)), ...results]),
    );
  }

  /** A fault in the user's files or machine is a failure of the job, which goes on. */
  async #attempt<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isUserFault(error)) throw error;
      this.#session.events.fail(describeError(error).replaceAll(`${this.#session.root}/`, ''));
      return undefined;
    }
  }
}

const installs = (project: Project): boolean => hasInstaller(project, ...INSTALLER_FIELDS);
