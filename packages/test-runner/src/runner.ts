// Starts the process of each test file: a fork of a Racket that has loaded the libraries, or else a new Racket.
import { randomInt, randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { COVERAGE_FOLDER, type ReadyModules } from '@plt/collection-setup';
import {
  differingVariables,
  hasLeftProcess,
  leaveToReaper,
  makeRunFolder,
  RacketProcess,
  reaperPid,
  variableTable,
  workspaceEnvironment,
  type Environment,
  type Toolchain,
} from '@plt/racket-bridge';
import { boolean, bytes, integer, list, string } from '@plt/sexp';
import { dirname, join, removeIfFree } from '@plt/system';
import { type Session, tracingVariables, UNTRACED } from '@plt/workspace-session';
import { awaitAttempt, confirmed, type Attempt, type TestProcess } from './attempt.ts';
import { casesRequest } from './choice/cases.ts';
import { FRESH_VARIABLES, FreshUser } from './drdr.ts';
import { ForkServer } from './fork-server.ts';
import { OmittedModules } from './omitted.ts';
import { OutputFile } from './output-file.ts';
import { writeRequest } from './request.ts';
import { hasFailed, type Test } from './result.ts';
import { modeOf } from './settings.ts';

export class Runner {
  readonly #session: Session;
  readonly #toolchain: Toolchain;
  readonly #modules: ReadyModules;
  readonly #folder: string;
  readonly #releaseFolder: () => void;
  /** With those that have left a process running, such as a server for the later files. */
  readonly #running = new Set<TestProcess>();
  readonly #omitted: OmittedModules;
  #server: ForkServer | undefined;
  readonly #users = new Set<FreshUser>();
  #plainArguments: Promise<string[]> | undefined;
  #runs = 0;
  #stopped = false;

  constructor(session: Session, modules: ReadyModules) {
    this.#session = session;
    this.#toolchain = modules.inputs.installation.toolchain;
    this.#modules = modules;
    this.#omitted = new OmittedModules(modules);
    this.#folder = makeRunFolder(session.root);
    this.#releaseFolder = leaveToReaper(this.#folder);
    mkdirSync(join(this.#folder, 'claims'));
  }

  /** Starts loading what these tests share. Until it has, they get plain processes. */
  async preload(tests: Test[]): Promise<void> {
    const [first] = tests;
    const { executable, folders, packageFolders, identity } = this.#toolchain;
    if (!first || process.platform !== 'linux' || !identity.includes('chez-scheme')) return;
    const { root, programs } = this.#session;
    const base = join(this.#folder, 'server');
    writeRequest(base, {
      files: list(tests.map((test) => this.#omitted.toPreload(test))),
      submodule: string(first.settings.submodule ?? 'test'),
      'run-if-absent': boolean(first.settings.runIfAbsent),
      collects: bytes(folders.collects),
      packages: list(packageFolders.map((folder) => bytes(folder))),
    });
    const program = await programs.argumentsFor(this.#toolchain, 'testing/fork-server');
    if (this.#stopped) return;
    const args = [...program, base, this.#folder, root, ...this.#modeOf(first)];
    this.#server = new ForkServer(executable, args, root, {
      ...this.#environmentOf(first),
      ...this.#userFor(first)?.variables,
      PWD: root,
    });
    await this.#server.settled;
  }

  /** What was preloaded may no longer be what is on the disk. */
  forgetPreloaded(): void {
    this.#server?.stop();
  }

  /**
   * Undefined once the runner has been stopped, or `signal` aborted. A file that runs `alone` gets a new process. So a fork has no effect
   * but on temporary files and processes of its own, and can be run again to confirm a failure.
   */
  async run(
    test: Test,
    { alone, fork, signal }: { alone: boolean; fork: boolean; signal: AbortSignal },
  ): Promise<Attempt | undefined> {
    const mayFork =
      fork &&
      !alone &&
      test.settings.fork &&
      this.#server?.suits(this.#processEnvironment(test), test.settings.drdr ? FRESH_VARIABLES : []);
    const forked = mayFork ? await this.#attempt(test, false, signal, this.#server) : undefined;
    if (!forked) return this.#inNewProcess(test, alone, signal);
    if (forked.wants || !hasFailed(forked.verdict) || !forked.repeatable) return forked;
    forked.undo();
    const second = await this.#inNewProcess(test, alone, signal);
    return second && confirmed(forked, second);
  }

  async #inNewProcess(test: Test, alone: boolean, signal: AbortSignal): Promise<Attempt | undefined> {
    let plain = await this.#attempt(test, alone, signal);
    const disturbed = plain && hasFailed(plain.verdict) && !plain.wants && plain.observation?.disturbed;
    if (plain && disturbed && !plain.repeatable) {
      // A second run could pass on what the first has written.
      plain.verdict.warning = `tracing may have made it fail, since ${disturbed}\n  hint: try it with PLT_TRACE=0`;
    } else if (plain && disturbed) {
      // The failure may be the tracer's doing.
      plain.undo();
      plain = await this.#attempt({ ...test, env: { ...test.env, ...UNTRACED } }, alone, signal);
    }
    return plain;
  }

  /** Undefined if the runner has been stopped, or the process was lost with its server. */
  async #attempt(
    test: Test,
    alone: boolean,
    signal: AbortSignal,
    server?: ForkServer,
  ): Promise<Attempt | undefined> {
    const { root } = this.#session;
    const program = server ? [] : await this.#plainProgram();
    if (this.#stopped || signal.aborted) return undefined;
    const run = ++this.#runs;
    const base = join(this.#folder, String(run));
    const folder = dirname(join(root, test.file));
    const user = this.#userFor(test);
    const env = { ...this.#processEnvironment(test), ...user?.variables };
    const reaper = reaperPid();
    writeRequest(base, {
      file: bytes(join(root, test.file)),
      folder: bytes(folder),
      claims: bytes(join(this.#folder, 'claims')),
      arguments: list([...test.arguments, ...test.settings.arguments].map(string)),
      submodule: string(test.settings.submodule ?? 'test'),
      configure: boolean(test.settings.submodule === undefined),
      'run-if-absent': boolean(test.settings.runIfAbsent),
      'compiled-root': this.#omitted.rootFor(test),
      lock: test.lock === undefined ? boolean(false) : string(test.lock),
      alone: boolean(alone),
      'own-errors': boolean(test.settings.drdr),
      case: casesRequest(root, test),
      instrumented: list((test.instrumented ?? []).map((file) => bytes(join(root, file)))),
      early: boolean(test.early === true),
      scratch: string(`plt-${randomUUID()}`),
      variables: variableTable(env, server ? differingVariables(server.env, env) : []),
      reaper: reaper === undefined ? boolean(false) : integer(reaper),
      seed: integer(randomInt(2 ** 31)),
    });
    const output = new OutputFile(`${base}.output`, { piped: alone });
    const errors = test.settings.drdr ? new OutputFile(`${base}.errors`, { piped: alone }) : undefined;
    const started =
      server?.fork(run) ??
      this.#spawn(
        [...program, base, root, ...this.#modeOf(test)],
        folder,
        env,
        [output.descriptor, (errors ?? output).descriptor],
        base,
      );
    this.#running.add(started);
    const kill = (): void => started.kill();
    signal.addEventListener('abort', kill);
    const attempt = await awaitAttempt(started, base, { output, errors }, test, alone);
    signal.removeEventListener('abort', kill);
    if (user && attempt?.observation) attempt.observation = user.hiddenFrom(attempt.observation);
    if (user && this.#users.delete(user)) user.remove();
    if (!attempt?.leftProcess) this.#running.delete(started);
    if (attempt?.wants || signal.aborted) attempt?.undo();
    return this.#stopped || signal.aborted ? undefined : attempt;
  }

  /** Call it while no file runs. */
  async hasLeftProcess(): Promise<boolean> {
    return (await Promise.all([...this.#running].map((each) => each.hasLeftProcess()))).includes(true);
  }

  /** Leaves no process and no file. It can be called as this process exits. */
  stop(): void {
    this.#stopped = true;
    for (const each of this.#running) each.kill();
    this.#server?.stop();
    for (const user of this.#users) user.remove();
    removeIfFree(this.#folder);
    this.#releaseFolder();
  }

  #plainProgram(): Promise<string[]> {
    return (this.#plainArguments ??= this.#session.programs.argumentsFor(
      this.#toolchain,
      'testing/test-process',
    ));
  }

  #userFor({ settings }: Test): FreshUser | undefined {
    const user = settings.drdr ? new FreshUser() : undefined;
    if (user) this.#users.add(user);
    return user;
  }

  #modeOf({ settings }: Test): string[] {
    return [modeOf(settings) ?? 'plain', join(this.#session.root, COVERAGE_FOLDER)];
  }

  #environmentOf({ env, file, settings }: Test): Environment {
    const { root, workspace } = this.#session;
    return {
      ...workspaceEnvironment(root, env),
      ...(modeOf(settings) && this.#modules.variables),
      ...tracingVariables(workspace.ownerOf(file)),
    };
  }

  #processEnvironment(test: Test): Environment {
    return { ...this.#environmentOf(test), PWD: dirname(join(this.#session.root, test.file)) };
  }

  #spawn(
    args: string[],
    cwd: string,
    env: Environment,
    descriptors: [number, number],
    base: string,
  ): TestProcess {
    const { executable } = this.#toolchain;
    const racket = new RacketProcess(
      { executable, args, cwd, env, input: false, detached: true },
      { descriptors },
    );
    return {
      ended: racket.ended,
      kill: (reach) => racket.kill(reach),
      hasLeftProcess: async () => racket.pid !== undefined && hasLeftProcess(racket.pid, base),
    };
  }
}
