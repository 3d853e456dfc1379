// What `raco test --drdr` adds to a run: a home folder of its own, and failure on any output to stderr.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { compileRegexp } from '@plt/info-reader';
import type { Environment, Observation } from '@plt/racket-bridge';
import { textOf, type Datum } from '@plt/sexp';
import { join, realPath } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isWithin } from '@plt/workspace-files';
import type { TestResult } from './result.ts';

type Verdict = Pick<TestResult, 'status' | 'failed' | 'total' | 'reason' | 'warning' | 'output'>;

export const FRESH_VARIABLES = ['PLTUSERHOME', 'TMPDIR'];

/** An empty folder, which is one process's home and its temporary folder. */
export class FreshUser {
  readonly variables: Environment;
  readonly #folder: string;

  constructor() {
    this.#folder = realPath(mkdtempSync(join(tmpdir(), 'plt-home-')));
    this.variables = Object.fromEntries(FRESH_VARIABLES.map((name) => [name, this.#folder]));
  }

  /** The folder always starts empty and is then removed, so nothing in it is an input or an output. */
  hiddenFrom(seen: Observation): Observation {
    const isOther = (path: string): boolean => !isWithin(path, this.#folder);
    return {
      ...seen,
      paths: seen.paths.filter(({ path }) => isOther(path)),
      found: seen.found.filter(({ path }) => isOther(path)),
      modules: seen.modules.filter(({ path }) => isOther(path)),
      written: seen.written.filter(isOther),
      own: seen.own.filter(isOther),
    };
  }

  remove(): void {
    try {
      rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // The test has left a folder that it may not write in. That is no reason to lose its verdict.
    }
  }
}

/** As `raco test` does, it counts a file that has written to stderr as one failed test, and shows nothing of a pass. */
export function judgeErrors<Given extends Verdict>(
  verdict: Given,
  errors: string,
  ignored: Datum | undefined,
): Given {
  const output = [verdict.output.trimEnd(), errors].filter(Boolean).join('\n');
  const { status, reason = 'it wrote to stderr' } = verdict;
  const failure = {
    ...verdict,
    status: status === 'passed' ? 'failed' : status,
    failed: 1,
    total: 1,
    reason,
    output,
  };
  try {
    if (errors !== '' && status !== 'absent' && !regexpOf(ignored)?.test(errors)) return failure;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ...failure, warning: `its pattern for stderr cannot be used: ${error.message}` };
  }
  return { ...verdict, output: status === 'passed' ? '' : output };
}

function regexpOf(pattern: Datum | undefined): RegExp | undefined {
  if (pattern?.type === 'regexp') return compileRegexp(pattern);
  const source = textOf(pattern);
  return source === undefined
    ? undefined
    : compileRegexp({ type: 'regexp', syntax: 'rx', bytes: false, source });
}
