import { execFile } from 'node:child_process';
import type { Environment } from './environment.ts';

export interface Reply {
  stdout: string;
  /** What went wrong, if it did not end with 0. */
  fault?: string;
}

/** Runs Racket to its end on some input. Loading execa would take a third as long as Racket does. */
export function askRacket(
  executable: string,
  args: string[],
  { input, ...place }: { input: string | Buffer; cwd?: string; env: Environment },
): Promise<Reply> {
  return new Promise<Reply>((resolve) => {
    const racket = execFile(executable, args, { ...place, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve({ stdout, fault: error ? stderr.trim() || error.message.trim() : undefined }),
    );
    racket.stdin?.on('error', () => undefined).end(input);
  }).catch((error: unknown) => ({ stdout: '', fault: String(error) }));
}
