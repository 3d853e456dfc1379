// A manual's examples as stored results; see docs/stored-examples.rkt for the other side. One result has an evaluator's
// answers from some point of its history on, and is found by that point. Its inputs are all that the evaluator used.
import { randomUUID } from 'node:crypto';
import { Action, checkoutOf, declaredBy, type InputTable, type runStep } from '@plt/action-cache';
import { parseObservation, type Observation } from '@plt/racket-bridge';
import { readAll } from '@plt/sexp';
import { dirname } from '@plt/system';
import { count, type Session } from '@plt/workspace-session';
import { handedOver, type ManualSetting } from './manual-action.ts';
import type { Manual } from './plan.ts';

/** The foreign libraries of Racket's distribution read no other files of the user's without telling Racket. */
const OF_FONTS = /font|\.(?:[ot]t[cf]|pf[ab]|pcf|bdf|woff2?|conf)$/i;

/** What a renderer has to tell once its manual is loaded. */
export interface ExamplesReport {
  /** How many examples the manual shows, and how many of them were not run. */
  shown: number;
  reused: number;
  /** Why some could not be stored, in words that fit "an example …". */
  reasons: string[];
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

/** The manual has to be rendered again, with every example in Scribble's own way. It has had no effect so far. */
export class ExamplesDiffer extends Error {}

/** `load` is given no examples if they are all to run in Scribble's own way, as they do under `--verify`. */
export async function withExamples<Loaded>(
  session: Session,
  manual: Manual,
  setting: ManualSetting,
  staging: string,
  load: (examples?: Examples) => Promise<Loaded>,
): Promise<Loaded> {
  if (session.verification) return load();
  try {
    return await load(new Examples(session, manual, setting, staging));
  } catch (error) {
    if (error instanceof ExamplesDiffer) return load();
    throw error;
  }
}

export class Examples {
  /** Of the results that have been used. The manual's own results rest on them too. */
  readonly inputs: InputTable = {};
  readonly #session: Session;
  readonly #manual: Manual;
  readonly #setting: ManualSetting;
  readonly #staging: string;
  readonly #generation: Promise<string | undefined>;
  /** By history: what stores the answers that were not found. */
  readonly #missing = new Map<string, ReturnType<Action<null>['start']>>();

  constructor(session: Session, manual: Manual, setting: ManualSetting, staging: string) {
    this.#session = session;
    this.#manual = manual;
    this.#setting = setting;
    this.#staging = staging;
    this.#generation = session.store.memo(generationKey(manual)).then((memo) => memo?.toString());
  }

  async find(history: string): Promise<string | undefined> {
    const action = await this.#actionFor(history);
    const found = await action.find();
    if (found) Object.assign(this.inputs, found.trace.inputs);
    else this.#missing.set(history, action.start());
    return found?.files.answers?.toString('base64');
  }

  /** `seen` is all that the process had used when the manual was loaded. */
  async store(
    { shown, reused, reasons, paths, evaluators }: ExamplesReport,
    seen: Observation,
  ): Promise<void> {
    const { events, store } = this.#session;
    if (store.isBypassed) return;
    const why = reasons.length > 0 ? `; an example ${reasons.join(', or ')}` : '';
    if (events.explains.manual && shown > 0)
      events.notice(`${this.#manual.source}: ${reused} of ${count(shown, 'example')} reused${why}`);
    const attributed = new Set([paths, ...evaluators.map((each) => each.paths)].flat());
    for (const evaluator of evaluators) {
      const finish = evaluator.history ? this.#missing.get(evaluator.history) : undefined;
      await finish?.({
        ...handedOver(partOf(seen, evaluator, attributed), this.#staging, []),
        code: evaluator.forms,
        result: null,
        files: { answers: Buffer.from(evaluator.answers, 'base64') },
      });
    }
  }

  distrust(): void {
    distrustExamples(this.#session, this.#manual);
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
