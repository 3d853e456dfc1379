import { spawn, type ChildProcess } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { temporaryName } from '@plt/atomic-file';
import { PROGRAMS_FOLDER } from '@plt/racket-bridge';
import { bytes, list, write } from '@plt/sexp';
import { join, resolve } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { statIfPresent } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { CommandReads } from './command-reads.ts';
import type { Round } from './loop.ts';

const PROGRAM = 'command/watched-command';
const GRACE_MILLISECONDS = 2000;

/** The user's command, run after each good build. It gets a process group, so that its children end with it. */
export class FollowUp {
  readonly #session: Session;
  readonly #command: string[];
  readonly #print: (line: string) => void;
  #running: { pid: number; ended: Promise<unknown> } | undefined;
  #previous: { reads: CommandReads | undefined; endedAt: number } | undefined;
  /** Of the latest run, if it is traced. */
  reads: CommandReads | undefined;

  constructor(session: Session, command: string[], print: (line: string) => void) {
    this.#session = session;
    this.#command = command;
    this.#print = print;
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
        : (await import('execa')).execa(program, args, {
            env,
            extendEnv: false,
            stdio: ['ignore', 'inherit', 'inherit'],
            detached: true,
            reject: false,
          });
    const { reads } = this;
    const ended = endOf(child).then(async (end) => {
      await reads?.ended;
      if (this.#running?.ended !== ended && child.pid !== undefined) return;
      if (end === 'ENOENT' || reads?.isMissing)
        this.#print(`cannot run ${program}: there is no such program`);
      else if (end !== 0) {
        const hint = reads?.disturbed
          ? `\n  hint: tracing may have made it fail, since ${reads.disturbed}; PLT_TRACE=0 switches that off`
          : '';
        this.#print(`${program} ended with ${typeof end === 'number' ? `exit code ${end}` : end}${hint}`);
      }
    });
    if (child.pid !== undefined) this.#running = { pid: child.pid, ended };
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    if (!running) return;
    await this.reads?.catchUp();
    signalGroup(running.pid, this.reads?.hasStarted === false ? 'SIGKILL' : 'SIGTERM');
    await Promise.race([running.ended, sleep(GRACE_MILLISECONDS, undefined, { ref: false })]);
    signalGroup(running.pid, 'SIGKILL');
    await running.ended;
  }

  async #startTraced(round: Round): Promise<ChildProcess> {
    const session = this.#session;
    const inputs = await session.register();
    const { toolchain } = inputs.installation;
    const program = await session.programs.argumentsFor(toolchain, PROGRAM);
    const file = temporaryName(join(session.root, PROGRAMS_FOLDER, 'command'));
    writeFileSync(file, write(list(this.#command.map((word) => bytes(word)))));
    const child = spawn(toolchain.executable, [...program, file], {
      env: session.racketEnvironment,
      stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
      detached: true,
    });
    this.reads = new CommandReads(inputs, child.stdio[3] as Writable, child.stdio[4] as Readable, round);
    return child;
  }
}

/** An exit code, a signal, or the code of the error that kept it from starting. */
function endOf(child: Pick<ChildProcess, 'once'>): Promise<number | string | null | undefined> {
  return new Promise((done) => {
    child.once('exit', (code, signal) => done(code ?? signal));
    child.once('error', (error) => done(errorCode(error)));
  });
}

function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch {
    // It has ended already.
  }
}
