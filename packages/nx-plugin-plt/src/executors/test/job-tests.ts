// What a `test` task is to run.
import {
  isInShard,
  lastFailed,
  settingsOf,
  shardOf,
  type Session,
  type Test,
  type TestFinder,
  type TestOptions,
} from '@plt/setup-engine';
import { UserError } from '@plt/user-error';
import { projectAt, type Job } from '../jobs.ts';

export type TestJob = Job<TestOptions>;

export function testsOf(session: Session, finder: TestFinder, job: TestJob): Test[] {
  const settings = settingsFor(session, job);
  const shard = shardOf(job.options.shard);
  if (job.options.failed && settings.cover)
    throw new UserError('--failed and --cover cannot be used together', { hint: 'leave out one of them' });
  const isWanted = job.options.failed ? lastFailed(session.root) : (): boolean => true;
  return finder
    .ofProject(projectAt(session, job.root))
    .filter(({ file }) => isInShard(file, shard) && isWanted({ file, settings }))
    .map((file) => ({ ...file, settings, env: job.env }));
}

export function settingsFor({ options }: Session, job: TestJob): Test['settings'] {
  return settingsOf(optionsOf(job), options.test);
}

export function optionsOf({ options }: TestJob): TestOptions {
  const { args = [], x, runIfAbsent } = options;
  // On Nx's command line, `--args="-s slow"` arrives as one word.
  const words = [args].flat();
  return {
    ...options,
    runIfAbsent: x ? false : runIfAbsent,
    args: words.length === 1 ? (words[0]?.match(/\S+/g) ?? []) : words,
  };
}
