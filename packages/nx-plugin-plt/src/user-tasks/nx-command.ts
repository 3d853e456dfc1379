import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import type { ProjectGraph, TaskGraph } from '@nx/devkit';
import type { Environment } from '@plt/racket-bridge';
import { dirname, join } from '@plt/system';
import { UserError } from '@plt/user-error';

export interface Graphs {
  graph: ProjectGraph;
  tasks: TaskGraph;
}

/** The workspace's own `nx`, run from inside one of its tasks. */
export class NxCommand {
  readonly #root: string;
  readonly #env: Environment;

  constructor(root: string, env: Environment) {
    this.#root = root;
    // The daemon may not have heard of a save yet, and would have an old result replayed.
    this.#env = { ...env, NX_DAEMON: 'false', NX_TUI: 'false' };
  }

  /** A failure is thrown, with all that Nx has printed. */
  run(args: string[], what: string, signal: AbortSignal): Promise<void> {
    const manifest = createRequire(join(this.#root, 'nx.json')).resolve('nx/package.json', {
      paths: [this.#root, join(this.#root, '.nx/installation')],
    });
    const { bin } = JSON.parse(readFileSync(manifest, 'utf8')) as { bin: { nx: string } };
    const options = { cwd: this.#root, env: this.#env, signal, maxBuffer: Infinity };
    return new Promise((resolve, reject) => {
      execFile(process.execPath, [join(dirname(manifest), bin.nx), ...args], options, (error, out, errors) =>
        error ? reject(new UserError(`${`${out}${errors}`.trim()}\nfailed ${what}`)) : resolve(),
      ).stdin?.end();
    });
  }

  /** What `nx` would run for these arguments. */
  async graphs(args: string[], signal: AbortSignal): Promise<Graphs> {
    const folder = mkdtempSync(join(tmpdir(), 'plt-'));
    try {
      const file = join(folder, 'graph.json');
      await this.run([...args, `--graph=${file}`], "to read Nx's configuration", signal);
      return JSON.parse(readFileSync(file, 'utf8')) as Graphs;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
