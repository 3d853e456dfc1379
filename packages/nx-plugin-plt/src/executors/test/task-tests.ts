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
import { projectAt, type ExecutorTask } from '../tasks.ts';

export type TestTask = ExecutorTask<TestOptions>;

export function testsOf(session: Session, finder: TestFinder, task: TestTask): Test[] {
  const settings = settingsFor(session, task);
  const shard = shardOf(task.options.shard);
  if (task.options.failed && settings.cover)
    throw new UserError('--failed and --cover cannot be used together', { hint: 'leave out one of them' });
  const isWanted = task.options.failed ? lastFailed(session.root) : (): boolean => true;
  return finder
    .ofProject(projectAt(session, task.root))
    .filter(({ file }) => isInShard(file, shard) && isWanted({ file, settings }))
    .map((file) => ({ ...file, settings, env: task.env }));
}

export function settingsFor({ options }: Session, task: TestTask): Test['settings'] {
  return settingsOf(optionsOf(task), options.test);
}

export function optionsOf({ options }: TestTask): TestOptions {
  const { args = [], x, runIfAbsent } = options;
  // On Nx's command line, `--args="-s slow"` arrives as one word.
  const words = [args].flat();
  return {
    ...options,
    runIfAbsent: x ? false : runIfAbsent,
    args: words.length === 1 ? (words[0]?.match(/\S+/g) ?? []) : words,
  };
}
