import type { RacketInstallation } from '../workspaces/racket-installation.ts';

export const BUILD_CASES = ['cold', 'clone', 'noop', 'leaf', 'comment', 'change', 'watch'] as const;
export const CASES = [
  ...BUILD_CASES,
  'job',
  'commits',
  'tests',
  'tracing',
  'docs',
  'packages',
  'pack',
  'exe',
  'scale',
  'graph',
] as const;
export type CaseName = (typeof CASES)[number];

/** What every part of one run of the benchmark shares. */
export interface Bench {
  /** A temporary folder. */
  scratch: string;
  /** Has Nx and the plugin in its node_modules. */
  installation: string;
  /** The package as users install it. It is made at the first call. */
  tarball(): Promise<string>;
  racket: RacketInstallation;
  cases: Set<CaseName>;
  runs: number;
  /** How many rebuilds watch mode does before its memory is read again. */
  rebuilds: number;
  /** The numbers of collections in the smaller generated workspace and, if there is one, the larger. */
  sizes: number[];
}
