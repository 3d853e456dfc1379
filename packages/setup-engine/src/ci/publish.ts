import { join } from 'node:path';
import { writeAtomically } from '@plt/atomic-file';
import type { Environment } from '@plt/racket-bridge';
import { describeError, errorCode } from '@plt/user-error';
import { type Findings, NO_TEST, type Print } from '@plt/workspace-session';
import { addToJobSummary, annotations, withoutCommands } from './github.ts';
import { describeJob, hasPassed, REPORT_FILE } from './report.ts';

export interface Publishing {
  root: string;
  env: Environment;
  seconds: number;
  print: Print;
}

/** Prints the job's report and keeps the whole of it. Says whether the job has passed. */
export async function publishReport(
  found: Findings,
  { root, env, seconds, print }: Publishing,
): Promise<boolean> {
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
  await withoutCommands(env, print, () => {
    for (const line of ['', ...lines.slice(0, -1)]) print(line);
  });
  print(lines.at(-1) ?? '', passed ? 'good' : 'bad');
  return passed;
}
