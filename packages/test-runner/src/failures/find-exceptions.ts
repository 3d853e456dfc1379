// Runs a failed file once more, with errortrace, to learn where its exceptions were raised. That run gives no verdict.
import { closure } from '@plt/collection-graph';
import type { Runnable } from '@plt/collection-setup';
import { isAbsolute } from '@plt/system';
import { isWithin, STATE_FOLDER, workspacePath } from '@plt/workspace-files';
import type { Attempt } from '../attempt.ts';
import type { Test, TestResult } from '../result.ts';
import type { Runner } from '../runner.ts';
import { reportsIn } from './rackunit-reports.ts';
import type { Raised } from './traces.ts';

/** The failure is not told until the second run ends, so a slow file gets none. */
const SLOW_MILLISECONDS = 10_000;
const PATIENCE_MILLISECONDS = 30_000;
/** The instrumented modules are compiled in memory each time. This much source takes a few seconds. */
const MOST_BYTES = 64 * 1024;
/** When many files raise, they mostly have one cause, and should not all wait for it to be found. */
const MOST_FILES = 5;

const HINT = 'to see the line that raised it, add --errortrace';
const HINT_IF_PARTIAL = 'only the modules nearest to the test were traced; to trace all, add --errortrace';

const isOwn = (file: string): boolean => !isAbsolute(file) && !isWithin(file, STATE_FOLDER);

const hasException = ({ escaped, verdict }: Attempt): boolean =>
  escaped ||
  reportsIn(verdict.output).some(({ kind, body }) => kind === 'ERROR' || /^exception:$/m.test(body));

const hadNoEffect = ({ repeatable, mustRunAlone, observation }: Attempt): boolean =>
  repeatable && !mustRunAlone && observation?.effects.every((each) => each === 'variable-names') === true;

/** Serves one run of many files. */
export class ExceptionFinder {
  readonly #runnable: Runnable;
  #files = 0;

  constructor(runnable: Runnable) {
    this.#runnable = runnable;
  }

  /** What is to be added to the verdict of a failed attempt. */
  async find(
    runner: Runner,
    test: Test,
    attempt: Attempt,
    signal: AbortSignal,
  ): Promise<Pick<TestResult, 'exceptions' | 'hint'>> {
    const { inputs, failures, importsOf } = this.#runnable;
    const { milliseconds, output } = attempt.verdict;
    if (test.settings.errortrace || failures.has(test.file) || !hasException(attempt)) return {};
    if (!hadNoEffect(attempt) || milliseconds > SLOW_MILLISECONDS || ++this.#files > MOST_FILES)
      return { hint: HINT };
    const { chosen, isWhole } = nearestModules(
      test.file,
      (file) => importsOf(file).filter(isOwn),
      (file) => inputs.hashes.stat(file)?.size ?? 0,
    );
    const exceptions = (await raisedBy(runner, { ...test, instrumented: chosen }, signal))
      // A test that is not repeatable may have raised something else this time.
      .filter(({ message }) => output.includes(message.split('\n', 1)[0] ?? ''))
      .map(({ message, frames }) => ({
        message,
        frames: frames
          .map((frame) => ({ ...frame, file: workspacePath(inputs.workspace.root, frame.file) }))
          .filter(({ file }) => isOwn(file)),
      }));
    if (exceptions.every(({ frames }) => frames.length === 0)) return { hint: HINT };
    return { exceptions, hint: isWhole ? undefined : HINT_IF_PARTIAL };
  }
}

async function raisedBy(runner: Runner, test: Test, signal: AbortSignal): Promise<Raised[]> {
  const overdue = new AbortController();
  const timer = setTimeout(() => overdue.abort(), PATIENCE_MILLISECONDS);
  // Since it does not run alone, it gives up before any effect that the first run did not have.
  const attempt = await runner
    .run(test, { alone: false, fork: false, signal: AbortSignal.any([signal, overdue.signal]) })
    .finally(() => clearTimeout(timer));
  attempt?.undo();
  return attempt?.raised ?? [];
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
