// What a `test` task is to run.
import {
  isInShard,
  settingsOf,
  shardOf,
  type Session,
  type Test,
  type TestFinder,
  type TestOptions,
} from '@plt/setup-engine';
import { projectAt, type Job } from '../jobs.ts';

export interface TestTargetOptions extends TestOptions {
  /** The short form of `runIfAbsent: false`. */
  x?: boolean;
  /** A path from the workspace root. Projects that name one file share the report. */
  junit?: string;
  /** `I/N`: only that part of the files. */
  shard?: string;
  /** Prints the files that would run, and runs none. */
  list?: boolean;
  watch?: boolean;
}

export type TestJob = Job<TestTargetOptions>;

export function testsOf(session: Session, finder: TestFinder, job: TestJob): Test[] {
  const settings = settingsFor(session, job);
  const shard = shardOf(job.options.shard);
  return finder
    .ofProject(projectAt(session, job.root))
    .filter(({ file }) => isInShard(file, shard))
    .map((file) => ({ ...file, settings, env: job.env }));
}

export function settingsFor({ options }: Session, job: TestJob): Test['settings'] {
  return settingsOf(optionsOf(job), options.test);
}

export function optionsOf({ options }: TestJob): TestTargetOptions {
  const { args = [], x, runIfAbsent } = options;
  // On Nx's command line, `--args="-s slow"` arrives as one word.
  const words = [args].flat();
  return {
    ...options,
    runIfAbsent: x ? false : runIfAbsent,
    args: words.length === 1 ? (words[0]?.match(/\S+/g) ?? []) : words,
  };
}
