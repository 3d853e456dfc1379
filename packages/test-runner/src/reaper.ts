import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';

/** Cleans up if this process is killed outright. A test cannot be relied on to notice that and end by itself. */
export class Reaper {
  readonly #node: ChildProcessByStdio<Writable, null, null>;

  /** `folder` is removed once the processes have been ended. */
  constructor(folder?: string) {
    const fromSource = import.meta.url.endsWith('.ts');
    const program = fileURLToPath(new URL(`./reaper.process.${fromSource ? 'ts' : 'js'}`, import.meta.url));
    const args = [...(fromSource ? process.execArgv : []), program, ...(folder ? [folder] : [])];
    this.#node = spawn(process.execPath, args, { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    for (const each of [this.#node, this.#node.stdin]) each.on('error', () => undefined);
  }

  /** Takes the leader of a session. Call the result once that has ended, since its number can be used again. */
  watch(leader: number | undefined): () => void {
    if (leader === undefined) return () => undefined;
    this.#node.stdin.write(`${leader}\n`);
    return () => void this.#node.stdin.write(`${-leader}\n`);
  }

  dismiss(): void {
    this.#node.kill('SIGKILL');
  }
}
