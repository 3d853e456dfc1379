// Running a test file as a cached action. Its result is a pass; a failure is never stored.
import { Action, importKey, MANUALS, type Uncacheable, type Outcome, checkoutOf } from '@plt/action-cache';
import { placeOf, type Runnable } from '@plt/collection-setup';
import { withoutXref } from '@plt/manual-renderer';
import { write } from '@plt/sexp';
import { dirname, join } from '@plt/system';
import type { Session } from '@plt/workspace-session';
import type { Attempt } from './attempt.ts';
import { chanceIn } from './chance.ts';
import { hasFailed, type Test } from './result.ts';
import { variantOf } from './settings.ts';

export interface Pass {
  verdict: Attempt['verdict'];
  /** The keys of the modules that it loaded by name. */
  loadedByName: string[];
}

const STORED_OUTPUT_LENGTH = 64 * 1024;
/** Stands for the checkout's path in stored output. */
const ROOT = '\0checkout\0';

/** With errortrace, a module can be loaded from plain bytecode for which there is no stamp. `--case` runs only a part. */
export const usesCache = ({ settings }: Test): boolean =>
  settings.cache && !settings.errortrace && settings.case === undefined;

/** `manuals` gives the value of that input. */
export function testAction(
  { root, store }: Session,
  runnable: Pick<Runnable, 'inputs' | 'variables' | 'stampOf' | 'importsOf'>,
  test: Test,
  manuals?: () => Promise<string>,
): Action<Pass> {
  const { file, settings } = test;
  return new Action(checkoutOf(runnable.inputs), store, {
    name: [
      'test',
      file,
      placeOf(runnable.inputs.workspace, file),
      settings.submodule,
      ...variantOf(settings),
    ],
    module: file,
    bySubmodule: true,
    key: {
      'the list of its arguments': [...test.arguments, ...settings.arguments],
      'the flag -x': settings.runIfAbsent,
      ...(!settings.fork && { 'the flag --process': true }),
      ...(test.isStable && { 'its entry in `test-stable-paths`': true }),
      'its timeout': settings.timeout === undefined ? null : String(test.timeout ?? settings.timeout),
      'its pattern for stderr': settings.drdr && test.ignoredErrors ? write(test.ignoredErrors) : undefined,
    },
    env: { ...test.env, ...runnable.variables, PWD: dirname(join(root, file)) },
    modules: runnable,
    answer: manuals,
    hasVerdict: true,
    declared: { fields: '`test-inputs` or `test-env`', inputs: test.declared },
  });
}

/** What a run hands over. `rewritten` is a module that it used, and that has been written since it was compiled. */
export function outcomeOf(
  root: string,
  test: Test,
  { verdict, random, disputed, sawManuals }: Attempt,
  observation: NonNullable<Attempt['observation']>,
  rewritten: string | undefined,
): Outcome<Pass> {
  const rest = withoutXref(root, observation);
  let uncacheable: Uncacheable | undefined;
  if (hasFailed(verdict)) uncacheable = { kind: 'failed' };
  else if (disputed) uncacheable = { kind: 'disputed' };
  else if (random || test.alwaysRuns) uncacheable = { kind: 'random' };
  else if (!usesCache(test)) uncacheable = { kind: 'off' };
  else if (rest && !sawManuals) uncacheable = { kind: 'changed', input: MANUALS };
  else if (rewritten !== undefined)
    uncacheable = { kind: 'changed', input: { kind: 'file', subject: rewritten } };
  const isWhole = usesCache({ ...test, settings: { ...test.settings, cache: true } });
  const isComparable =
    isWhole && !random && !test.alwaysRuns && rewritten === undefined && (!rest || sawManuals);
  const output = storedOutput(root, verdict.output);
  const loadedByName = observation.modules.flatMap((module) =>
    module.byName ? importKey(root, module) : [],
  );
  return {
    observation: { ...(rest ?? observation), chance: test.isStable ? [] : chanceIn(observation) },
    verdicts: isComparable
      ? [hasFailed(verdict) ? 'failed' : 'passed', ...(disputed ? (['failed'] as const) : [])]
      : [],
    inputs: rest && [MANUALS],
    uncacheable,
    result: { verdict: { ...verdict, output }, loadedByName },
  };
}

function storedOutput(root: string, whole: string): string {
  const excess = whole.length - STORED_OUTPUT_LENGTH;
  const start = excess > 0 ? whole.indexOf('\n', excess) + 1 || excess : 0;
  const [first = '', ...rest] = whole.slice(start).split(root);
  // A path that only starts with the same letters, such as `../tally-data` beside `tally`, stays as it is.
  const text =
    first + rest.map((part) => (/^([\p{L}\p{N}_-]|\.\w)/u.test(part) ? root : ROOT) + part).join('');
  return start > 0 ? `[${start} characters left out of the stored output]\n${text}` : text;
}

/** The verdict of a stored pass, as a run in this checkout would give it. */
export function verdictIn(root: string, { verdict }: Pass): Attempt['verdict'] {
  return { ...verdict, output: verdict.output.split(ROOT).join(root) };
}
