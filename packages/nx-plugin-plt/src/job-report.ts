// Nx hides the output of tasks that succeed, so a run of many ends with the report of `plt ci`. Each executor leaves its
// findings in a folder that the first hook has named, and the last hook prints them.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import type { PostTasksExecutionContext } from '@nx/devkit';
import { writeAtomically } from '@plt/atomic-file';
import { failure, publishReport, Summary, type Findings } from '@plt/event-stream';
import { join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { hasNxDaemon } from '@plt/workspace-files';

export interface Part {
  findings: Findings;
  /** The tasks that have failed, for reasons that the findings give. */
  failed: string[];
  /** The run's tasks that are to end by themselves. The hook is not told of those that were never started. */
  run: string[];
  /** The process of the `nx` command. */
  command: string | undefined;
}

export function leavePart(folder: string, part: Part): void {
  if (existsSync(folder))
    writeAtomically(join(folder, `${Date.now()}-${randomUUID()}.json`), JSON.stringify(part));
}

export async function printReport(folder: string, context: PostTasksExecutionContext): Promise<void> {
  const { workspaceRoot: root, taskResults, startTime, endTime } = context;
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.json')) : [];
  const parts = names.sort().map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')) as Part);
  rmSync(folder, { recursive: true, force: true });
  if (parts.length === 0) return;

  const summary = new Summary();
  for (const { findings } of parts) summary.add(findings);
  const told = new Set(parts.flatMap(({ failed }) => failed));
  const failures = Object.keys(taskResults).filter((id) => taskResults[id]?.status === 'failure');
  for (const name of new Set([...parts.flatMap(({ run }) => run), ...failures])) {
    const status = taskResults[name]?.status ?? 'skipped';
    if (status === 'failure' && !told.has(name))
      summary.listener(failure(`the task ${name} failed; its output is above`));
    if (status === 'skipped' || status === 'stopped')
      summary.record({ kind: 'task', name, outcome: 'skipped' });
  }

  const lines: string[] = [];
  const seconds = (endTime - startTime) / 1000;
  await publishReport(summary.findings, {
    root,
    env: process.env,
    seconds,
    show: ({ text }) => lines.push(text),
  });
  const text = `${lines.join('\n')}\n`;
  if (hasNxDaemon(root)) showAtTerminal(parts[0]?.command, text);
  await new Promise((resolve) => process.stdout.write(text, resolve));
}

/** Under Nx's daemon, what a hook prints goes to the daemon's log. */
function showAtTerminal(pid: string | undefined, text: string): void {
  if (pid === undefined || process.platform === 'win32') return;
  try {
    const name = execFileSync('ps', ['-o', 'tty=', '-p', pid], { encoding: 'utf8', stdio: 'pipe' }).trim();
    if (/^[\w/]+$/.test(name) && existsSync(`/dev/${name}`)) appendFileSync(`/dev/${name}`, text);
  } catch (error) {
    // There is no `ps`, the command has ended, or its terminal is another user's. The report's file remains.
    if (errorCode(error) === undefined && !(error instanceof Error && 'status' in error)) throw error;
  }
}
