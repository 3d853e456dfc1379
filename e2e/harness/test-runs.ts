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

/** The files that a run has run, by their names without folder and suffix. */
export function ranIn(output: string) {
  const named = (word: string) =>
    [...output.matchAll(new RegExp(`^${word} (?:.*/)?(.*)\\.\\w+ \\(.* s\\)$`, 'gm'))].map(
      ([, name]) => name,
    );
  return { passed: named('pass').sort(), failed: named('FAIL').sort(), order: named('(?:pass|FAIL)') };
}

export async function pltTest(workspace: Workspace, args: string[] = [], options: RunOptions = {}) {
  const result = await workspace.plt(['test', ...args], { reject: false, ...options });
  return { ...result, ...ranIn(result.output), last: result.stdout.split('\n').at(-1) };
}
