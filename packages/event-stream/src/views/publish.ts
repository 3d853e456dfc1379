import { writeAtomically } from '@plt/atomic-file';
import { join } from '@plt/system';
import { describeError, errorCode } from '@plt/user-error';
import type { Line } from '../events.ts';
import { NO_TEST } from '../words.ts';
import { addToJobSummary, annotations, withoutCommands, type Environment } from './github.ts';
import { describeJob, hasPassed, REPORT_FILE } from './report.ts';
import type { Findings } from './summary.ts';

export interface Publishing {
  root: string;
  env: Environment;
  seconds: number;
  show(line: Line): void;
}

/** Prints the job's report and keeps the whole of it. Says whether the job has passed. */
export async function publishReport(
  found: Findings,
  { root, env, seconds, show }: Publishing,
): Promise<boolean> {
  const print = (text: string): void => show({ text });
  // Only the whole job can tell, since each of Nx's tasks may have its own findings.
  const lacksTests = found.expectsTests && !found.items.some(({ kind }) => kind === 'test file');
  const findings = lacksTests ? { ...found, warnings: [...found.warnings, NO_TEST] } : found;
  const passed = hasPassed(findings);
  const lines = describeJob(findings, seconds);
  const attempt = (write: () => void): void => {
    try {
      write();
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      print(`warning: the report could not be written: ${describeError(error)}`);
    }
  };
  attempt(() =>
    writeAtomically(
      join(root, REPORT_FILE),
      `${describeJob(findings, seconds, { whole: true }).join('\n')}\n`,
    ),
  );
  attempt(() => addToJobSummary(env, lines));
  for (const line of annotations(root, env, findings)) print(line);
  await withoutCommands(env, show, () => {
    for (const line of ['', ...lines.slice(0, -1)]) print(line);
  });
  show({ text: lines.at(-1) ?? '', tone: passed ? 'good' : 'bad' });
  return passed;
}
