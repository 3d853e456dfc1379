import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { constants } from 'node:os';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { differingVariables, isReadAtStart, type Environment } from '@plt/racket-bridge';
import { itemsOf, readAll, symbolName, textOf } from '@plt/sexp';
import { kill, killSession, type Exit, type TestProcess } from './processes.ts';
import type { Reaper } from './reaper.ts';

const MARK = '#plt ';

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
  readonly #racket: ChildProcessByStdio<Writable, Readable, null>;
  readonly #reaper: Reaper;
  readonly #forked = new Map<number, Forked>();
  #state: 'loading' | 'ready' | 'gone' = 'loading';
  #variablesRead: string[] = [];

  constructor(executable: string, args: string[], cwd: string, env: Environment, reaper: Reaper) {
    this.env = env;
    this.#reaper = reaper;
    this.#racket = spawn(executable, args, { cwd, env, stdio: ['pipe', 'pipe', 'ignore'], detached: true });
    this.#racket.on('exit', reaper.watch(this.#racket.pid));
    this.#racket.stdin.on('error', () => undefined);
    this.settled = new Promise((settle) => {
      const lose = (): void => {
        this.stop();
        settle();
      };
      this.#racket.on('error', lose).on('close', lose);
      createInterface({ input: this.#racket.stdout }).on('line', (line) => {
        if (!line.startsWith(MARK)) return;
        this.#receive(line.slice(MARK.length));
        settle();
      });
    });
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
    const word = Buffer.alloc(4);
    word.writeUInt32LE(run);
    this.#forked.set(run, forked);
    this.#racket.stdin.write(word);
    return { ended, kill: () => void (this.#forked.has(run) && doom(forked)) };
  }

  stop(): void {
    if (this.#state === 'gone') return;
    this.#state = 'gone';
    for (const forked of this.#forked.values()) {
      doom(forked);
      forked.release?.();
      forked.end(undefined);
    }
    // A fork that has not been announced yet is the server's to end, when its input closes.
    if ([...this.#forked.values()].every(({ pid }) => pid) && this.#racket.pid) kill(-this.#racket.pid);
    this.#forked.clear();
    this.#racket.stdin.end();
  }

  #receive(message: string): void {
    const [kind, ...rest] = itemsOf(readAll(message, 'test server')[0]) ?? [];
    const [run = 0, value = 0] = rest.map((datum) => (datum.type === 'number' ? datum.value : 0));
    const forked = this.#forked.get(run);
    if (symbolName(kind) === 'ready' && this.#state === 'loading') {
      this.#variablesRead = rest.flatMap((name) => textOf(name) ?? []);
      this.#state = 'ready';
    } else if (forked && symbolName(kind) === 'started') {
      forked.pid = value;
      forked.release = this.#reaper.watch(value);
      if (forked.doomed) doom(forked);
    } else if (forked) {
      this.#forked.delete(run);
      if (forked.pid) killSession(forked.pid, { thorough: false });
      forked.release?.();
      forked.end(exitOf(value));
    }
  }
}

function doom(forked: Forked): void {
  forked.doomed = true;
  if (!forked.pid) return;
  killSession(forked.pid, { thorough: true });
  // It may not have made its session yet.
  kill(forked.pid);
}

function exitOf(status: number): Exit {
  const number = status & 0x7f;
  if (number === 0) return { code: (status >> 8) & 0xff };
  return {
    signal: Object.entries(constants.signals).find(([, each]) => each === number)?.[0] ?? `signal ${number}`,
  };
}
