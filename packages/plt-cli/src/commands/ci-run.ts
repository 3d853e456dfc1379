import {
  findRoot,
  publishReport,
  runJob,
  Summary,
  withoutCommands,
  type JobOptions,
  type StepResult,
} from '@plt/setup-engine';
import { inWorkspace } from '../open-session.ts';
import { Display } from '../terminal.ts';
import { showStep } from './setup-run.ts';

export interface CiFlags extends Omit<JobOptions, 'reporter' | 'print'> {
  jobs?: number;
  verify?: boolean;
  skipRemoteCache?: boolean;
}

export async function runCi(flags: CiFlags): Promise<void> {
  const { jobs: workers, cache, verify, skipRemoteCache } = flags;
  const display = new Display();
  const print = display.printInTone;
  // The report counts what was only reused.
  const result = (step: StepResult): void => {
    if (step.status !== 'success' || step.messages.length > 0 || step.compiled?.length)
      showStep(display, step, process.stdout);
  };
  const env = skipRemoteCache ? { ...process.env, NX_SKIP_REMOTE_CACHE: 'true' } : process.env;
  const summary = new Summary();
  const root = findRoot(process.cwd());
  const options = workers === undefined ? {} : { workers };
  const job = {
    ...flags,
    // Commander says true where -x is not given, which would hide the workspace's default.
    runIfAbsent: flags.runIfAbsent === false ? false : undefined,
    print,
    reporter: { result, progress: display.progress },
  };
  await withoutCommands(env, print, () =>
    inWorkspace((session) => runJob(session, job).finally(() => display.clear()), {
      env,
      cache,
      verify,
      summary,
      options,
      jobs: workers,
      warn: print,
      usesRacket: true,
    }),
  );
  if (!(await publishReport(summary.findings, { root, env, seconds: process.uptime(), print })))
    process.exitCode = 1;
}
