import type { Dependency } from '../dep-file.ts';
import type { Environment } from '../environment.ts';
import { WorkerProcess, type Need, type CompileReply, type WorkerSetting } from './worker-process.ts';

/** Compiles each module as a new process would. It keeps one process until a module has changed that for good. */
export class Worker {
  readonly mode: WorkerSetting['mode'];
  #setting: WorkerSetting;
  #process: WorkerProcess | undefined;
  /** The process of each module that is being compiled. Each of those modules waits for the next. */
  readonly #busy: WorkerProcess[] = [];
  #declarations = {};
  #stopped = false;

  constructor(setting: WorkerSetting) {
    this.mode = setting.mode;
    this.#setting = setting;
    this.#usableProcess();
  }

  get alive(): boolean {
    return !this.#stopped && (this.#process?.alive ?? true);
  }

  /** The size of Racket's heap after the last module. */
  get bytes(): number {
    return this.#process?.bytes ?? 0;
  }

  /** Stands for the modules that it has loaded. It is another object once they are forgotten. */
  get declarations(): object {
    return this.#declarations;
  }

  /** `earlier` is a file with the `machineCode` of an earlier outcome, and then the bytecode that came with it. */
  async compile(file: string, roots: string[], need: Need, earlier?: string): Promise<CompileReply> {
    for (;;) {
      const racket = this.#usableProcess();
      racket.tainted ||= this.#setting.fresh ?? false;
      this.#busy.push(racket);
      try {
        const outcome = await racket.compile(file, roots, need, earlier);
        if (outcome) return outcome;
      } finally {
        this.#busy.pop();
        if (racket.tainted) await this.#retire(racket);
      }
    }
  }

  /**
   * Has the idle worker load libraries and files, until it is asked for anything else. Of the workspace it loads
   * only the `current` files.
   */
  preload(modules: Pick<Dependency, 'kind' | 'path'>[], current: string[], roots: string[]): void {
    if (!this.#setting.fresh) this.#usableProcess().preload(modules, current, roots);
  }

  /** Changes the idle worker's environment, or ends the worker if it is too late for that. */
  moveTo(env: Environment): void {
    this.#setting = { ...this.#setting, env };
    this.#process?.moveTo(env);
  }

  /** It asks again about each workspace module that it is to load. */
  beginBuild(): void {
    this.#process?.tell('begin-build');
  }

  forgetDeclarations(): void {
    this.#declarations = {};
    this.#process?.tell('reset');
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await Promise.all([this.#process, ...this.#busy].map(async (racket) => racket?.stop()));
  }

  #usableProcess(): WorkerProcess {
    if (this.#process && !this.#process.tainted) return this.#process;
    if (this.#process) this.#declarations = {};
    this.#process = new WorkerProcess(this.#setting);
    if (this.#stopped) void this.#process.stop();
    return this.#process;
  }

  async #retire(racket: WorkerProcess): Promise<void> {
    if (this.#process === racket) [this.#process, this.#declarations] = [undefined, {}];
    await racket.stop();
  }
}
