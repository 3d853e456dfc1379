import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { isolatedEnvironment, type Environment } from '../sandbox/environment.ts';
import { linkInstallation } from '../sandbox/installation.ts';
import { writeFiles } from '../workspaces/write-files.ts';
import type { Bench } from './bench.ts';
import { measure, type Measurement, type Place } from './measure.ts';

const NX_SETUP = ['run-many', '-t', 'setup'];

/** A git repository that is built through Nx or with `plt`. */
export class OurCopy implements Place {
  readonly cwd: string;
  readonly env: Environment;
  readonly #state: string;

  /** `base` is a folder of its own; `extraEnv` is for every command. */
  constructor(
    readonly bench: Bench,
    base: string,
    readonly extraEnv: Environment = {},
  ) {
    this.cwd = join(base, 'workspace');
    this.#state = join(base, 'state');
    mkdirSync(this.cwd, { recursive: true });
    const env = isolatedEnvironment(this.#state);
    this.env = { ...env, ...extraEnv, PATH: `${join(this.cwd, 'node_modules/.bin')}${delimiter}${env.PATH}` };
  }

  /** Makes an Nx workspace of what is in the folder and of `files`, and commits it. */
  async initialise(files: Record<string, string> = {}): Promise<void> {
    const defaults = {
      'nx.json': '{ "plugins": ["nx-plugin-plt"] }\n',
      'package.json': '{ "name": "workspace", "private": true }\n',
      '.gitignore': 'node_modules\ncompiled/\ndist/\n.nx/\n/.setup-plt\n',
    };
    writeFiles(this.cwd, { ...defaults, ...files });
    linkInstallation(this.bench.installation, this.cwd);
    await this.#git('init', '--quiet');
    await this.#git('add', '--all');
    await this.#git('commit', '--quiet', '--message', 'Sources');
  }

  /** Removes every output and cache. */
  async clean(): Promise<void> {
    await this.#git('clean', '-xdf', '--quiet', '--exclude=node_modules');
    rmSync(this.#state, { recursive: true });
    isolatedEnvironment(this.#state);
  }

  /** A fresh clone under `base`, with a copy of this one's Nx cache and store, or else with only a `remote`. */
  async cloneWith(base: string, remote?: Environment): Promise<OurCopy> {
    const clone = new OurCopy(this.bench, base, { ...this.extraEnv, ...remote });
    await clone.#git('clone', '--quiet', this.cwd, '.');
    linkInstallation(this.bench.installation, clone.cwd);
    if (remote) return clone;
    const index = readdirSync(join(this.#state, 'nx-data')).filter((file) => /\.db(-wal)?$/.test(file));
    for (const path of ['nx-cache', ...index.map((file) => `nx-data/${file}`)]) {
      cpSync(join(this.#state, path), join(clone.#state, path), {
        recursive: true,
        preserveTimestamps: true,
      });
    }
    return clone;
  }

  nxSetup(): Promise<Measurement> {
    return measure('nx', NX_SETUP, this);
  }

  pltSetup(): Promise<Measurement> {
    return measure('plt', ['setup'], this);
  }

  /** Gives `work` a way to run setup through a warm Nx daemon, whose memory is counted in. */
  async withDaemon<Result>(work: (nxSetup: () => Promise<Measurement>) => Promise<Result>): Promise<Result> {
    const place = { cwd: this.cwd, env: { ...this.env, NX_DAEMON: 'true' } };
    try {
      await measure('nx', NX_SETUP, place);
      await measure('nx', NX_SETUP, place);
      const record = readFileSync(join(this.#state, 'nx-data/d/server-process.json'), 'utf8');
      const { processId } = JSON.parse(record) as { processId: number };
      return await work(() => measure('nx', NX_SETUP, { ...place, servers: [processId] }));
    } finally {
      await measure('nx', ['daemon', '--stop'], place);
    }
  }

  async #git(...args: string[]): Promise<void> {
    await measure('git', args, this);
  }
}
