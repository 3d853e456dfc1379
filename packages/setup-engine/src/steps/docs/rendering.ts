// A manual is two results in the store. Its targets, which other manuals link to, depend on no other manual. Its
// pages depend also on the answer to each question that it asked about the others. One process makes both.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import pLimit, { type LimitFunction } from 'p-limit';
import { sha1, sortedSet, type Project } from '@plt/collection-graph';
import type { Environment } from '@plt/racket-bridge';
import type { Inputs } from '../../session/inputs.ts';
import type { Reporter } from '../../session/report.ts';
import type { Session } from '../../session/session.ts';
import { CrossReferences, type Answer } from './cross-references.ts';
import { ManualInputs } from './manual-inputs.ts';
import type { Manual } from './plan.ts';
import { prepareManuals, type Prepared } from './prepare.ts';
import { readPages } from './rendered.ts';
import type { Pages, Renderer, Targets } from './renderer.ts';
import { Renderers } from './renderers.ts';
import { redirectPage } from './site.ts';

/** Each renderer takes a few hundred megabytes. Beyond these, one that must wait for others is started again. */
const MOST_LOADING = 8;
const MOST_WAITING = 8;
const QUESTION = /^(link|anywhere|inside):/;

export interface RenderingOptions {
  reporter?: Reporter;
  /** The environment in which a project's manuals are rendered. Default: that in which it is compiled. */
  environments?: ReadonlyMap<Project, Environment>;
  signal?: AbortSignal;
}

export interface Outcome {
  pages: Pages;
  files: Record<string, Uint8Array>;
  inputs: Record<string, string>;
  /** Set if the pages came from the store: what the manual printed when it was rendered. */
  replay?: string[];
  /** Why the pages are not stored. */
  obstacle?: string;
}

interface Setting {
  inputs: ManualInputs;
  /** What is known beforehand. */
  key: unknown;
  start(): Promise<Renderer>;
}

export class Rendering {
  readonly references: CrossReferences;
  /** What the manuals have written, apart from their pages. */
  readonly written = new Set<string>();
  readonly #session: Session;
  readonly #inputs: Inputs;
  readonly #staging: string;
  readonly #options: RenderingOptions;
  readonly #redirect: string | undefined;
  /** The names under which the collects roots are registered as packages. */
  readonly #roots: string[];
  readonly #renderers: Renderers;
  readonly #loading: LimitFunction;
  readonly #prepared = new Map<Manual, Promise<Prepared>>();
  readonly #targets = new Map<Manual, Promise<Map<string, string>>>();
  readonly #waiting = new Map<Manual, Renderer>();
  #wanted = new Set<Manual>();

  constructor(session: Session, inputs: Inputs, staging: string, options: RenderingOptions) {
    this.references = new CrossReferences(inputs, (manual) => this.targetsOf(manual));
    this.#session = session;
    this.#inputs = inputs;
    this.#staging = staging;
    this.#options = options;
    this.#redirect = redirectPage(session.options.docsSite, inputs.installation.toolchain);
    const roots = inputs.workspace.projects.filter((each) =>
      session.options.collects.includes(each.package.root),
    );
    this.#roots = sortedSet(roots.map((each) => each.package.name));
    this.#renderers = new Renderers(session, inputs, {
      signal: options.signal,
      notice: (text) => options.reporter?.notice?.(text),
    });
    this.#loading = pLimit(session.options.workers ?? Math.min(availableParallelism(), MOST_LOADING));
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

  async pagesOf(manual: Manual): Promise<Outcome> {
    try {
      return await this.#findPages(manual);
    } finally {
      await this.#waiting.get(manual)?.stop();
      this.#waiting.delete(manual);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#targets.values());
    await this.#renderers.stop();
  }

  async #findTargets(manual: Manual): Promise<Targets> {
    const { inputs, key, start } = await this.#settingOf(manual);
    const present = (name: string): string => inputs.valueOf(name);
    const lookup = await this.#session.store.find<Targets>({ key: ['manual targets', key], present });
    if (lookup.found) return lookup.found.result;
    const [renderer, { targets, observation }] = await this.#loading(async () => {
      const started = await start();
      return [started, await started.load(this.#request(manual, true))] as const;
    });
    if (this.#wanted.has(manual) && this.#waiting.size < MOST_WAITING) this.#waiting.set(manual, renderer);
    else await renderer.stop();
    for (const file of inputs.written(observation)) this.written.add(file);
    if (!inputs.obstacle(observation))
      await lookup.save({
        inputs: { ...inputs.table(observation, targets), ...inputs.placeIn(targets.flat()) },
        result: targets,
      });
    return targets;
  }

  async #findPages(manual: Manual): Promise<Outcome> {
    // Its own fault comes before that of any manual that it links to.
    const targets = await this.targetsOf(manual);
    await this.references.near(manual);
    const { inputs, key, start } = await this.#settingOf(manual);
    const answer = (question: string): Promise<Answer> => this.references.answer(manual, question);
    const present = async (name: string): Promise<string> =>
      QUESTION.test(name) ? digestOf(await answer(name)) : inputs.valueOf(name);
    const lookup = await this.#session.store.find<{ pages: Pages; output: string[] }>({
      key: ['manual pages', key, this.#redirect, this.#roots],
      present,
    });
    if (lookup.found) {
      const { result, ...found } = lookup.found;
      return { ...found, pages: result.pages, replay: this.#waiting.has(manual) ? [] : result.output };
    }
    const renderer =
      this.#waiting.get(manual) ??
      (await this.#loading(async () => {
        const started = await start();
        await started.load(this.#request(manual, false));
        return started;
      }));
    this.#waiting.set(manual, renderer);
    const asked: string[] = [];
    const { pages, observation } = await renderer.render((question) => {
      asked.push(question);
      return answer(question);
    });
    const files = readPages(join(this.#staging, manual.name));
    const table = {
      ...inputs.table(observation, [...targets], asked),
      ...inputs.placeIn(Object.values(files)),
    };
    for (const question of asked.sort()) table[question] = await present(question);
    for (const file of inputs.written(observation)) this.written.add(file);
    const obstacle = inputs.obstacle(observation);
    if (!obstacle) await lookup.save({ inputs: table, result: { pages, output: renderer.output }, files });
    return { pages, files, inputs: table, obstacle };
  }

  #prepare(manuals: Manual[]): void {
    if (manuals.length === 0) return;
    const compiling = (file: string): void => {
      const owner = this.#inputs.workspace.ownerOf(file);
      const manual =
        manuals.find(({ source }) => source === file) ?? manuals.find(({ project }) => project === owner);
      if (manual) this.#renderers.startEarly(manual, this.#environmentOf(manual));
    };
    // One build at a time: the workspace's lock would take the other for another process's.
    const prepared = Promise.allSettled(this.#prepared.values()).then(() =>
      prepareManuals(this.#session, manuals, this.references.links, { ...this.#options.reporter, compiling }),
    );
    for (const manual of manuals) this.#prepared.set(manual, prepared);
  }

  async #settingOf(manual: Manual): Promise<Setting> {
    const { name, source, directory, library, flags, project } = manual;
    if (!this.#prepared.has(manual))
      this.#prepare(this.references.manuals.filter((each) => !this.#prepared.has(each)));
    const { runnable, identity, faults } = await (this.#prepared.get(manual) as Promise<Prepared>);
    if (faults.has(manual)) throw faults.get(manual);
    const own = this.#environmentOf(manual);
    const inputs = new ManualInputs(runnable, own, this.#staging);
    const stamp = inputs.valueOf(`module:${source}`);
    return {
      inputs,
      key: [identity, name, source, stamp, directory, library, flags, project.package.name, inputs.locale],
      start: () => this.#renderers.start(manual, identity, own),
    };
  }

  #environmentOf({ project, source }: Manual): Environment {
    return this.#options.environments?.get(project) ?? this.#inputs.environmentFor(source);
  }

  #request(manual: Manual, targets: boolean): object {
    const { root } = this.#session;
    const { name, library, flags } = manual;
    const paths = { source: resolve(root, manual.source), directory: join(root, manual.directory) };
    const site = { redirect: this.#redirect, roots: this.#roots };
    return { root, staging: this.#staging, name, library, flags, targets, ...paths, ...site };
  }
}

function digestOf(answer: Answer): string {
  return answer ? sha1(JSON.stringify(answer)) : '';
}
