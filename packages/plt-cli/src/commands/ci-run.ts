import {
  findRoot,
  publishReport,
  runJob,
  Session,
  Summary,
  withoutCommands,
  type JobOptions,
  type StepResult,
} from '@plt/setup-engine';
import { Display, paint } from '../terminal.ts';
import { showStep } from './setup-run.ts';

export interface CiFlags extends Omit<JobOptions, 'reporter' | 'print'> {
  jobs?: number;
  verify?: boolean;
  skipRemoteCache?: boolean;
}

export async function runCi(flags: CiFlags): Promise<void> {
  const { jobs: workers, cache, verify, skipRemoteCache } = flags;
  const display = new Display();
  const print = (text: string, tone?: 'good' | 'bad'): void =>
    display.print(tone ? paint(tone === 'good' ? 'green' : 'red', text) : text);
  // The report counts what was only reused.
  const result = (step: StepResult): void => {
    if (step.status !== 'success' || step.messages.length > 0 || step.compiled?.length)
      showStep(display, step, process.stdout);
  };
  const env = skipRemoteCache ? { ...process.env, NX_SKIP_REMOTE_CACHE: 'true' } : process.env;
  const summary = new Summary();
  const root = findRoot(process.cwd());
  await withoutCommands(env, print, async () => {
    const options = workers === undefined ? {} : { workers };
    const session = await Session.open(root, {
      env,
      cache,
      verify,
      summary,
      options,
      warn: print,
      usesRacket: true,
    });
    try {
      await runJob(session, { ...flags, print, reporter: { result, progress: display.progress } });
      for (const line of session.verification?.report ?? []) print(line);
      for (const text of session.verification?.differences ?? []) summary.fail(text);
    } finally {
      display.clear();
      await session.close();
    }
  });
  if (!(await publishReport(summary.findings, { root, env, seconds: process.uptime(), print })))
    process.exitCode = 1;
}
