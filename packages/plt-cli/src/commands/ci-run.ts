import { junitView, publishReport, Summary, withoutCommands } from '@plt/event-stream';
import { findRoot, runJob, type JobOptions } from '@plt/setup-engine';
import { resolve } from '@plt/system';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';

export interface CiFlags extends JobOptions {
  jobs?: number;
  junit?: string;
  json?: boolean;
  verbose?: boolean;
  verify?: boolean;
  skipRemoteCache?: boolean;
}

export function runCi(flags: CiFlags): Promise<void> {
  const { jobs: workers, cache, verify, skipRemoteCache, junit, json, verbose } = flags;
  const env = skipRemoteCache ? { ...process.env, NX_SKIP_REMOTE_CACHE: 'true' } : process.env;
  const options = workers === undefined ? {} : { workers };
  // Commander says true where -x is not given, which would hide the workspace's default.
  const job = { ...flags, runIfAbsent: flags.runIfAbsent === false ? false : undefined };
  const summary = new Summary();
  const views = [summary.listener, ...(junit === undefined ? [] : [junitView(resolve(junit))])];
  const explains = { module: verbose, installer: verbose, test: verbose, manual: verbose };
  return showing({ results: 'news', verbose, json, explains, views }, async (events, show) => {
    const root = findRoot(process.cwd());
    await withoutCommands(env, show, () =>
      inWorkspace((session) => runJob(session, job), {
        env,
        cache,
        verify,
        events,
        options,
        jobs: workers,
        usesRacket: true,
      }),
    );
    if (!(await publishReport(summary.findings, { root, env, seconds: process.uptime(), show })))
      process.exitCode = 1;
  });
}
