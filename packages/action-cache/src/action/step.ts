// The one way to run a step: find a stored result and restore it, or else explain, run, verify and store.
import { UserError } from '@plt/user-error';
import type { Action, Found, Outcome, Search } from './action.ts';
import type { Miss } from './reasons.ts';
import type { Trace } from './trace.ts';
import { compareAll, differenceOf, type Comparison } from './verify.ts';

/** What differs from one kind of work to another. Only the first four are needed. */
export interface Step<Result, Made extends Outcome<Result> | undefined = Outcome<Result>> {
  /** How `--verify` counts it and names it, such as `manual` and `tally/tally.scrbl`. */
  kind: string;
  name: string;
  action: Action<Result>;
  /** Does the work, which `--verify` may ask for again. Undefined if it has left nothing to judge or to store. */
  run(): Promise<Made>;
  search?: Search;
  /** Puts a stored result in its place, and says whether it could. Default: `action.restore`. */
  restore?(found: Found<Result>): boolean;
  /** Is told why the work has to be done. */
  explain?: (miss: Miss) => unknown;
  /** A result that this checkout has already. `--verify` checks it in place of the store's. */
  inPlace?: Found<Result>;
  /** Default: the result, its files and all that the stored run wrote must be the same. */
  compare?: (stored: Found<Result>, made: Made) => Comparison;
  /** How many more runs must agree on a difference before it counts. Default: 1. */
  repeats?: number;
}

/** Where `--verify` collects what it has found. A session has one. */
export interface Verification {
  record(kind: string, name: string, difference: string | undefined): void;
}

export interface Ran<Result, Made> {
  made: Made;
  trace: Trace;
  /** The stored result, if the run was compared with one and has shown no difference. */
  confirmed?: Found<Result>;
}

/** It has no `made` if it came from the store. */
export type Done<Result, Made = Outcome<Result>> = Found<Result> & Partial<Ran<Result, Made>>;

/** With a `verification`, work whose result would be reused is done anyway, and compared. */
export async function runStep<Result, Made extends Outcome<Result> = Outcome<Result>>(
  step: Step<Result, Made>,
  verification?: Verification,
): Promise<Done<Result, Made>> {
  const found = verification ? await step.action.find(step.search) : await reuse(step);
  if (found && !verification) return found;
  const ran = await runAnew(step, verification && (step.inPlace ?? found), verification);
  return { result: ran.made.result, files: ran.made.files ?? {}, ...ran };
}

/** The first half of `runStep`, for a scheduler that looks for all results before it runs anything. */
export async function reuse<Result>(
  step: Pick<Step<Result>, 'action' | 'search' | 'restore'>,
): Promise<Found<Result> | undefined> {
  const found = await step.action.find(step.search);
  return found && (step.restore?.(found) ?? step.action.restore(found)) ? found : undefined;
}

/** The second half. A `stored` result that the run contradicts is never served on this machine again. */
export async function runAnew<Result, Made extends Outcome<Result> | undefined>(
  step: Step<Result, Made>,
  stored?: Found<Result>,
  verification?: Verification,
): Promise<Ran<Result, Made>> {
  const { action, kind, name, repeats = 1 } = step;
  const compare = step.compare ?? ((found, made) => made && compareAll(action, found, made));
  const run = async (): Promise<[Made, store: () => Promise<Trace>]> => {
    const finish = action.start();
    const made = await step.run();
    return [made, async () => (made ? finish(made) : { inputs: {}, unseen: true })];
  };
  const judge = async (difference: string | undefined): Promise<void> => {
    verification?.record(kind, name, difference);
    if (difference !== undefined) await action.reject();
  };
  const orReject = async (error: unknown): Promise<never> => {
    if (stored && error instanceof UserError) await judge('in a new process it fails');
    throw error;
  };

  if (!stored) await step.explain?.(await action.explain());
  // What is stored is the last run, since the files on disk are its doing.
  let [made, store] = await run().catch(orReject);
  const first = stored && compare(stored, made);
  if (!stored || first === undefined) return { made, trace: await store() };
  const again = async (): Promise<Comparison> => {
    [made, store] = await run().catch(orReject);
    return compare(stored, made);
  };
  const difference = await differenceOf(first, again, repeats);
  await judge(difference);
  return { made, trace: await store(), ...(difference === undefined && { confirmed: stored }) };
}

/** Why the work would be done, or undefined if its result would be reused. It changes nothing. */
export async function whyRun(action: Pick<Action<unknown>, 'find' | 'explain'>): Promise<Miss | undefined> {
  return (await action.find()) ? undefined : action.explain();
}
