// What a command asks for, and what it gets. `plt ci`, `test`, `docs`, their watch modes and Nx's executors each make a
// plan, and run-plan.ts carries it out.
import type { Project } from '@plt/collection-graph';
import type { CheckDepsOptions } from '@plt/dependency-check';
import type { StepEvent } from '@plt/event-stream';
import type { DocsResult } from '@plt/manual-renderer';
import type { Environment } from '@plt/racket-bridge';
import type { Measurement, RunOptions, Test, TestResult } from '@plt/test-runner';
import type { Shard } from '@plt/workspace-session';

/** Each `choose` is asked again if an installer has run, since that may have generated files. */
export interface Plan {
  /**
   * How much to set up: `all` of the workspace, or what is `needed` for the work below. With `bytecode`, Nx's tasks
   * have set that up, and only what Nx has restored is checked.
   */
  setup: 'all' | 'needed' | 'bytecode';
  tests?: TestsPlan;
  manuals?: { choose(): ManualsOf[] };
  check?: Omit<CheckDepsOptions, 'links'> & {
    choose(): Project[];
    /** Checks only the links of the manuals that are rendered. Another shard checks the rest. */
    linksOnly?: boolean;
  };
  /** A fault in the user's files or machine that ends one kind of work is told as a failure, and the rest goes on. */
  keepsGoing?: boolean;
  signal?: AbortSignal;
}

export interface TestsPlan extends Pick<RunOptions, 'memory' | 'bail' | 'rendered'> {
  choose(): { tests: Test[]; measurement?: Measurement };
  /** Is given the files that can run, which are then not run. */
  instead?(tests: Test[]): Promise<void>;
}

/** The manuals of one project. */
export interface ManualsOf {
  project: Project;
  /** A warning fails. */
  strict?: boolean;
  shard?: Shard;
  /** Default: that in which the project is compiled. */
  env?: Environment;
}

export interface PlanResult {
  /** The faults of setting up. Those of a plain folder's modules are left out, since each fails only its users. */
  faults: string[];
  /** The projects with such a fault, and all that depend on them. */
  blocked: ReadonlySet<string>;
  /** The files that could be run. */
  tests: Test[];
  /** Those that a fault has stopped. */
  skipped: TestResult[];
  ran: TestResult[];
  /** Absent after a fault. */
  measurement?: Measurement;
  /** By project. One that a fault has stopped is absent. */
  manuals: Map<string, DocsResult>;
  /** What the manuals have written, apart from their pages. */
  written: string[];
  checks: StepEvent[];
}
