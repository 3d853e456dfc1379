import { spawnSync } from 'node:child_process';
import { win32 } from 'node:path';

/** The command that ends a process and its descendants, on a system that has no process groups. */
export function treeKiller(
  pid: number,
  platform: NodeJS.Platform,
  env: NodeJS.ProcessEnv,
): string[] | undefined {
  if (platform !== 'win32') return undefined;
  // By its whole path, since Windows looks in the current folder first.
  return [
    win32.join(env.SystemRoot ?? 'C:\\Windows', 'System32/taskkill.exe'),
    '/pid',
    String(pid),
    '/t',
    '/f',
  ];
}

/** Signals a process that was started `detached`, and all that it has started. Windows can only end them. */
export function killGroup(leader: number, signal: NodeJS.Signals = 'SIGKILL'): void {
  const [program, ...args] = treeKiller(leader, process.platform, process.env) ?? [];
  if (program && spawnSync(program, args, { stdio: 'ignore', windowsHide: true }).status === 0) return;
  try {
    process.kill(program ? leader : -leader, signal);
  } catch {
    // They have ended already.
  }
}
