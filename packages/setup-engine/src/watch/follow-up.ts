import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '@plt/racket-bridge';

const GRACE_MILLISECONDS = 2000;

/** The user's command, run after each good build. It gets a process group, so that its children end with it. */
export class FollowUp {
  readonly #command: string[];
  readonly #print: (line: string) => void;
  #running: { pid: number; ended: Promise<unknown> } | undefined;

  constructor(command: string[], print: (line: string) => void) {
    this.#command = command;
    this.#print = print;
  }

  async restart(env: Environment): Promise<void> {
    await this.stop();
    const [program, ...args] = this.#command;
    if (program === undefined) return;
    const { execa } = await import('execa');
    const child = execa(program, args, {
      env,
      extendEnv: false,
      stdio: ['ignore', 'inherit', 'inherit'],
      detached: true,
      reject: false,
    });
    const ended = child.then(({ exitCode, code, signal }) => {
      if (this.#running?.ended !== ended && child.pid !== undefined) return;
      if (code === 'ENOENT') this.#print(`cannot run ${program}: there is no such program`);
      else if (exitCode !== 0)
        this.#print(
          `${program} ended with ${exitCode === undefined ? (signal ?? code) : `exit code ${exitCode}`}`,
        );
    });
    if (child.pid !== undefined) this.#running = { pid: child.pid, ended };
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    if (!running) return;
    signalGroup(running.pid, 'SIGTERM');
    await Promise.race([running.ended, sleep(GRACE_MILLISECONDS, undefined, { ref: false })]);
    signalGroup(running.pid, 'SIGKILL');
    await running.ended;
  }
}

function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch {
    // It has ended already.
  }
}
