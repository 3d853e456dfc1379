import { UserError } from '@plt/user-error';
import type { Environment } from '../environment.ts';
import type { Programs } from '../programs.ts';
import { findToolchain, type Toolchain } from '../toolchain.ts';
import { WorkerPool } from './worker-pool.ts';
import type { Mode } from './worker-process.ts';

interface Options {
  racket: string;
  workers: number | undefined;
}

/** Keeps a pool of workers for as long as Racket and the number of workers stay the same. */
export class WarmWorkers {
  readonly #root: string;
  readonly #env: Environment;
  readonly #programs: Programs;
  #current: { pool: WorkerPool; circumstances: string } | undefined;

  /** Takes over the running workers of `earlier`, as far as they suit this environment. */
  constructor(root: string, env: Environment, programs: Programs, earlier?: WarmWorkers) {
    this.#root = root;
    this.#env = env;
    this.#programs = programs;
    if (!earlier || !earlier.#current?.pool.running.length) return;
    [this.#current, earlier.#current] = [earlier.#current, undefined];
    this.#current.pool.moveTo(env);
  }

  async pool(toolchain: Toolchain, { workers }: Options, mode?: Mode): Promise<WorkerPool> {
    const program = await this.#programs.argumentsFor(toolchain, 'compile/worker');
    const setting = { root: this.#root, toolchain, env: this.#env, program };
    const circumstances = JSON.stringify([toolchain, workers]);
    if (this.#current?.circumstances !== circumstances) {
      await this.stop();
      const pool = new WorkerPool(setting, workers);
      this.#current = { pool, circumstances };
    }
    const { pool } = this.#current;
    if (mode === 'coverage')
      pool.programs.set(mode, await this.#programs.argumentsFor(toolchain, 'compile/coverage-worker'));
    return pool;
  }

  /** Starts a worker ahead of its work. If Racket is missing, the build says so. */
  async startOne(options: Options): Promise<void> {
    try {
      const pool = await this.pool(await findToolchain(this.#root, options.racket, this.#env), options);
      pool.take(0);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }

  async stop(): Promise<void> {
    await this.#current?.pool.stop();
  }

  /** Ends the build that is running, and refuses any more. */
  async interrupt(): Promise<void> {
    await this.#current?.pool.shutDown();
  }
}
