// Carries out a plan: sets up, checks the bytecode once, and hands it to the manuals, the dependency check and the
// tests. Those put their work in the session's one queue, and so run side by side under its limit.
import {
  build,
  Building,
  decisive,
  startAhead,
  withBytecodeReady,
  type Runnable,
} from '@plt/collection-setup';
import { checkDeps, checkLinks, isChecked } from '@plt/dependency-check';
import { failureMessages, type StepEvent } from '@plt/event-stream';
import { manualFiles, renderDocs, type ManualLink } from '@plt/manual-renderer';
import { stoppingWith } from '@plt/racket-bridge';
import { recordFailures, notSetUp, runTests, TestsDuringBuild, type Test } from '@plt/test-runner';
import { describeError, isUserFault } from '@plt/user-error';
import { blockedBy, shardOf, type Session } from '@plt/workspace-session';
import { Needs, setupPlan, type Chosen } from './needs.ts';
import type { ManualsOf, Plan, PlanResult } from './plan.ts';

export function runPlan(session: Session, plan: Plan): Promise<PlanResult> {
  return new PlanRun(session, plan).run();
}

/** Tells a fault in the user's files or machine as a failure, and gives nothing for it. */
export async function attempt<Result>(
  { events, root }: Session,
  work: () => Promise<Result> | Result,
): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!isUserFault(error)) throw error;
    events.fail(describeError(error).replaceAll(`${root}/`, ''));
    return undefined;
  }
}

class PlanRun {
  readonly #session: Session;
  readonly #plan: Plan;
  readonly #duringBuild: TestsDuringBuild;
  readonly #result: PlanResult = {
    ...{ faults: [], blocked: new Set(), tests: [], skipped: [], ran: [] },
    ...{ manuals: new Map(), written: [], checks: [] },
  };
  #endBuild = (): void => undefined;

  constructor(session: Session, plan: Plan) {
    this.#session = session;
    this.#plan = plan;
    this.#duringBuild = new TestsDuringBuild(session);
  }

  async run(): Promise<PlanResult> {
    const stop = (): void => {
      this.#endBuild();
      this.#duringBuild.stop();
    };
    const work = (): Promise<unknown> => this.#attempt(() => this.#run()).finally(stop);
    await (this.#plan.setup === 'all' ? stoppingWith(undefined, stop, work) : work());
    return this.#result;
  }

  async #run(): Promise<void> {
    const [session, plan, result] = [this.#session, this.#plan, this.#result];
    const before = session.workspace;
    const first = plan.setup === 'all' ? undefined : await this.#choose();
    const building = first ? undefined : this.#withTestsAsTheyGetReady();
    const steps = await this.#setUp(first, building);
    if (plan.signal?.aborted) return;

    const { workspace } = session;
    const needs = new Needs(session, plan);
    const chosen = first && workspace === before ? first : await this.#choose();
    result.faults = failureMessages(decisive(session, steps));
    if (plan.setup === 'bytecode') for (const fault of result.faults) session.events.fail(fault);
    result.blocked = blockedBy(workspace, decisive(session, steps));
    const work = needs.without(chosen, result.blocked, blockedBy(workspace, steps));
    this.#tellSkipped(chosen, work, needs);

    const request = { modules: needs.modules(work), building, keepWorkers: !plan.tests && !plan.manuals };
    await withBytecodeReady(session, request, async (bytecode) => {
      // Otherwise the first to need it asks, which lets a manual's process start while that manual is compiled.
      const runnable = building || result.blocked.size > 0 ? await bytecode() : undefined;
      this.#endBuild();
      const links = this.#attempt(() => this.#render(work.manuals)).then((found) => found ?? []);
      const others = Promise.all([links, this.#attempt(() => this.#check(work, links))]);
      const tests = work.tests.filter((test) => !this.#isStopped(test, runnable));
      const canRun = new Set(tests);
      const output = result.faults.join('\n');
      result.skipped = chosen.tests.flatMap((test) => (canRun.has(test) ? [] : notSetUp(test, output)));
      Object.assign(result, { tests, measurement: work.measurement });
      await Promise.all([
        others,
        this.#attempt(() => this.#test(plan.manuals || plan.check ? others : undefined)),
      ]);
    });
  }

  async #choose(): Promise<Chosen> {
    const { tests, manuals, check } = this.#plan;
    const { workspace } = this.#session;
    return {
      tests: [],
      ...(await this.#attempt(() => tests?.choose())),
      manuals: manuals?.choose() ?? [],
      checked: check?.linksOnly ? [] : (check?.choose() ?? []).filter((each) => isChecked(workspace, each)),
    };
  }

  /** Only the whole job compiles much that a test does not wait for. */
  #withTestsAsTheyGetReady(): Building {
    const [session, plan] = [this.#session, this.#plan];
    const over = new Promise<void>((resolve) => (this.#endBuild = resolve));
    const building: Building = new Building(session, () => {
      const ofManuals = plan.manuals && manualFiles(session.workspace);
      try {
        const tests = (plan.tests?.choose().tests ?? []).filter(({ file }) => !ofManuals?.has(file));
        this.#duringBuild.schedule(new Needs(session, plan).withoutInstallers(tests), building, over);
      } catch (error) {
        // It is told when the tests are chosen again, after the build.
        if (!isUserFault(error)) throw error;
      }
    });
    return building;
  }

  async #setUp(chosen: Chosen | undefined, building: Building | undefined): Promise<StepEvent[]> {
    const [session, plan] = [this.#session, this.#plan];
    if (!chosen) return build(session, setupPlan(session, session.workspace.projects, true), { building });
    const amongTasks = plan.setup === 'bytecode';
    const isIdle = chosen.tests.length + chosen.manuals.length + chosen.checked.length === 0;
    if (amongTasks && isIdle && !chosen.measurement) return [];
    if (!amongTasks && !chosen.measurement) await startAhead(session);
    const silent = amongTasks || plan.tests !== undefined;
    const steps = await build(session, new Needs(session, plan).setup(chosen), { amongTasks, silent });
    if (silent && !amongTasks) decisive(session, steps).forEach(session.events.emit);
    return steps;
  }

  #tellSkipped(chosen: Chosen, work: Chosen, needs: Needs): void {
    const { events } = this.#session;
    const skipped = { status: 'skipped' as const, messages: [] };
    const [checked, rendered] = [new Set(work.checked), new Set(work.manuals)];
    for (const project of new Set(
      chosen.checked.flatMap((each) => (checked.has(each) ? [] : each.package.name)),
    ))
      this.#result.checks.push({ type: 'step', project, step: 'check-deps', ...skipped });
    this.#result.checks.forEach(events.emit);
    for (const each of chosen.manuals.filter((manuals) => !rendered.has(manuals)))
      for (const file of needs.sourcesOf(each))
        events.emit({ type: 'manual', file, project: each.project.name, ...skipped });
    if (chosen.measurement && !work.measurement) events.fail('no coverage is reported, since setup failed');
  }

  /** Setup has told of one fault, and may have skipped this file's own. Any other file is run, to fail as for `raco`. */
  #isStopped({ file, project }: Test, runnable: Runnable | undefined): boolean {
    const { blocked, faults } = this.#result;
    const failure = project && blocked.has(project.name) ? runnable?.failures.get(file) : undefined;
    if (failure && !faults.includes(failure)) {
      faults.push(failure);
      this.#session.events.fail(failure);
    }
    return failure !== undefined;
  }

  /** Gives the manuals' links. */
  async #render(wanted: ManualsOf[]): Promise<ManualLink[]> {
    const { manuals, setup, signal } = this.#plan;
    // With no manual left, `plt docs` still has to remove the pages of those that are gone.
    if (!manuals || (wanted.length === 0 && setup === 'all')) return [];
    const projects = wanted.map(({ project }) => project);
    const { results, written } = await renderDocs(this.#session, projects, {
      strict: new Set(wanted.flatMap(({ project, strict }) => (strict ? project : []))),
      shards: new Map(wanted.map(({ project, shard = shardOf() }) => [project, shard])),
      environments: new Map(wanted.flatMap(({ project, env }) => (env ? [[project, env] as const] : []))),
      signal,
    });
    this.#result.written = written;
    for (const [index, each] of results.entries())
      this.#result.manuals.set(projects[index]?.name ?? '', each);
    return results.flatMap(({ links = [] }) => links);
  }

  async #check({ checked }: Chosen, links: Promise<ManualLink[]>): Promise<void> {
    const { check, manuals } = this.#plan;
    if (check?.linksOnly) await checkLinks(this.#session, await links);
    else if (check)
      this.#result.checks.push(
        ...(await checkDeps(this.#session, checked, {
          ...check,
          links: manuals || this.#plan.setup === 'all' ? () => links : undefined,
        })),
      );
  }

  /** `raco` would have done the `others` first, so a test that has an effect waits for them. */
  async #test(others: Promise<unknown> | undefined): Promise<void> {
    const [session, { tests: options, manuals, signal }, result] = [this.#session, this.#plan, this.#result];
    if (!options) return;
    if (options.instead) return options.instead(result.tests);
    recordFailures(session.root, result.skipped);
    const byManuals = async (): Promise<Set<string>> => {
      await others;
      return new Set([...result.manuals.values()].flatMap(({ ranWithoutTests }) => ranWithoutTests));
    };
    result.ran = await runTests(session, options.bail && result.blocked.size > 0 ? [] : result.tests, {
      memory: options.memory,
      bail: options.bail,
      rendered: manuals ? byManuals : options.rendered,
      measurement: result.measurement,
      early: this.#duringBuild,
      otherWork: others,
      signal,
    });
  }

  async #attempt<Result>(work: () => Promise<Result> | Result): Promise<Result | undefined> {
    return this.#plan.keepsGoing ? attempt(this.#session, work) : work();
  }
}
