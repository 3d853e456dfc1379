// Cleans up if this process is killed outright. The user's code cannot be relied on to notice that and end by itself.
import { spawn, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The leader of a session to kill, negated if the leader itself has ended; or a folder to remove after that. */
export type Leftover = number | string;

/** It runs only while there is something to clean up. */
let reaper: ChildProcess | undefined;
let count = 0;

/** Call the result once the session has ended, since its number can be used again, or once the folder is gone. */
export function leaveToReaper(leftover: Leftover): () => void {
  const tell = (isLeft: boolean): void =>
    void reaper?.stdin?.write(`${JSON.stringify([leftover, isLeft])}\n`);
  if (count++ === 0) reaper = startReaper();
  tell(true);
  let isReleased = false;
  return () => {
    if (isReleased) return;
    isReleased = true;
    if (--count === 0) reaper?.kill('SIGKILL');
    else tell(false);
  };
}

/** It runs until all that was left to it has been released. On Windows it holds the jobs of windows-job.rkt. */
export function reaperPid(): number | undefined {
  return count > 0 ? reaper?.pid : undefined;
}

function startReaper(): ChildProcess {
  const fromSource = import.meta.url.endsWith('.ts');
  const program = fileURLToPath(new URL(`./reaper.process.${fromSource ? 'ts' : 'js'}`, import.meta.url));
  const args = [...(fromSource ? process.execArgv : []), program];
  const node = spawn(process.execPath, args, { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
  for (const each of [node, node.stdin]) each?.on('error', () => undefined);
  node.unref();
  return node;
}
