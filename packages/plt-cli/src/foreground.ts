// Runs a program as if the shell had started it in our place: with our terminal, our signals and its exit code.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { errorCode, UserError } from '@plt/user-error';

const FROM_KEYS = ['SIGINT', 'SIGQUIT'] as const;
const OTHERS = ['SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const;

export async function runInForeground(
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<void> {
  const isWindows = process.platform === 'win32';
  // execa finds and quotes for a batch file, but takes long to load.
  const child: ChildProcess = isWindows
    ? ((await import('execa')).execa(program, args, {
        env,
        extendEnv: false,
        stdio: 'inherit',
        reject: false,
      }) as unknown as ChildProcess)
    : spawn(program, args, { env, stdio: 'inherit' });
  // A terminal signals the program itself, and a REPL outlives that.
  const isTold = isWindows || hasTerminal();
  for (const signal of FROM_KEYS) process.on(signal, () => isTold || child.kill(signal));
  for (const signal of OTHERS) process.on(signal, () => child.kill(signal));
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    process.exitCode = code ?? 128 + constants.signals[signal];
  } catch (error) {
    const code = errorCode(error);
    throw new UserError(`cannot run ${program}: ${code === 'ENOENT' ? 'there is no such program' : code}`);
  }
}

function hasTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}
