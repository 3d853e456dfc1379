// Runs a failed file once more, with errortrace, to learn where its exceptions were raised. That run gives no verdict.
import { isAbsolute } from 'node:path';
import { closure, isWithin, STATE_FOLDER, workspacePath } from '@plt/collection-graph';
import type { Runnable } from '../../compile/runnable.ts';
import type { Attempt } from '../attempt.ts';
import type { Test, TestResult } from '../result.ts';
import type { Runner } from '../runner.ts';
import { reportsIn } from './rackunit-reports.ts';

/** The failure is not told until the second run ends, so a slow file gets none. */
const SLOW_MILLISECONDS = 10_000;
const PATIENCE_MILLISECONDS = 30_000;
/** The instrumented modules are compiled in memory each time. This much source takes a few seconds. */
const MOST_BYTES = 64 * 1024;

export const hasException = ({ output }: Pick<TestResult, 'output'>): boolean =>
  reportsIn(output).some(({ kind, body }) => kind === 'ERROR' || /^exception:$/m.test(body));

/** What is to be added to the verdict of a failed attempt. */
export async function findExceptions(
  runner: Runner,
  runnable: Runnable,
  test: Test,
  { verdict, escaped, observation, tookTurn, repeatable }: Attempt,
  signal: AbortSignal,
): Promise<Pick<TestResult, 'exceptions' | 'hint'>> {
  if (test.settings.errortrace || runnable.failures.has(test.file) || !(escaped || hasException(verdict)))
    return {};
  const hint = 'to see the line that raised it, add --errortrace';
  const hadNoEffect =
    repeatable && !tookTurn && observation?.effects.every((each) => each === 'variable-names');
  if (!hadNoEffect || verdict.milliseconds > SLOW_MILLISECONDS) return { hint };

  const { workspace, hashes } = runnable.inputs;
  const isOwn = (file: string): boolean => !isAbsolute(file) && !isWithin(file, STATE_FOLDER);
  const importsOf = (file: string): string[] => runnable.importsOf(file).filter(isOwn);
  const { chosen, isWhole } = nearestModules(test.file, importsOf, (file) => hashes.stat(file)?.size ?? 0);
  // Since it does not run alone, it gives up before any effect that the first run did not have.
  const again = await runner.run(
    { ...test, instrumented: chosen },
    {
      alone: false,
      fork: false,
      signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MILLISECONDS)]),
    },
  );
  again?.undo();
  const exceptions = (again?.raised ?? []).flatMap(({ message, frames }) => {
    const named = frames.map((frame) => ({ ...frame, file: workspacePath(workspace.root, frame.file) }));
    const own = named.filter(({ file }) => isOwn(file));
    // A test that is not repeatable may have raised something else this time.
    const isSame = verdict.output.includes(message.split('\n', 1)[0] ?? '');
    return isSame && own.length > 0 ? { message, frames: own } : [];
  });
  if (exceptions.length === 0) return { hint };
  return isWhole
    ? { exceptions }
    : {
        exceptions,
        hint: 'only the modules nearest to the test were traced; to trace all, add --errortrace',
      };
}

/**
 * The file, and as many of the modules that it depends on as can be afforded. A module is taken only with all that
 * import it, since their bytecode may have inlined its code.
 */
export function nearestModules(
  file: string,
  importsOf: (file: string) => string[],
  sizeOf: (file: string) => number,
): { chosen: string[]; isWhole: boolean } {
  const all = closure([file], importsOf);
  const importers = new Map<string, number>();
  const others = (module: string): Set<string> =>
    new Set(importsOf(module).filter((each) => each !== module));
  for (const module of all)
    for (const each of others(module)) importers.set(each, (importers.get(each) ?? 0) + 1);
  const chosen = new Set([file]);
  let left = MOST_BYTES;
  for (const module of chosen) {
    for (const each of others(module)) {
      importers.set(each, (importers.get(each) ?? 0) - 1);
      if (importers.get(each) !== 0 || sizeOf(each) > left) continue;
      left -= sizeOf(each);
      chosen.add(each);
    }
  }
  return { chosen: [...chosen], isWhole: chosen.size === all.size };
}
