import { constants } from 'node:os';
import {
  differingVariables,
  hasLeftProcess,
  isReadAtStart,
  killTree,
  leaveToReaper,
  numberOf,
  RacketProcess,
  type Environment,
  type Exit,
  type Message,
} from '@plt/racket-bridge';
import { integer, textOf } from '@plt/sexp';
import type { TestProcess } from './attempt.ts';

interface Forked {
  pid?: number;
  doomed?: boolean;
  release?: () => void;
  end(exit: Exit | undefined): void;
}

/** The Racket process that runs fork-server.rkt. */
export class ForkServer {
  /** Settles when it has preloaded its libraries, or has died. */
  readonly settled: Promise<void>;
  readonly env: Environment;
  readonly #racket: RacketProcess;
  readonly #forked = new Map<number, Forked>();
  #state: 'loading' | 'ready' | 'gone' = 'loading';
  #variablesRead: string[] = [];

  constructor(executable: string, args: string[], cwd: string, env: Environment) {
    this.env = env;
    this.#racket = new RacketProcess(
      { executable, args, cwd, env, detached: true },
      { onLine: () => undefined },
    );
    this.settled = new Promise((settle) => void this.#follow(settle));
  }

  /** Whether a fork of it, given this environment, is as good as a new process. It also gets its own of the `fresh` variables. */
  suits(env: Environment, fresh: string[]): boolean {
    const matters = (name: string): boolean => isReadAtStart(name) || this.#variablesRead.includes(name);
    const differing = differingVariables(this.env, env).filter((name) => !fresh.includes(name));
    return (
      this.#state === 'ready' &&
      !differing.some(matters) &&
      !fresh.some((name) => this.#variablesRead.includes(name))
    );
  }

  fork(run: number): TestProcess {
    const forked: Forked = { end: () => undefined };
    const ended = new Promise<Exit | undefined>((resolve) => (forked.end = resolve));
    this.#forked.set(run, forked);
    this.#racket.send('fork', integer(run));
    const kill: TestProcess['kill'] = (reach) => {
      if (this.#forked.has(run)) return doom(forked);
      if (forked.pid && forked.release) killTree(forked.pid, reach ?? 'session', { hasEnded: true });
      release(forked);
    };
    return { ended, kill, hasLeftProcess: async () => !!forked.pid && hasLeftProcess(forked.pid) };
  }

  stop(): void {
    if (this.#state === 'gone') return;
    this.#state = 'gone';
    for (const forked of this.#forked.values()) {
      doom(forked);
      release(forked);
      forked.end(undefined);
    }
    // A fork that has not been announced yet is the server's to end, when its input closes.
    if ([...this.#forked.values()].every(({ pid }) => pid)) this.#racket.kill('group');
    this.#forked.clear();
    this.#racket.closeInput();
  }

  async #follow(settle: () => void): Promise<void> {
    for await (const reply of this.#racket.replies()) {
      this.#receive(reply);
      settle();
    }
    this.stop();
    this.#racket.kill('group');
    settle();
  }

  #receive({ kind, fields }: Message): void {
    const [run = 0, value = 0] = fields.map(numberOf);
    const forked = this.#forked.get(run);
    if (kind === 'ready' && this.#state === 'loading') {
      this.#variablesRead = fields.flatMap((name) => textOf(name) ?? []);
      this.#state = 'ready';
    } else if (forked && kind === 'started') {
      forked.pid = value;
      forked.release = leaveToReaper(value);
      if (forked.doomed) doom(forked);
    } else if (forked) {
      this.#forked.delete(run);
      forked.end(exitOf(value));
    }
  }
}

function release(forked: Forked): void {
  forked.release?.();
  forked.release = undefined;
}

function doom(forked: Forked): void {
  forked.doomed = true;
  if (!forked.pid) return;
  killTree(forked.pid, 'session');
  // It may not have made its session yet.
  killTree(forked.pid, 'process');
}

function exitOf(status: number): Exit {
  const number = status & 0x7f;
  if (number === 0) return { code: (status >> 8) & 0xff };
  return {
    signal: Object.entries(constants.signals).find(([, each]) => each === number)?.[0] ?? `signal ${number}`,
  };
}
