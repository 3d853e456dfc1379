import { setTimeout as sleep } from 'node:timers/promises';
import { describeExit, killTree, RacketProcess, type Exit } from '@plt/racket-bridge';
import { bytes } from '@plt/sexp';
import { resolve } from '@plt/system';
import { statIfPresent } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { CommandReads } from './command-reads.ts';
import type { Round } from './loop.ts';

const GRACE_MILLISECONDS = 2000;

type Started = Pick<RacketProcess, 'pid' | 'ended' | 'kill'>;

/** The user's command, run after each good build. It gets a process group, so that its children end with it. */
export class FollowUp {
  readonly #session: Session;
  readonly #command: string[];
  #running: { child: Started; pid: number; ended: Promise<unknown> } | undefined;
  #previous: { reads: CommandReads | undefined; endedAt: number } | undefined;
  /** Of the latest run, if it is traced. */
  reads: CommandReads | undefined;

  constructor(session: Session, command: string[]) {
    this.#session = session;
    this.#command = command;
  }

  /** Whether the file is as this run or the one before has left it. */
  wrote(file: string): boolean {
    const { reads, endedAt = 0 } = this.#previous ?? {};
    const changedAt = (): number => statIfPresent(resolve(this.#session.root, file))?.ctimeMs ?? 0;
    return !!this.reads?.wrote(file) || (!!reads?.wrote(file) && changedAt() <= endedAt);
  }

  async restart(round: Round): Promise<void> {
    await this.stop();
    this.#previous = { reads: this.reads, endedAt: Date.now() };
    const [program, ...args] = this.#command;
    if (program === undefined) return;
    const env = this.#session.racketEnvironment;
    const child =
      process.platform === 'linux' && env.PLT_TRACE !== '0'
        ? await this.#startTraced(round)
        : await startUntraced(program, args, env);
    const { reads } = this;
    const ended = child.ended.then(async (exit) => {
      await reads?.ended;
      if (this.#running?.ended !== ended && child.pid !== undefined) return;
      if (exit.error === 'ENOENT' || reads?.isMissing)
        this.#session.events.notice(`cannot run ${program}: there is no such program`);
      else if (exit.code !== 0) {
        const hint = reads?.disturbed
          ? `\n  hint: tracing may have made it fail, since ${reads.disturbed}; PLT_TRACE=0 switches that off`
          : '';
        this.#session.events.notice(`${program} ended with ${describeExit(exit)}${hint}`);
      }
    });
    if (child.pid !== undefined) this.#running = { child, pid: child.pid, ended };
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    if (!running) return;
    await this.reads?.catchUp();
    killTree(running.pid, 'group', { signal: this.reads?.hasStarted === false ? 'SIGKILL' : 'SIGTERM' });
    await Promise.race([running.ended, sleep(GRACE_MILLISECONDS, undefined, { ref: false })]);
    running.child.kill('group');
    await running.ended;
  }

  async #startTraced(round: Round): Promise<Started> {
    const session = this.#session;
    const inputs = await session.register();
    const { toolchain } = inputs.installation;
    const args = await session.programs.argumentsFor(toolchain, 'command/watched-command');
    const racket = new RacketProcess(
      { executable: toolchain.executable, args, env: session.racketEnvironment, detached: true },
      { descriptors: [1, 2], replies: true },
    );
    racket.send('run', ...this.#command.map((word) => bytes(word)));
    this.reads = new CommandReads(inputs, racket, round);
    return racket;
  }
}

async function startUntraced(program: string, args: string[], env: NodeJS.ProcessEnv): Promise<Started> {
  const { execa } = await import('execa');
  const child = execa(program, args, {
    env,
    extendEnv: false,
    stdio: ['ignore', 'inherit', 'inherit'],
    detached: true,
    reject: false,
  });
  const { pid } = child;
  const ended = child.then(({ exitCode, signal, code }): Exit => ({ code: exitCode, signal, error: code }));
  return { pid, ended, kill: () => void (pid && killTree(pid, 'group')) };
}
