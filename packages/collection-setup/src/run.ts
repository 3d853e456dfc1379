import type { INSTALLER_FIELDS, Project, Unit } from '@plt/collection-graph';
import { failure, type Step, type StepEvent } from '@plt/event-stream';
import { describeError, isUserFault } from '@plt/user-error';
import { type Session, unitsFor } from '@plt/workspace-session';
import type { Building } from './compile/building.ts';

export type InstallerField = (typeof INSTALLER_FIELDS)[number];

/** The projects and archives to take each step for. What they need is unpacked and compiled too. */
export type Plan = Partial<Record<Step, string[]>>;

export interface BuildOptions {
  /** Emits no `step` events. The caller tells of the results, as far as they matter. */
  silent?: boolean;
  /** The kinds of installer that may run. Default: all. */
  installers?: InstallerField[];
  /** Nx may be restoring other projects' bytecode, which must then be left alone. */
  amongTasks?: boolean;
  /** Stop at the first failure. */
  failFast?: boolean;
  building?: Building;
}

/** Takes one step for all that the plan asks, and reports each result to the run. */
export type SetupStep = (run: Run) => Promise<void>;

/** What the steps of one build share: the plan, and how each project has fared so far. */
export class Run {
  readonly session: Session;
  readonly plan: Plan;
  readonly options: BuildOptions;
  readonly results: StepEvent[] = [];
  /** Projects and archives with a step that failed or was skipped. */
  readonly failed = new Set<string>();
  /** Of the units that have been compiled. */
  readonly digests = new Map<Unit, string>();
  readonly #reported = new Set<string>();

  constructor(session: Session, plan: Plan, options: BuildOptions) {
    this.session = session;
    this.plan = plan;
    this.options = options;
  }

  /** The projects that the plan's Racket code can reach, dependencies first. */
  get involved(): Project[] {
    const {
      compile = [],
      'pre-install-collection': pre = [],
      'install-collection': install = [],
    } = this.plan;
    return unitsFor(this.session.workspace, [...pre, ...compile, ...install]).flatMap(
      ({ projects }) => projects,
    );
  }

  get stopped(): boolean {
    return this.options.failFast === true && this.failed.size > 0;
  }

  async attempt(
    project: string,
    step: Step,
    work: (draft: Pick<StepEvent, 'messages' | 'ran'>) => Promise<string | undefined> | string | undefined,
  ): Promise<void> {
    const draft: StepEvent = { type: 'step', project, step, status: 'skipped', messages: [] };
    if (this.failed.has(project) || this.stopped) return this.report(draft);
    try {
      const summary = await work(draft);
      this.report({ ...draft, status: 'success', summary });
    } catch (error) {
      if (!isUserFault(error)) throw error;
      const message = describeError(error).replaceAll(`${this.session.root}/`, '');
      this.report({ ...draft, status: 'failure', messages: [...draft.messages, failure(message)] });
    }
  }

  /** A unit beneath a pre-installer is looked at twice, and reported the first time. */
  report(result: StepEvent): void {
    const task = `${result.step} ${result.project}`;
    if (result.status !== 'success') this.failed.add(result.project);
    if (this.#reported.has(task) && result.status !== 'failure' && result.summary === undefined) return;
    this.#reported.add(task);
    this.results.push(result);
    if (!this.options.silent) this.session.events.emit(result);
  }
}
