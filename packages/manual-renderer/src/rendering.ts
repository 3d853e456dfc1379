// A manual is two results in the store. Its targets, which other manuals link to, depend on no other manual. Its
// pages depend also on the answer to each question that it asked about the others. One process makes both.
import { rmSync } from 'node:fs';
import {
  compareFiles,
  compareParts,
  describeMiss,
  type Done,
  type Miss,
  type Outcome,
  type Parts,
  runStep,
  type Step,
  type Trace,
} from '@plt/action-cache';
import { withLock } from '@plt/atomic-file';
import type { Project } from '@plt/collection-graph';
import type { Listener } from '@plt/event-stream';
import { PROGRAMS_FOLDER, type Environment, type Observation, type Start } from '@plt/racket-bridge';
import { join, resolve } from '@plt/system';
import type { Inputs, Session, Task } from '@plt/workspace-session';
import { CrossReferences } from './cross-references.ts';
import { type Examples, verificationOf, withExamples } from './examples.ts';
import { allEntries, handedOver, pagesAction, targetsAction, type StoredPages } from './manual-action.ts';
import { exportsCheckOf, type Manual } from './plan.ts';
import { prepareManuals, type Prepared } from './prepare.ts';
import { readPages } from './rendered.ts';
import type { Pages, Renderer, Targets } from './renderer.ts';
import { Renderers } from './renderers.ts';
import { siteOf } from './site.ts';

/** Each renderer takes a few hundred megabytes. Beyond these, one that must wait for others is started again. */
const MOST_LOADING = 8;
const MOST_WAITING = 8;
/** A manual takes longer than nearly any test, so it starts before them. */
const EXPECTED_MILLISECONDS = 30_000;

export interface RenderingOptions {
  /** The environment in which a project's manuals are rendered. Default: that in which it is compiled. */
  environments?: ReadonlyMap<Project, Environment>;
  signal?: AbortSignal;
  /** Chooses the projects whose manuals make up the site. Default: the workspace's own. */
  documents?: (project: Project) => boolean;
}

export interface RenderedManual {
  pages: Pages;
  files: Record<string, Uint8Array>;
  trace: Trace;
  /** Set if the pages came from the store: what the manual printed when it was rendered. */
  replay?: string[];
  /** Why it was rendered. */
  why?: string;
}

type Loaded = Awaited<ReturnType<Renderer['load']>>;

interface Made {
  observation: Observation;
  /** Its questions about other manuals. */
  asked: string[];
  result: StoredPages;
  files: Record<string, Buffer>;
}

export class Rendering {
  readonly references: CrossReferences;
  /** What the manuals have written, apart from their pages. */
  readonly written = new Set<string>();
  /** How long each manual that has been loaded has taken. */
  readonly milliseconds = new Map<Manual, number>();
  readonly #session: Session;
  readonly #inputs: Inputs;
  readonly #staging: string;
  readonly #options: RenderingOptions;
  readonly #renderers: Renderers;
  readonly #task: Required<Task>;
  readonly #prepared = new Map<Manual, Promise<Prepared>>();
  readonly #targets = new Map<Manual, Promise<Map<string, string>>>();
  /** Of the manuals whose targets are known: the rest of what Scribble has collected, as JSON. */
  readonly #others = new Map<Manual, Buffer | undefined>();
  readonly #waiting = new Map<Manual, Renderer>();
  /** Why they were not taken from the store. */
  readonly #reasons = new Map<Manual, string>();
  #wanted = new Set<Manual>();

  constructor(session: Session, inputs: Inputs, staging: string, options: RenderingOptions) {
    this.references = new CrossReferences(
      session,
      inputs,
      (manual) => this.targetsOf(manual),
      options.documents,
    );
    this.#session = session;
    this.#inputs = inputs;
    this.#staging = staging;
    this.#options = options;
    this.#renderers = new Renderers(session, inputs, options.signal);
    const limit = session.options.workers ?? Math.min(session.scheduler.limit, MOST_LOADING);
    this.#task = { rank: EXPECTED_MILLISECONDS, pool: { name: 'manual', limit } };
  }

  /** Says which manuals `pagesOf` will be asked for, so that they are compiled together. */
  expect(manuals: Manual[]): void {
    this.#wanted = new Set(manuals);
    this.#prepare([...new Set(manuals.flatMap((manual) => [manual, ...this.references.linkedFrom(manual)]))]);
  }

  targetsOf(manual: Manual): Promise<Map<string, string>> {
    const targets = this.#targets.get(manual) ?? this.#findTargets(manual).then((found) => new Map(found));
    this.#targets.set(manual, targets);
    return targets;
  }

  /** All that Scribble has collected for the manual, as `setup/xref` shows it. */
  async entriesOf(manual: Manual): Promise<Targets> {
    return allEntries([...(await this.targetsOf(manual))], this.#others.get(manual));
  }

  /** The dependency check and the `docs` target may ask at once. The second waits, and then finds them in the store. */
  async pagesOf(manual: Manual): Promise<RenderedManual> {
    const lock = join(this.#session.root, PROGRAMS_FOLDER, 'rendering', manual.name);
    try {
      return await withLock(lock, () => this.#findPages(manual));
    } finally {
      await this.#dismiss(manual);
    }
  }

  /** Of the Scribble with which the manuals have been loaded, if any has. */
  async identity(): Promise<string | undefined> {
    const all = await Promise.allSettled(new Set(this.#prepared.values()));
    return all.find((each) => each.status === 'fulfilled')?.value.identity;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#targets.values());
    await this.#renderers.stop();
  }

  async #findTargets(manual: Manual): Promise<Targets> {
    const prepared = await this.#preparedFor(manual);
    const action = targetsAction(this.#session, manual, { ...prepared, env: this.#environmentOf(manual) });
    const run = async (): Promise<Outcome<Targets>> => {
      await this.#dismiss(manual);
      const [renderer, { targets, others, observation }] = await this.#load(manual, prepared, true);
      if (this.#wanted.has(manual) && this.#waiting.size < MOST_WAITING) this.#waiting.set(manual, renderer);
      else await renderer.stop();
      const files = { others: Buffer.from(JSON.stringify(others)) };
      return { ...handedOver(observation, this.#staging, targets), result: targets, files };
    };
    const partsOf = (targets: Targets): Parts => ({ 'what it defines': JSON.stringify(targets) });
    const done = await this.#runStep(manual, {
      action,
      run,
      // What the manual has written comes back with its pages.
      restore: () => true,
      compare: (stored, made) => compareParts(partsOf(stored.result), partsOf(made.result)),
    });
    // Stored targets that `--verify` has confirmed are kept, since the pages of other manuals rest on them.
    const { result, files } = done.confirmed ?? done;
    this.#others.set(manual, files.others);
    return result;
  }

  async #findPages(manual: Manual): Promise<RenderedManual> {
    // Its own fault comes before that of any manual that it links to.
    const targets = [...(await this.targetsOf(manual))];
    await this.references.near(manual);
    const prepared = await this.#preparedFor(manual);
    const action = pagesAction(
      this.#session,
      manual,
      { ...prepared, env: this.#environmentOf(manual) },
      this.references,
    );
    const run = async (): Promise<Outcome<StoredPages>> => {
      const { observation, asked, ...made } = await this.#render(manual, prepared);
      return { ...handedOver(observation, this.#staging, targets, asked), ...made };
    };
    const { made, result, files, trace } = await this.#runStep(manual, {
      action,
      run,
      compare: compareFiles,
    });
    if (made) return { pages: result.pages, files, trace, why: this.#reasons.get(manual) };
    return { pages: result.pages, files, trace, replay: this.#waiting.has(manual) ? [] : result.output };
  }

  async #runStep<Result>(manual: Manual, step: Omit<Step<Result>, 'kind' | 'name'>): Promise<Done<Result>> {
    const { events } = this.#session;
    const explain = events.explains.manual
      ? (miss: Miss) => this.#reasons.set(manual, describeMiss(miss))
      : undefined;
    const done = await runStep(
      { ...step, kind: 'manual', name: manual.source, explain },
      verificationOf(this.#session, manual),
    );
    if (done.made) for (const path of Object.keys(done.trace.outputs ?? {})) this.written.add(path);
    return done;
  }

  async #dismiss(manual: Manual): Promise<void> {
    await this.#waiting.get(manual)?.stop();
    this.#waiting.delete(manual);
  }

  #load(manual: Manual, prepared: Prepared, targets: boolean): Promise<[Renderer, Loaded]> {
    const [env, request] = [this.#environmentOf(manual), this.#request(manual, targets)];
    const start = (): Promise<Start> => this.#renderers.startOf(manual, prepared.identity, env);
    const worker = { start, request, pool: this.#task.pool };
    const load = async (examples?: Examples): Promise<[Renderer, Loaded]> => {
      const renderer = await this.#renderers.start(manual, prepared.identity, env);
      return [renderer, await this.#timed(manual, renderer.load(request, examples))];
    };
    return this.#session.scheduler.run(this.#task, () =>
      withExamples(this.#session, manual, { ...prepared, env, staging: this.#staging, worker }, load),
    );
  }

  async #render(manual: Manual, prepared: Prepared): Promise<Made> {
    const folder = join(this.#staging, manual.name);
    if (!this.#waiting.has(manual)) rmSync(folder, { recursive: true, force: true });
    const renderer = this.#waiting.get(manual) ?? (await this.#load(manual, prepared, false))[0];
    this.#waiting.delete(manual);
    const asked: string[] = [];
    const { pages, observation } = await this.#session.scheduler
      .run(this.#task, (waitFor) =>
        this.#timed(
          manual,
          renderer.render((question) => {
            asked.push(question);
            return waitFor(this.references.answer(manual, question));
          }),
        ),
      )
      .finally(() => renderer.stop());
    return { observation, asked, result: { pages, output: renderer.output }, files: readPages(folder) };
  }

  async #timed<Result>(manual: Manual, work: Promise<Result>): Promise<Result> {
    const started = performance.now();
    const result = await work;
    this.milliseconds.set(manual, (this.milliseconds.get(manual) ?? 0) + performance.now() - started);
    return result;
  }

  #prepare(manuals: Manual[]): void {
    if (manuals.length === 0) return;
    const startRenderer: Listener = (event) => {
      if (event.type !== 'started' || event.kind !== 'module') return;
      const { file } = event;
      const owner = this.#inputs.workspace.ownerOf(file);
      const manual =
        manuals.find(({ source }) => source === file) ?? manuals.find(({ project }) => project === owner);
      if (manual) this.#renderers.startEarly(manual, this.#environmentOf(manual));
    };
    // One build at a time: the workspace's lock would take the other for another process's.
    const prepared = Promise.allSettled(this.#prepared.values()).then(() =>
      this.#session.events.listening(startRenderer, () =>
        prepareManuals(this.#session, manuals, this.references.links),
      ),
    );
    for (const manual of manuals) this.#prepared.set(manual, prepared);
  }

  async #preparedFor(manual: Manual): Promise<Prepared> {
    if (!this.#prepared.has(manual))
      this.#prepare(this.references.manuals.filter((each) => !this.#prepared.has(each)));
    const prepared = await (this.#prepared.get(manual) as Promise<Prepared>);
    if (prepared.faults.has(manual)) throw prepared.faults.get(manual);
    return prepared;
  }

  #environmentOf({ project, source }: Manual): Environment {
    return this.#options.environments?.get(project) ?? this.#inputs.environmentFor(source);
  }

  #request(manual: Manual, targets: boolean): object {
    const { root } = this.#session;
    const { name, library, flags, category } = manual;
    const entry = { name, library, flags, family: category.family, ...exportsCheckOf(manual) };
    const paths = { source: resolve(root, manual.source), directory: join(root, manual.directory) };
    const site = siteOf(this.#session, this.#inputs);
    return {
      root,
      staging: this.#staging,
      targets,
      verifies: this.#session.verification !== undefined,
      ...entry,
      ...paths,
      ...site,
    };
  }
}
