// Starts the process of each test file: a fork of a Racket that has loaded the libraries, or else a new Racket.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { closeSync, mkdirSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { STATE_FOLDER } from '@plt/collection-graph';
import {
  differingVariables,
  variableTable,
  workspaceEnvironment,
  type Environment,
  type Toolchain,
} from '@plt/racket-bridge';
import { boolean, bytes, integer, list, string } from '@plt/sexp';
import type { Session } from '../../session/session.ts';
import type { Runnable } from '../compile/apart.ts';
import { awaitAttempt, type Attempt } from './attempt.ts';
import { ForkServer } from './fork-server.ts';
import { killSession, type Exit, type TestProcess } from './processes.ts';
import { TEST_FILE, writeRequest } from './request.ts';
import type { Test } from './result.ts';

const TEST_PROCESS = new URL('./test-process.rkt', import.meta.url);
const FORK_SERVER = new URL('./fork-server.rkt', import.meta.url);
const PRELOAD = new URL('./preload.rkt', import.meta.url);
const REHEARSE = new URL('./rehearse.rkt', import.meta.url);

export class Runner {
  readonly #session: Session;
  readonly #toolchain: Toolchain;
  readonly #variables: Environment;
  readonly #folder: string;
  readonly #running = new Set<TestProcess>();
  #server: ForkServer | undefined;
  #plainArguments: Promise<string[]> | undefined;
  #runs = 0;
  #stopped = false;

  constructor(session: Session, { inputs, variables }: Runnable) {
    const runs = join(session.root, STATE_FOLDER, 'racket', 'runs');
    this.#session = session;
    this.#toolchain = inputs.installation.toolchain;
    this.#variables = variables;
    mkdirSync(runs, { recursive: true });
    this.#folder = mkdtempSync(`${runs}/`);
    mkdirSync(join(this.#folder, 'claims'));
  }

  /** Starts loading what these tests share. Until it has, they get plain processes. */
  async preload(tests: Test[]): Promise<void> {
    const [first] = tests;
    const { executable, folders, packageFolders } = this.#toolchain;
    if (!first || process.platform !== 'linux') return;
    const { root, programs } = this.#session;
    const base = join(this.#folder, 'server');
    writeRequest(base, {
      files: list(tests.map(({ file }) => bytes(join(root, file)))),
      submodule: string(first.settings.submodule ?? 'test'),
      'run-if-absent': boolean(first.settings.runIfAbsent),
      installed: list([folders.collects, ...packageFolders].map((folder) => bytes(folder))),
    });
    const program = await programs.argumentsFor(this.#toolchain, FORK_SERVER, [TEST_FILE, PRELOAD, REHEARSE]);
    if (this.#stopped) return;
    const args = [...program, base, this.#folder, root, modeOf(first)];
    this.#server = new ForkServer(executable, args, root, { ...this.#environmentOf(first), PWD: root });
    await this.#server.settled;
  }

  /** What was preloaded may no longer be what is on the disk. */
  forgetPreloaded(): void {
    this.#server?.stop();
  }

  /** Undefined once the runner has been stopped. */
  async run(test: Test, { alone, fork }: { alone: boolean; fork: boolean }): Promise<Attempt | undefined> {
    const { root, programs } = this.#session;
    const program = await (this.#plainArguments ??= programs.argumentsFor(this.#toolchain, TEST_PROCESS, [
      TEST_FILE,
    ]));
    if (this.#stopped) return undefined;
    const run = ++this.#runs;
    const base = join(this.#folder, String(run));
    const folder = dirname(join(root, test.file));
    const env: Environment = { ...this.#environmentOf(test), PWD: folder };
    const server = fork && test.settings.fork && this.#server?.suits(env) ? this.#server : undefined;
    writeRequest(base, {
      file: bytes(join(root, test.file)),
      folder: bytes(folder),
      claims: bytes(join(this.#folder, 'claims')),
      arguments: list([...test.arguments, ...test.settings.arguments].map(string)),
      submodule: string(test.settings.submodule ?? 'test'),
      configure: boolean(test.settings.submodule === undefined),
      'run-if-absent': boolean(test.settings.runIfAbsent),
      lock: test.lock === undefined ? boolean(false) : string(test.lock),
      alone: boolean(alone),
      variables: variableTable(env, server ? differingVariables(server.env, env) : []),
      seed: integer(randomInt(2 ** 31)),
    });
    const output = openSync(`${base}.output`, 'a');
    const started =
      server?.fork(run, alone) ??
      this.#spawn([...program, base, root, modeOf(test)], folder, env, output, alone);
    closeSync(output);
    this.#running.add(started);
    const attempt = await awaitAttempt(started, base, test);
    this.#running.delete(started);
    if (this.#stopped) return undefined;
    return attempt ?? this.run(test, { alone, fork: false });
  }

  /** Leaves no process and no file. It can be called as this process exits. */
  stop(): void {
    this.#stopped = true;
    for (const each of this.#running) each.kill();
    this.#server?.stop();
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #environmentOf({ env }: Test): Environment {
    return { ...workspaceEnvironment(this.#session.root, env), ...this.#variables };
  }

  #spawn(args: string[], cwd: string, env: Environment, output: number, thorough: boolean): TestProcess {
    const racket = spawn(this.#toolchain.executable, args, {
      cwd,
      env,
      stdio: ['pipe', output, output],
      detached: true,
    });
    const kill = (): void => void (racket.pid && killSession(racket.pid, { thorough }));
    const ended = new Promise<Exit>((resolve) => {
      racket.on('error', ({ message }) => resolve({ signal: message }));
      racket.on('exit', (code, signal) => {
        kill();
        racket.stdin?.destroy();
        resolve(signal ? { signal } : { code: code ?? 1 });
      });
    });
    return { ended, kill };
  }
}

const modeOf = ({ settings }: Test): string => (settings.errortrace ? 'errortrace' : 'plain');
