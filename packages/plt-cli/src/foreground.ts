// Runs a program as if the shell had started it in our place: with our terminal, our signals and its exit code.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { errorCode, UserError } from '@plt/user-error';

const IS_WINDOWS = process.platform === 'win32';
const FROM_KEYS = ['SIGINT', 'SIGQUIT'] as const;
const OTHERS = ['SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const;

export async function runInForeground(
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<void> {
  try {
    const { child } = await start(program, args, env);
    // A terminal signals the program itself, and a REPL outlives that.
    const isTold = IS_WINDOWS || hasTerminal();
    for (const signal of FROM_KEYS) process.on(signal, () => isTold || child.kill(signal));
    for (const signal of OTHERS) process.on(signal, () => child.kill(signal));
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    process.exitCode = code ?? 128 + constants.signals[signal];
  } catch (error) {
    const code = errorCode(error);
    const isAbsent = code === 'ENOENT' || program === '';
    throw new UserError(`cannot run ${program}: ${isAbsent ? 'there is no such program' : code}`);
  }
}

/** execa finds and quotes for a batch file, but takes long to load. Its process is a promise too, so it is wrapped. */
async function start(
  program: string,
  args: string[],
  env: NodeJS.ProcessEnv,
): Promise<{ child: ChildProcess }> {
  if (!IS_WINDOWS) return { child: spawn(program, args, { env, stdio: 'inherit' }) };
  const { execa } = await import('execa');
  const child = execa(program, args, { env, extendEnv: false, stdio: 'inherit', reject: false });
  return { child: child as unknown as ChildProcess };
}

function hasTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}
