// A manual's examples as stored results; see docs/stored-examples.rkt for the other side. One result has an evaluator's
// answers from some point of its history on, and is found by that point. Its inputs are all that the evaluator used.
import { randomUUID } from 'node:crypto';
import { Action, checkoutOf, declaredBy, type Found, type InputTable, type runStep } from '@plt/action-cache';
import { parseObservation, type Observation } from '@plt/racket-bridge';
import { readAll } from '@plt/sexp';
import { dirname } from '@plt/system';
import { count, type Session } from '@plt/workspace-session';
import { ExampleWorkers, type WorkerSetting } from './example-workers.ts';
import { handedOver, type ManualSetting } from './manual-action.ts';
import type { Manual } from './plan.ts';

/** The foreign libraries of Racket's distribution read no other files of the user's without telling Racket. */
const OF_FONTS = /font|\.(?:[ot]t[cf]|pf[ab]|pcf|bdf|woff2?|conf)$/i;

/** What a renderer has to tell once its manual is loaded. */
export interface ExamplesReport extends Records {
  /** How many examples the manual shows, how many of them were not run, and how many a worker has run. */
  shown: number;
  reused: number;
  ranAhead: number;
  /** Why some could not be stored, in words that fit "an example …". */
  reasons: string[];
}

interface Records {
  /** The files and folders that the manual's own code has asked about. */
  paths: string[];
  /** Those that were really made. */
  evaluators: Evaluator[];
}

interface Evaluator {
  /** Where its answers start, or false if they may not be stored. */
  history: string | false;
  /** In Racket's fasl format, as base 64. */
  answers: string;
  /** Notes of the modules that it asked for. */
  modules: string;
  paths: string[];
  /** What it was given, if it has read files. */
  forms: string;
}

/** Stored answers as base 64, and whether a worker has just run them. */
type Answers = [answers: string, ranAhead: boolean] | false;

export interface ExamplesSetting extends ManualSetting {
  /** Where the pages are written. */
  staging: string;
  worker: WorkerSetting;
}

/** The manual has to be rendered again, with every example in Scribble's own way. So far it has written only temporary files. */
export class ExamplesDiffer extends Error {}

/** `load` is given no examples if they are all to run in Scribble's own way, as they do under `--verify`. */
export async function withExamples<Loaded>(
  session: Session,
  manual: Manual,
  setting: ExamplesSetting,
  load: (examples?: Examples) => Promise<Loaded>,
): Promise<Loaded> {
  if (session.verification) return load();
  const examples = new Examples(session, manual, setting);
  try {
    return await load(examples);
  } catch (error) {
    if (!(error instanceof ExamplesDiffer)) throw error;
  } finally {
    examples.workers.stop();
    await examples.workers.ended();
  }
  return load();
}

export class Examples {
  /** Of the results that have been used. The manual's own results rest on them too. */
  readonly inputs: InputTable = {};
  readonly workers: ExampleWorkers;
  readonly #session: Session;
  readonly #manual: Manual;
  readonly #setting: ExamplesSetting;
  readonly #generation: Promise<string | undefined>;
  /** By history: what stores the answers that were not found. */
  readonly #missing = new Map<string, ReturnType<Action<null>['start']>>();
  /** When the renderer was last told that answers are missing, unless it has asked for others since. */
  #missedAt: number | undefined;

  constructor(session: Session, manual: Manual, setting: ExamplesSetting) {
    this.#session = session;
    this.#manual = manual;
    this.#setting = setting;
    this.workers = new ExampleWorkers(session, this, setting.worker);
    this.#generation = session.store.memo(generationKey(manual)).then((memo) => memo?.toString());
  }

  /** For the renderer, which runs what is missing. */
  async find(history: string): Promise<Answers> {
    if (this.#missedAt !== undefined && !this.#session.store.isBypassed)
      this.workers.addTime(performance.now() - this.#missedAt);
    const action = await this.#actionFor(history);
    const found = await action.find();
    if (found) Object.assign(this.inputs, found.trace.inputs);
    else this.#missing.set(history, action.start());
    this.#missedAt = found ? undefined : performance.now();
    return this.#answersOf(history, found);
  }

  /** For a worker, which has to `claim` what is missing. */
  async peek(history: string): Promise<Answers> {
    return this.#answersOf(history, await (await this.#actionFor(history)).find());
  }

  /** Whether no other process has begun to run the evaluator that starts there. */
  async claim(history: string): Promise<boolean> {
    const action = await this.#actionFor(history);
    if (this.#missing.has(history)) return false;
    this.#missing.set(history, action.start());
    return true;
  }

  /** `seen` is all that the process had used when the manual was loaded. */
  async finish(report: ExamplesReport, seen: Observation): Promise<void> {
    const { events, store } = this.#session;
    const { shown, reused, ranAhead, reasons } = report;
    this.workers.stop();
    if (store.isBypassed) return;
    const why = reasons.length > 0 ? `; an example ${reasons.join(', or ')}` : '';
    const ahead = ranAhead > 0 ? `, and ${ranAhead} run on other cores` : '';
    if (events.explains.manual && shown > 0)
      events.notice(`${this.#manual.source}: ${reused} of ${count(shown, 'example')} reused${ahead}${why}`);
    await this.save(report, seen, new Set());
  }

  /** `attributed` has the paths of the same process's earlier records, and gets those of these. */
  async save({ paths, evaluators }: Records, seen: Observation, attributed: Set<string>): Promise<void> {
    for (const path of [paths, ...evaluators.map((each) => each.paths)].flat()) attributed.add(path);
    for (const evaluator of evaluators) {
      const finish = evaluator.history ? this.#missing.get(evaluator.history) : undefined;
      await finish?.({
        ...handedOver(partOf(seen, evaluator, attributed), this.#setting.staging, []),
        code: evaluator.forms,
        result: null,
        files: { answers: Buffer.from(evaluator.answers, 'base64') },
      });
    }
  }

  distrust(): void {
    distrustExamples(this.#session, this.#manual);
  }

  #answersOf(history: string, found: Found<null> | undefined): Answers {
    const answers = found?.files.answers;
    return answers ? [answers.toString('base64'), this.#missing.has(history)] : false;
  }

  async #actionFor(history: string): Promise<Action<null>> {
    const { source, directory, project } = this.#manual;
    const { runnable, identity, env } = this.#setting;
    return new Action(checkoutOf(runnable.inputs), this.#session.store, {
      name: ['examples', source, project.package.name],
      key: { Scribble: identity, directory, history, generation: await this.#generation },
      env: { ...env, ...runnable.variables },
      modules: runnable,
      declared: declaredBy(project, source),
      isNeverExplained: true,
    });
  }
}

/** A stored manual that is wrong may have been made from stored examples that are. */
export function verificationOf(session: Session, manual: Manual): Parameters<typeof runStep>[1] {
  const { verification } = session;
  return (
    verification && {
      record(kind, name, difference) {
        verification.record(kind, name, difference);
        if (difference !== undefined) distrustExamples(session, manual);
      },
    }
  );
}

/** No example that has been stored for the manual so far is used on this machine again. */
function distrustExamples({ store }: Session, manual: Manual): void {
  store.replaceMemo(generationKey(manual), Buffer.from(randomUUID()));
}

function generationKey({ source, project }: Manual): unknown {
  return ['distrusted examples', source, project.package.name];
}

/**
 * An evaluator is taken to have used all that the process has, except for modules that it did not ask for, and paths
 * that are known to be another's. The tracer cannot tell whose code has read a file. A stored evaluator wrote nothing.
 */
function partOf(seen: Observation, evaluator: Evaluator, attributed: Set<string>): Observation {
  const own = new Set([...evaluator.paths, ...seen.exited]);
  const mayBeTraced = (path: string): boolean =>
    seen.traced !== undefined && (seen.traced.code === 'program' || OF_FONTS.test(path));
  const isUsed = ({ kind, path }: Observation['paths'][number]): boolean =>
    mayBeTraced(path) || kind === 'link' || own.has(path) || !attributed.has(path);
  const isOfUsedFolder = ({ path }: { path: string }): boolean =>
    isUsed({ kind: 'list', path: dirname(path), value: '' });
  return {
    ...seen,
    modules: parseObservation(readAll(evaluator.modules, 'the report of the renderer')[0]).modules,
    paths: seen.paths.filter(isUsed),
    compiledFolders: seen.compiledFolders.filter(isOfUsedFolder),
    written: [],
    found: [],
  };
}
