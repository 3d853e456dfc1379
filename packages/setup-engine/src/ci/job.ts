// `plt ci`: the lock check, and then a plan of all the work.
import { startAhead } from '@plt/collection-setup';
import { notice } from '@plt/event-stream';
import { planManuals } from '@plt/manual-renderer';
import { checkLock } from '@plt/package-supply';
import { chooseTests, settingsOf, testsEvent, type Test, type TestOptions } from '@plt/test-runner';
import { isInShard, type Session, shardOf } from '@plt/workspace-session';
import type { ManualsOf } from '../plan/plan.ts';
import { attempt, runPlan } from '../plan/run-plan.ts';

export interface JobOptions extends Pick<TestOptions, 'jobs' | 'runIfAbsent' | 'timeout' | 'cache'> {
  /** False renders no manuals, and leaves their imports out of the dependency check. */
  docs?: boolean;
  /** A warning about a manual fails. */
  strict?: boolean;
  /** `I/N`: only that part of the tests and manuals. The first shard has the dependency check. */
  shard?: string;
}

export async function runJob(session: Session, options: JobOptions): Promise<void> {
  const { root, env, events } = session;
  const { docs, strict } = options;
  const { targets } = session.options;
  const shard = shardOf(options.shard);
  const settings = settingsOf(options, session.options.test);
  const tests = (): { tests: Test[] } => ({
    tests: chooseTests(session, [], root)
      .filter(({ file }) => isInShard(file, shard))
      .map((file) => ({ ...file, settings, env })),
  });
  const manuals = (): ManualsOf[] =>
    [...planManuals(session.workspace).keys()].map((project) => ({ project, strict, shard }));
  const check = { choose: () => session.workspace.projects, unused: true, manuals: docs };

  await attempt(session, () => startAhead(session));
  if (session.catalog.lock) await attempt(session, () => checkLock(session));
  const { skipped, ran } = await runPlan(session, {
    setup: 'all',
    keepsGoing: true,
    tests: targets.test === false ? undefined : { choose: tests },
    manuals: docs === false || targets.docs === false ? undefined : { choose: manuals },
    check: targets['check-deps'] === false ? undefined : { ...check, linksOnly: shard.index > 1 },
  });
  const messages = [notice('the `test` target is switched off')];
  if (targets.test === false) events.emit({ type: 'tests', success: true, results: [], messages });
  else events.emit(testsEvent(session.workspace, [...skipped, ...ran]));
}
