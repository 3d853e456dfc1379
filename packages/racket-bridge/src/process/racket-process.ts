// The one place that starts Racket.
import { spawn, type ChildProcess } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import type { Datum } from '@plt/sexp';
import type { Environment } from '../environment.ts';
import { killTree, type Reach } from './kill-tree.ts';
import { parseReply, REPLY_MARK, requestLine, type Message } from './messages.ts';
import { leaveToReaper } from './reaper.ts';
import { atExit, STOP_SIGNALS } from './stopping.ts';

export type Stream = 'stdout' | 'stderr';

/** Where what it prints goes. */
export type Output =
  /** Line by line. Replies and the empty lines among them are taken out, unless the program is not ours and has none. */
  | { onLine(line: string): void; replies?: false }
  /** To open files. With `replies`, those come on descriptor 3, which Windows does not have. */
  | { descriptors: [stdout: number, stderr: number]; replies?: true }
  /**
   * As it comes, and on to `copyTo` unless `onChunk` gives false. It waits for a slow reader there, and its pipe is
   * closed when that reader has gone.
   */
  | { onChunk(stream: Stream, bytes: Buffer): unknown; copyTo?: Record<Stream, Writable> };

export interface Start {
  executable: string;
  args: string[];
  cwd?: string;
  env: Environment;
  /** What it reads before any request. With false, its input is the null device. */
  input?: string | false;
  /**
   * It leads a session. The terminal's signals do not reach it, and what it starts is killed with it, even if this
   * process is killed outright. Call `kill` in the end, also after it has ended.
   */
  detached?: boolean;
  /** Kills it. */
  signal?: AbortSignal;
}

export interface Exit {
  code?: number;
  signal?: string;
  /** Why it could not start. */
  error?: string;
}

/** A program that it has left running can keep its pipes open. They are read for this long after it has ended. */
const DRAIN_MILLISECONDS = 500;

export function describeExit({ code, signal, error }: Exit): string {
  return error ?? (signal ? `signal ${signal}` : `exit code ${code}`);
}

export class RacketProcess {
  /** Settles when it has ended, and all that it printed has been passed on. */
  readonly ended: Promise<Exit>;
  /** The signal that was passed on to it, or SIGPIPE if it has lost a reader. */
  interruption: NodeJS.Signals | undefined;
  readonly #child: ChildProcess;
  readonly #replies: Message[] = [];
  readonly #receivers: ((reply: Message | undefined) => void)[] = [];
  #state: 'running' | 'exited' | 'ended' = 'running';
  #killed: Exclude<Reach, 'process'> | undefined;
  /** Set while its session may have processes. */
  #releaseSession: (() => void) | undefined;

  constructor({ executable, args, cwd, env, input, detached, signal }: Start, output: Output) {
    const outputs: (number | 'pipe')[] =
      'descriptors' in output
        ? [...output.descriptors, ...(output.replies ? (['pipe'] as const) : [])]
        : ['pipe', 'pipe'];
    const stdio = [input === false ? ('ignore' as const) : ('pipe' as const), ...outputs];
    // Loading execa would add a tenth to a small rebuild.
    const child = (this.#child = spawn(executable, args, { cwd, env, stdio, detached }));
    if (detached && child.pid) this.#releaseSession = leaveToReaper(child.pid);
    // A pipe fails only if Racket has ended, and `ended` tells of that.
    for (const pipe of child.stdio ?? []) pipe?.on('error', () => undefined);
    if (input) child.stdin?.write(input);

    const kill = (): void => this.kill();
    const forget = atExit(kill);
    signal?.addEventListener('abort', kill);
    this.ended = this.#awaitEnd('copyTo' in output && output.copyTo !== undefined).then((exit) => {
      forget();
      signal?.removeEventListener('abort', kill);
      this.#state = 'ended';
      for (const receive of this.#receivers.splice(0)) receive(undefined);
      return exit;
    });
    this.#follow(output);
    if (signal?.aborted) kill();
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get alive(): boolean {
    return this.#state === 'running' && !this.#killed;
  }

  send(kind: string, ...fields: Datum[]): void {
    this.#child.stdin?.write(requestLine(kind, ...fields));
  }

  /** The next reply, or undefined once it has ended. */
  async receive(): Promise<Message | undefined> {
    if (this.#replies.length > 0 || this.#state === 'ended') return this.#replies.shift();
    return new Promise((resolve) => this.#receivers.push(resolve));
  }

  async *replies(): AsyncGenerator<Message> {
    for (let reply = await this.receive(); reply; reply = await this.receive()) yield reply;
  }

  closeInput(): void {
    this.#child.stdin?.end();
  }

  /** Ends it at once, with its session if it leads one. `group` saves looking for processes that have left the group. */
  kill(reach: Exclude<Reach, 'process'> = 'session'): void {
    const [pid, release] = [this.pid, this.#releaseSession];
    const hasEnded = this.#state !== 'running';
    this.#killed = reach;
    if (pid && (release || !hasEnded)) killTree(pid, release ? reach : 'process', { hasEnded });
    if (!hasEnded) return;
    this.#releaseSession = undefined;
    release?.();
  }

  stop(): Promise<Exit> {
    this.kill();
    return this.ended;
  }

  /**
   * Until it has ended, this process passes on the signals that would stop it. Ctrl-C comes from the terminal itself.
   * A Racket that is still starting would lose a signal, so it is killed unless it `isReady`.
   */
  passOnSignals(isReady: () => boolean): void {
    const passOn = (signal: NodeJS.Signals): void => {
      this.interruption = signal;
      if (!isReady()) this.kill();
      else if (signal !== 'SIGINT') this.#child.kill(signal);
    };
    for (const signal of STOP_SIGNALS) process.on(signal, passOn);
    void this.ended.then(() => STOP_SIGNALS.forEach((signal) => process.off(signal, passOn)));
  }

  #awaitEnd(hasReader: boolean): Promise<Exit> {
    const child = this.#child;
    const closePipes = (): void => child.stdio.forEach((pipe) => pipe?.destroy());
    return new Promise((resolve) => {
      child.on('error', ({ message }) => {
        if (child.pid === undefined) resolve({ error: message });
      });
      child.once('exit', () => {
        this.#state = 'exited';
        // It may have started one more as it was killed.
        if (this.#killed) this.kill(this.#killed);
        const release = this.#releaseSession;
        if (release && child.pid) this.#releaseSession = leaveToReaper(-child.pid);
        release?.();
        // If this process has been busy, the pipes get one more turn.
        if (!hasReader) setTimeout(() => setImmediate(closePipes), DRAIN_MILLISECONDS).unref();
      });
      child.once('close', (code, signal) => resolve(signal ? { signal } : { code: code ?? 1 }));
    });
  }

  #follow(output: Output): void {
    const { stdout, stderr, stdio } = this.#child;
    if ('descriptors' in output) this.#takeReplies(stdio?.[3] as Readable | undefined, () => undefined);
    else if ('onLine' in output) {
      if (output.replies === false) eachLine(stdout, output.onLine);
      else this.#takeReplies(stdout, output.onLine);
      eachLine(stderr, output.onLine);
    } else for (const stream of ['stdout', 'stderr'] as const) this.#copy(stream, output);
  }

  #takeReplies(pipe: Readable | null | undefined, onOther: (line: string) => void): void {
    eachLine(pipe, (line) => {
      const reply = parseReply(line);
      if (reply) this.#deliver(reply);
      // Something else has printed into a reply, which would now be awaited for ever.
      else if (line.startsWith(REPLY_MARK)) this.kill();
      else if (line !== '') onOther(line);
    });
  }

  #deliver(reply: Message): void {
    const receive = this.#receivers.shift();
    if (receive) receive(reply);
    else this.#replies.push(reply);
  }

  #copy(stream: Stream, { onChunk, copyTo }: Extract<Output, { onChunk: unknown }>): void {
    const [pipe, reader] = [this.#child[stream], copyTo?.[stream]];
    const resume = (): void => void pipe?.resume();
    const lose = (): void => {
      this.interruption ??= 'SIGPIPE';
      pipe?.destroy();
    };
    pipe?.on('data', (bytes: Buffer) => {
      if (onChunk(stream, bytes) !== false && reader?.write(bytes) === false) pipe.pause();
    });
    reader?.on('drain', resume).on('error', lose);
    void this.ended.then(() => reader?.off('drain', resume).off('error', lose));
  }
}

/** Unlike `readline`, it keeps a carriage return, and gives the last line also of a pipe that is destroyed. */
function eachLine(pipe: Readable | null | undefined, take: (line: string) => void): void {
  let open = '';
  pipe?.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = open + lines[0];
    open = lines.pop() ?? '';
    for (const line of lines) take(line);
  });
  pipe?.prependOnceListener('close', () => open !== '' && take(open));
}
