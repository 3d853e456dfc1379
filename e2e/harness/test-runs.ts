import { join } from 'node:path';
import { inject } from 'vitest';
import { base } from './sources.ts';
import { createWorkspace, type Files, type RunOptions, type Workspace } from './index.ts';

/** These workspaces share a store, so that our Racket programs are compiled once. */
export const testedWorkspace = (files: Files, name?: string) =>
  createWorkspace(files, { name, env: { PLT_STORE: join(inject('scratch'), 'store-of-tests') } });

/** A test that fails unless the expression is true. */
export const holds = (expression: string, requires = '') =>
  base(`(require racket/file ${requires})\n(module+ test (unless ${expression} (error "does not hold")))`);

/** A test file that passes if the shell's line succeeds. */
export const shell = (line: string) => holds(`(system ${JSON.stringify(line)})`, 'racket/system');

/** The files that a run has run, by their names without folder and suffix. Only `-v` names those with no checks. */
export function ranIn(output: string) {
  const results = [...output.matchAll(/^(pass|FAIL) (?:.*\/)?(.*)\.\w+ \(.* s\)(?:: .*)?$/gm)].map(
    ([, verdict, name]) => [name, verdict] as const,
  );
  const named = (word: string, among = results) =>
    among.flatMap(([name, verdict]) => (verdict === word ? [name] : [])).sort();
  return {
    passed: named('pass'),
    failed: named('FAIL'),
    // A file runs again if an earlier one changes what it has read, and its last result stands.
    failedInTheEnd: named('FAIL', [...new Map(results)]),
    order: results.map(([name]) => name),
  };
}

export async function pltTest(workspace: Workspace, args: string[] = [], options: RunOptions = {}) {
  const result = await workspace.plt(['test', ...(args.includes('-q') ? [] : ['-v']), ...args], {
    reject: false,
    ...options,
  });
  return { ...result, ...ranIn(result.output), last: result.stdout.split('\n').at(-1) };
}
