import type { Environment } from '@plt/racket-bridge';
import type { CaseAtLine } from './choice/outline.ts';
import type { TestFile } from './choose-files.ts';
import type { Raised } from './failures/traces.ts';
import type { Settings } from './settings.ts';

/** One file to test, and how. */
export interface Test extends TestFile {
  settings: Settings;
  /** The user's environment for it. */
  env: Environment;
  /** It runs during a build, and may have to run again. */
  early?: boolean;
  /** From FILE:LINE. They take the place of the pattern in `settings.case`, which is set too. */
  cases?: CaseAtLine[];
  /** Workspace modules to load with errortrace, in a run that only looks for exceptions. */
  instrumented?: string[];
}

/** For each part of an instrumented module, a 0 or a 1 for each of its probes. */
export type Hits = Record<string, string>;

export interface TestResult {
  test: Test;
  /** `absent`: it has no such submodule, or no case that matches, so no test was run. */
  status: 'passed' | 'failed' | 'timed out' | 'absent';
  /** It was not run, since an earlier result still holds. */
  reused: boolean;
  /** Checks, counted as `raco test` counts them. */
  failed: number;
  total: number;
  /** Why it failed, in a few words. */
  reason?: string;
  /** `checks`: nothing but its checks has failed. `setup`: it was not run, since its collection could not be set up. */
  cause?: 'checks' | 'setup';
  /** Its Racket, such as Racket BC, cannot run some of a file's cases without the others. */
  runsWhole?: boolean;
  /** Something that the user should know, whatever the status. */
  warning?: string;
  /** Where a failed file's exceptions were raised, as far as that is known. */
  exceptions?: Raised[];
  /** How to learn more about a failure. */
  hint?: string;
  output: string;
  milliseconds: number;
  /** With coverage, the probes that it has set. */
  hits?: Hits;
  /** Why it ran, if the events are to say so. */
  why?: string;
  /** `why` names something that has changed. */
  followsChange?: boolean;
  /** Its pass rests on the clock or on random numbers, and is reused only today. */
  dated?: boolean;
  /** The files and folders that it was seen to use. */
  used: string[];
}

export const hasFailed = ({ status }: Pick<TestResult, 'status'>): boolean =>
  status === 'failed' || status === 'timed out';

/** A pattern that matches nothing is probably a mistake, and must not look like a pass. */
export const lacksCase = ({ case: pattern }: Settings, results: TestResult[]): boolean =>
  (pattern !== undefined && results.every(({ status }) => status === 'absent')) ||
  results.some(({ test, status }) => test.cases !== undefined && status === 'absent');

export const notSetUp = (test: Test, output: string): TestResult => ({
  ...notRun(test, 'its collection could not be set up', output),
  cause: 'setup',
});

/** For a file whose run was stopped, or gave up, and was not made again. */
export const withoutResult = (test: Test): TestResult => ({
  ...notRun(test, 'its run ended without a result', ''),
  failed: 1,
  total: 1,
});

function notRun(test: Test, reason: string, output: string): TestResult {
  return {
    test,
    status: 'failed',
    reused: false,
    failed: 0,
    total: 0,
    reason,
    output,
    milliseconds: 0,
    used: [],
  };
}
