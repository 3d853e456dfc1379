import { execa } from 'execa';
import type { Workspace } from './workspace.ts';

/** The command lines of the processes that name the workspace's folder, as its workers do. */
export async function processesOf(workspace: Workspace): Promise<string[]> {
  const { stdout } = await execa('ps', ['-ww', '-e', '-o', 'args=']);
  return stdout.split('\n').filter((line) => line.includes(workspace.root));
}

/** For `expect.poll`, on a busy machine. */
export const PATIENTLY = { timeout: 60_000, interval: 50 };
